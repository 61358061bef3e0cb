import { format } from "fast-csv";
import type { Table } from "../model/loop.js";
import { numericColumn, readSheet } from "./csv-sheet.js";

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

/**
 * The columns of numbers in a CSV or column file; columns of text are left out.
 * Throws `InputError`, naming the line, where a number is missing.
 */
export function readTable(file: string): Table {
  const sheet = readSheet(file);
  const kept = [...sheet.columns.keys()].filter((column) => !sheet.isText[column]);
  const values = kept.map((column) => numericColumn(sheet, column));
  return {
    columns: kept.map((column) => sheet.columns[column]),
    rows: Array.from(sheet.lines, (_, row) => values.map((column) => column[row])),
  };
}
