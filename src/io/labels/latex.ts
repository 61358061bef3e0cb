// Any label as ASCII that pdfLaTeX compiles, whatever the document's encoding.
import { segmentsOf } from "./maths.js";
import { commandFor, subscripts, superscripts } from "./symbols.js";

/** What pdfLaTeX would obey, misprint or refuse. */
const textForms = new Map<string, string>([
  ...[..."#$%&_{}"].map((character): [string, string] => [character, `\\${character}`]),
  ...[..."<>|"].map((character): [string, string] => [character, `$${character}$`]),
  ...Object.entries({
    "\\": "\\textbackslash{}",
    "^": "\\textasciicircum{}",
    "~": "\\textasciitilde{}",
    "[": "{[}",
    "*": "{*}",
    '"': '\\texttt{"}',
    "`": "{}`",
    "–": "--",
    "—": "---",
    "‘": "{}`",
    "’": "'",
    "“": "{}``",
    "”": "''",
    "½": "$1/2$",
    "§": "\\S{}",
    ß: "\\ss{}",
    ø: "\\o{}",
    Ø: "\\O{}",
    æ: "\\ae{}",
    ł: "\\l{}",
    Ł: "\\L{}",
  }),
]);

/** LaTeX's accent for each combining mark. */
const accentFor = new Map(
  [..."\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"].map((mark, i) => [
    mark,
    "`'^~=u.\"rHvc"[i],
  ]),
);

function characterText(character: string): string {
  const known = textForms.get(character);
  if (known !== undefined || character <= "~") return known ?? character;
  if (commandFor.has(character)) return `$${commandFor.get(character)}$`;
  const [base, mark, ...more] = character.normalize("NFD");
  if (/[a-zA-Z]/.test(base) && accentFor.has(mark) && more.length === 0)
    return `\\${accentFor.get(mark)}{${base}}`;
  const code = (character.codePointAt(0) as number).toString(16).toUpperCase();
  return `{[}U+${code.padStart(4, "0")}]`;
}

const scripts = [
  ["^", superscripts],
  ["_", subscripts],
] as const;
const anyOf = (forms: Map<string, string>): string => `[${[...forms.values()].join("")}]+`;
const scriptsOrCharacter = new RegExp(`${anyOf(superscripts)}|${anyOf(subscripts)}|.`, "gsu");

function escaped(text: string): string {
  return text.normalize().replace(scriptsOrCharacter, (found) => {
    for (const [mark, forms] of scripts) {
      const plain = [...found].map((own) => [...forms].find(([, form]) => form === own)?.[0]);
      if (plain[0]) return `\${}${mark}{${plain.join("").replaceAll("−", "-")}}$`;
    }
    return characterText(found);
  });
}

/** Mathematics stays as it was typed. A character that LaTeX lacks is shown by its code, as [U+4E2D]. */
export function latexLabel(label: string): string {
  const inAscii = (maths: string): string =>
    maths.replace(/[^ -~]/gu, (character) => `{${commandFor.get(character) ?? ""}}`);
  return segmentsOf(label)
    .map(({ source, pieces }) => (pieces ? inAscii(source) : escaped(source)))
    .join("");
}
