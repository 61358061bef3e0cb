import { suggestion } from "../formula/suggest.js";
import type { CurveSpec } from "../study/presentation.js";
import { numericColumn } from "./csv-sheet.js";
import { readSheet } from "./data-files.js";
import { InputError } from "./errors.js";

/** The two columns of a file that a plot's curve names: a text is a name, a number counts from 1. */
export function readCurve(file: string, curve: CurveSpec): { x: Float64Array; y: Float64Array } {
  const sheet = readSheet(file);
  const { columns } = sheet;
  const [x, y] = [curve.x, curve.y].map((wanted) => {
    const index = typeof wanted === "number" ? wanted - 1 : columns.indexOf(wanted);
    if (index < 0 || index >= columns.length) {
      const hint = index < 0 ? suggestion(String(wanted), columns) : `it has ${columns.length}`;
      throw new InputError(`${file} has no column ${JSON.stringify(wanted)}: ${hint}`);
    }
    if (typeof wanted === "string" && columns.lastIndexOf(wanted) > index)
      throw new InputError(`${file} has two columns "${wanted}": give the number instead`);
    return numericColumn(sheet, index);
  });
  return { x, y };
}
