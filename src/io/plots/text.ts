import { escapeMarkup } from "../markup.js";

export const fontSize = 13;
export const ink = "#1a1a1a";

/** Near enough to DejaVu Sans to lay out margins and legends, in pixels. */
export function textWidth(text: string, size = fontSize): number {
  let ems = 0;
  for (const character of text) {
    if (/[ijlftrI.,:;|()[\]/' -]/.test(character)) ems += 0.35;
    else if (/[⁰¹²³⁴-⁹⁻]/.test(character)) ems += 0.42;
    else if (/[mwMW%=+×−<>]/.test(character)) ems += 0.88;
    else ems += /\p{Lu}/u.test(character) ? 0.7 : 0.63;
  }
  return ems * size;
}

/** The text on one line, cut short if it is wider than `width`. */
export function fitted(text: string, width: number, size = fontSize): string {
  const characters = [...text.replace(/\s+/g, " ").slice(0, 300)];
  if (textWidth(characters.join(""), size) <= width) return characters.join("");
  while (characters.length > 1 && textWidth(`${characters.join("")}…`, size) > width) {
    characters.pop();
  }
  return `${characters.join("")}…`;
}

/** The text in at most `most` lines of the given width. */
export function wrapped(text: string, width: number, size: number, most: number): string[] {
  const lines: string[] = [];
  for (const word of text.slice(0, 1000).trim().split(/\s+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    const joins = lines.length === most || (lines.length > 0 && textWidth(longer, size) <= width);
    if (joins) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.map((line) => fitted(line, width, size));
}

export function textElement(text: string, x: number, y: number, attributes = ""): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escapeMarkup(text)}</text>`;
}

function superscript(exponent: number): string {
  return String(exponent).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻");
}

export const powerOfTen = (exponent: number): string => `10${superscript(exponent)}`;

/** A number as print sets it: −0.014, 2.5×10⁻⁷. */
export function typeset(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const sign = rounded < 0 ? "−" : "";
  if (size === 0 || (size >= 1e-3 && size < 1e5)) return `${sign}${size}`;
  const [mantissa, exponent] = size.toExponential().split("e");
  return `${sign}${mantissa === "1" ? "" : `${mantissa}×`}${powerOfTen(Number(exponent))}`;
}
