// The ways in which a case leaves the page.
import { fileStem } from "../../io/markup.js";
import { baseName } from "../file-names.js";
import type { Source } from "../messages.js";
import { byId, saveAll } from "./dom.js";
import { encodeCase } from "./link.js";
import { isNamedIn, pathsIn } from "./named-files.js";

/** A file keeps the folder that the case gives it, unless that lies outside the case's own. */
export function downloadCase(source: Source): void {
  const stem = fileStem(source.name);
  const others = pathsIn(source).flatMap((path) => {
    const content = source.files.get(baseName(path));
    const leaves = /^[/\\]|:|\.\.[/\\]/.test(path);
    return content ? [{ name: leaves ? baseName(path) : path, content }] : [];
  });
  saveAll(stem, [{ name: `${stem}.yaml`, content: source.text }, ...others]);
}

export async function showLink(source: Source): Promise<void> {
  const files = new Map([...source.files].filter(([name]) => isNamedIn(source, name)));
  const { code, leftOut } = encodeCase({ ...source, files });
  const field = byId<HTMLTextAreaElement>("link");
  field.value = `${location.href.replace(/#.*/s, "")}#case=${code}`;
  const notes = [
    "The case is in the link itself, and does not start until Run is pressed.",
    location.protocol === "file:" &&
      "On another machine, put the part from # on after the address of a playground there.",
    leftOut.length > 0 && `Too large for a link, and to be sent beside it: ${leftOut.join(", ")}.`,
  ].filter(Boolean);
  byId("link-note").textContent = notes.join(" ");
  byId<HTMLDialogElement>("sharing").showModal();
  field.focus();
  field.select();
  // Where the clipboard is refused, the link is selected for copying by hand.
  await navigator.clipboard?.writeText(field.value).then(
    () => byId("link-note").prepend("Copied. "),
    () => {},
  );
}
