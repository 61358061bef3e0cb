import { type Font, type Piece, piecesOf, plainText, wordsOf } from "../labels/maths.js";
import { escapeMarkup } from "../markup.js";

/** In pixels. All text has this size, and a figure's `fontSize` says how many points that is. */
export const fontSize = 13;
export const lineHeight = 18;
export const ink = "#1a1a1a";

/** Near enough to DejaVu Sans and Serif to lay out margins and legends. */
function plainWidth(text: string): number {
  let ems = 0;
  for (const character of text) {
    if (/[ijlI.,:;|/' \u2005\u2009-]/.test(character)) ems += 0.32;
    else if (/[ftr()[\]⁰¹²³⁴-⁹⁻]/.test(character)) ems += 0.42;
    else if (/[mwMW%=+×−<>]/.test(character)) ems += 0.88;
    else if (!/\p{M}/u.test(character)) ems += /\p{Lu}/u.test(character) ? 0.72 : 0.645;
  }
  return ems * fontSize;
}

/** Characters of one font on one level. Lengths are in pixels. */
interface Run extends Font {
  readonly text: string;
  readonly scale: number;
  readonly rise: number;
  /** How far it starts before the end of the last run. */
  readonly back: number;
}

const widthOf = (runs: readonly Run[]): number =>
  runs.reduce((sum, { text, scale, back }) => sum + plainWidth(text) * scale - back, 0);

function runsOf(pieces: readonly Piece[], scale = 1, rise = 0): Run[] {
  return pieces.flatMap((piece): Run[] => {
    if ("text" in piece) return piece.text ? [{ ...piece, scale, rise, back: 0 }] : [];
    const size = scale * fontSize;
    const [narrow, wide] = [
      runsOf(piece.sub, 0.72 * scale, rise - 0.22 * size),
      runsOf(piece.sup, 0.72 * scale, rise + 0.4 * size),
    ].sort((a, b) => widthOf(a) - widthOf(b));
    return [...narrow, ...wide.map((run, i) => (i > 0 ? run : { ...run, back: widthOf(narrow) }))];
  });
}

export const textWidth = (label: string): number => widthOf(runsOf(piecesOf(label)));

/** The label on one line, cut short if it is wider than `width`. */
export function fitted(label: string, width: number): string {
  const line = label.slice(0, 2000).replace(/\s+/g, " ");
  if (textWidth(line) <= width) return line;
  const characters = [...plainText(line)].slice(0, 300);
  while (characters.length > 1 && plainWidth(`${characters.join("")}…`) > width) characters.pop();
  return `${characters.join("")}…`;
}

/** The label in at most `most` lines of the given width. What is too long is cut short, if it `cuts`. */
export function wrapped(
  label: string | undefined,
  width: number,
  most: number,
  cuts = true,
): string[] {
  const lines: string[] = [];
  for (const word of wordsOf(label?.slice(0, 1000) ?? "")) {
    const longer = `${lines.at(-1)} ${word}`;
    const joins = lines.length === most || (lines.length > 0 && textWidth(longer) <= width);
    if (joins) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return cuts ? lines.map((line) => fitted(line, width)) : lines;
}

export function textElement(label: string, x: number, y: number, attributes = ""): string {
  const spans = runsOf(piecesOf(label)).map(
    ({ text, italic, bold, scale, rise, back }, i, runs) => {
      const drop = (runs[i - 1]?.rise ?? 0) - rise;
      const own = [
        back > 0 && `dx="${(-back).toFixed(2)}"`,
        drop !== 0 && `dy="${drop.toFixed(2)}"`,
        scale !== 1 && `font-size="${(scale * fontSize).toFixed(2)}"`,
        italic && 'font-style="italic"',
        bold && 'font-weight="bold"',
      ].filter(Boolean);
      return own.length > 0
        ? `<tspan ${own.join(" ")}>${escapeMarkup(text)}</tspan>`
        : escapeMarkup(text);
    },
  );
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${spans.join("")}</text>`;
}

/** Lines of text from a top edge down. */
export const textLines = (
  lines: readonly string[],
  x: number,
  top: number,
  attributes = "",
): string =>
  lines
    .map((line, i) => textElement(line, x, top + fontSize + i * lineHeight, attributes))
    .join("");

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
