import type { Table } from "../model/loop.js";
import { numericColumn, readSheet } from "./csv-sheet.js";

export type Cell = string | number | boolean | null | undefined;

function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet would run text that starts like a formula; the apostrophe keeps it text.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of a CSV file, with its line end. Numbers keep all their digits. */
export function csvLine(cells: readonly Cell[]): string {
  return `${cells.map(csvCell).join(",")}\n`;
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
    rows: sheet.rows.map((_, row) => values.map((column) => column[row])),
  };
}
