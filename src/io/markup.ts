const entities: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** Text without the characters that XML forbids even when they are escaped. */
export function validInXml(text: string): string {
  return text.replace(/[^\t\n\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, " ");
}

/** Text that stays text in the content and the attributes of HTML, SVG and VTK files. */
export function escapeMarkup(text: string): string {
  return validInXml(text).replace(/[&<>"']/g, (character) => entities[character]);
}

export function unescapeMarkup(markup: string): string {
  return markup.replace(
    /&[^;]{2,4};/g,
    (entity) => Object.keys(entities).find((key) => entities[key] === entity) ?? entity,
  );
}

/** A name made safe as part of a file's name on any system. */
export function fileStem(name: string): string {
  return (
    name
      .replace(/[^\p{L}\p{N}_.]+/gu, "-")
      .slice(0, 80)
      .replace(/^[-.]+|[-.]+$/g, "") || "unnamed"
  );
}
