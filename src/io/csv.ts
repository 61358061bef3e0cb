import { format } from "fast-csv";

export type Cell = string | number | boolean | null | undefined;

/** A spreadsheet would run text that starts like a formula; the apostrophe keeps it text. */
const keptAsText = (cell: Cell): Cell =>
  typeof cell === "string" && /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;

/** One line of a CSV file, with its line end. Numbers keep all their digits. */
export function csvLine(cells: readonly Cell[]): string {
  // Spreadsheets may also split at these.
  const quoteColumns = cells.map((cell) => typeof cell === "string" && /[;\t]/.test(cell));
  const stream = format({ quoteColumns });
  stream.write(cells.map(keptAsText));
  return `${String(stream.read() ?? "")}\n`;
}
