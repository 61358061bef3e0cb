import { fewestSamples } from "../study/butterworth.js";
import { finalRows } from "../study/oscillation-rows.js";
import { evenlySpaced, SampleError, type Signal } from "../study/oscillation-samples.js";
import { describeColumn, findColumn, findSum, findTime } from "./csv-columns.js";
import { numericColumn, type Sheet } from "./csv-sheet.js";
import { InputError } from "./errors.js";

/** Columns of a file as a history at equal steps. */
export interface NamedSignal extends Signal {
  readonly clock: string;
  readonly name: string;
  /** The columns that were read, counted from 1. The values are the sum of the `measured`. */
  readonly columns: { readonly time: number; readonly measured: readonly number[] };
  /** The same in words. */
  readonly description: string;
  /** What was guessed, and what was done to the samples. */
  readonly warnings: readonly string[];
}

/**
 * Reads a force history that any code wrote. `column` may be a sum. Where steps are uneven, the
 * samples in the `window` are the ones to keep as they are.
 */
export function signalIn(
  sheet: Sheet,
  column: string,
  time?: string,
  window?: readonly [number, number],
): NamedSignal {
  const { file } = sheet;
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const measured = findSum(sheet, column, warn);
  const clock =
    time === undefined ? findTime(sheet, measured, warn) : findColumn(sheet, time, warn);
  const clockName = describeColumn(sheet, clock);
  if (measured.includes(clock)) {
    throw new InputError(`${file}: ${clockName} is also taken for the time: name that with --time`);
  }
  if (sheet.isText[clock]) {
    throw new InputError(
      `${file}: ${clockName} holds no numbers: name the time's column with --time`,
    );
  }
  const { cutCell, lines } = sheet;
  if (cutCell && [clock, ...measured].includes(cutCell.column)) {
    const cell = sheet.cell(lines.length - 1, cutCell.column);
    warn(`the file ends in "${cell}" without a line break: if that is cut short, remove the row`);
  }

  let rows: Int32Array | undefined;
  try {
    const others = sheet.values.filter((_, index) => index !== clock);
    const final = finalRows(numericColumn(sheet, clock), others);
    rows = final.rows;
    if (rows.length < fewestSamples) {
      throw new InputError(
        `${file}: the noise filter needs at least ${fewestSamples} rows, but there are ${rows.length}`,
      );
    }
    const values = measured
      .map((index) => numericColumn(sheet, index, rows))
      .reduce((sum, term) => sum.map((value, row) => value + term[row]));
    const even = evenlySpaced({ times: numericColumn(sheet, clock, rows), values }, window);
    const terms = measured.map((index) => describeColumn(sheet, index)).join(" + ");
    return {
      times: even.times,
      values: even.values,
      clock: sheet.columns[clock],
      name: measured.map((index) => sheet.columns[index]).join(" + "),
      columns: { time: clock + 1, measured: measured.map((index) => index + 1) },
      description: `${terms} against the time in ${clockName}, ${rows.length} rows`,
      warnings: [...warnings, ...final.notes, ...(even.note ? [even.note] : [])],
    };
  } catch (error) {
    if (!(error instanceof SampleError)) throw error;
    const line = lines[rows ? rows[error.index] : error.index];
    const hint =
      time === undefined ? `. If ${clockName} is not the time, name that with --time` : "";
    throw new InputError(`${file}:${line}: in row ${line}, ${error.message}${hint}`);
  }
}
