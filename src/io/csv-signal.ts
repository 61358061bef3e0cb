import { suggestion } from "../formula/suggest.js";
import { fewestSamples } from "../study/butterworth.js";
import { evenlySpaced, SampleError, type Signal } from "../study/oscillation-samples.js";
import { numericColumn, readSheet, type Sheet } from "./csv-sheet.js";
import { InputError } from "./errors.js";

/** Two columns of a file as a history at equal steps. */
export interface NamedSignal extends Signal {
  readonly clock: string;
  readonly name: string;
  /** What was done to the samples, if anything. */
  readonly note?: string;
}

const loose = (name: string): string => name.normalize().toLowerCase().replace(/\s+/g, " ").trim();
const withoutUnit = (name: string): string => loose(name).replace(/ ?[([][^([]*[)\]]$/, "");

/** By its name, also in another case or without its unit; or else by its number, from 1. */
function findColumn({ file, columns }: Sheet, wanted: string): number {
  const tests = [
    (name: string) => name === wanted,
    (name: string) => loose(name) === loose(wanted),
    (name: string) => withoutUnit(name) === loose(wanted),
    (_: string, index: number) => String(index + 1) === wanted,
  ];
  for (const test of tests) {
    const found = [...columns.keys()].filter((index) => test(columns[index], index));
    if (found.length === 1) return found[0];
    if (found.length === 0) continue;
    const numbers = found.map((index) => index + 1).join(" and ");
    throw new InputError(
      `${file}: columns ${numbers} are called "${wanted}": give the number instead`,
    );
  }
  const isUnnamed = columns.every((name, index) => name === String(index + 1));
  const hint = isUnnamed
    ? `no line names its ${columns.length} columns, so give a number from 1 to ${columns.length}`
    : suggestion(wanted, columns);
  throw new InputError(`${file} has no column "${wanted}": ${hint}`);
}

/** Reads a force history that any code wrote. The time is in the first column unless it is named. */
export function readSignal(file: string, column: string, time?: string): NamedSignal {
  const sheet = readSheet(file);
  const clock = time === undefined ? 0 : findColumn(sheet, time);
  const measured = findColumn(sheet, column);
  if (clock === measured) {
    throw new InputError(`${file}: "${column}" is also taken for the time: name that with --time`);
  }
  if (sheet.isText[clock]) {
    throw new InputError(
      `${file}: column "${sheet.columns[clock]}" holds no numbers: name the time's column with --time`,
    );
  }
  const [times, values] = [clock, measured].map((index) => numericColumn(sheet, index));
  if (times.length < fewestSamples) {
    throw new InputError(
      `${file}: the noise filter needs at least ${fewestSamples} rows, but there are ${times.length}`,
    );
  }
  try {
    const even = evenlySpaced({ times, values });
    return { ...even, clock: sheet.columns[clock], name: sheet.columns[measured] };
  } catch (error) {
    if (!(error instanceof SampleError)) throw error;
    const { line } = sheet.rows[error.index];
    const isGuess = time === undefined && !/^(t|.*time.*|1)$/.test(withoutUnit(sheet.columns[0]));
    const hint = isGuess ? `. If "${sheet.columns[0]}" is not the time, name that with --time` : "";
    throw new InputError(`${file}:${line}: in row ${line}, ${error.message}${hint}`);
  }
}
