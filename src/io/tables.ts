import { type Piece, piecesOf, plainOf, segmentsOf } from "./labels/maths.js";
import { escapeMarkup, validInXml } from "./markup.js";

export interface Column {
  readonly heading: string;
  /** A heading above this one, shared with neighbours that have the same. */
  readonly group?: string;
  /** Numbers stand to the right, and LaTeX sets them as mathematics. */
  readonly numeric?: boolean;
  /** How LaTeX writes an exponent; by default as a power of ten. */
  readonly notation?: "e" | "siunitx";
  /** Whether it belongs to the column before it, as a rate does. */
  readonly isAttached?: boolean;
}

/** A table whose cells are already written out. */
export interface TextTable {
  readonly title?: string;
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly string[])[];
  /** The rows that have a rule above them. */
  readonly sections?: readonly number[];
  /** How many columns name the rows; 1 by default. */
  readonly keys?: number;
  /** In points: what the table may take in LaTeX. */
  readonly width?: number;
}

export const oneLine = (text: string): string => validInXml(text).replace(/\s+/g, " ").trim();

/** Runs of neighbouring columns with the same group; none if no column has one. */
export function groupsOf({ columns }: TextTable): { label: string; first: number; span: number }[] {
  const groups: { label: string; first: number; span: number }[] = [];
  columns.forEach(({ group = "" }, first) => {
    if (groups.at(-1)?.label === group) groups[groups.length - 1].span++;
    else groups.push({ label: group, first, span: 1 });
  });
  return groups.some(({ label }) => label !== "") ? groups : [];
}

/** Mathematics is Unicode where that can say it, and otherwise TeX without what would end a cell. */
function markdownLabel(label: string): string {
  const parts = segmentsOf(oneLine(label)).map(({ source, pieces }) => {
    const plain = pieces ? plainOf(pieces) : source;
    if (!pieces || !/[_^]/.test(plain)) return plain.replace(/[\\`*_[\]<>|&$~]/g, "\\$&");
    const names: Record<string, string> = { "\\|": "Vert", "|": "vert", "<": "lt", ">": "gt" };
    return source.replace(/\\\||[|<>]/g, (sign) => `\\${names[sign]}{}`);
  });
  return parts.join("");
}

export function markdownTable({ title, columns, rows }: TextTable): string {
  const headings = columns.map(({ heading, group }) => [group, heading].filter(Boolean).join(": "));
  const cells = [headings, ...rows].map((row) => row.map(markdownLabel));
  const widths = columns.map((_, c) =>
    cells.reduce((most, row) => Math.max(most, row[c].length), 3),
  );
  const padded = cells.map((row) =>
    row.map((cell, c) => (columns[c].numeric ? cell.padStart(widths[c]) : cell.padEnd(widths[c]))),
  );
  const rule = columns.map(({ numeric }, c) => "-".repeat(widths[c] - 1) + (numeric ? ":" : "-"));
  const lines = [padded[0], rule, ...padded.slice(1)].map((row) => `| ${row.join(" | ")} |\n`);
  return (title ? `**${markdownLabel(title)}**\n\n` : "") + lines.join("");
}

function piecesHtml(pieces: readonly Piece[]): string {
  const within = (tag: string, markup: string, isUsed = true): string =>
    isUsed && markup ? `<${tag}>${markup}</${tag}>` : markup;
  const pieceHtml = (piece: Piece): string =>
    "text" in piece
      ? within(
          "b",
          within("i", escapeMarkup(piece.text), piece.italic === true),
          piece.bold === true,
        )
      : within("sub", piecesHtml(piece.sub)) + within("sup", piecesHtml(piece.sup));
  return pieces.map(pieceHtml).join("");
}

const labelHtml = (label: string): string => piecesHtml(piecesOf(label));

export function htmlTable(table: TextTable): string {
  const { title, columns, rows, sections = [] } = table;
  const line = (tag: string, cells: readonly string[], isRuled = false): string => {
    const cell = (text: string, c: number): string =>
      `<${tag}${columns[c].numeric ? ' class="number"' : ""}>${labelHtml(text)}</${tag}>`;
    return `<tr${isRuled ? ' class="ruled"' : ""}>${cells.map(cell).join("")}</tr>`;
  };
  const groups = groupsOf(table).map(
    ({ label, span }) =>
      `<th colspan="${span}"${label ? ' class="group"' : ""}>${labelHtml(label)}</th>`,
  );
  return [
    `<table>${title ? `<caption>${labelHtml(title)}</caption>` : ""}<thead>`,
    groups.length > 0 ? `<tr>${groups.join("")}</tr>` : "",
    line(
      "th",
      columns.map(({ heading }) => heading),
    ),
    `</thead><tbody>${rows.map((row, r) => line("td", row, sections.includes(r))).join("\n")}</tbody></table>`,
  ].join("");
}
