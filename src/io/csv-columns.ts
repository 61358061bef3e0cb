// Which columns of a force history are meant: by name, by number, or for the time by its heading.
import { suggestion } from "../formula/suggest.js";
import type { Sheet } from "./csv-sheet.js";
import { InputError } from "./errors.js";

type Warn = (message: string) => void;

const loose = (name: string): string => name.normalize().toLowerCase().replace(/\s+/g, " ").trim();
const withoutUnit = (name: string): string => loose(name).replace(/ ?[([][^([]*[)\]]$/, "");

/** A column as messages name it: `"drag" (column 2)`. */
export function describeColumn({ columns }: Sheet, column: number): string {
  const number = String(column + 1);
  return columns[column] === number
    ? `column ${number}`
    : `"${columns[column]}" (column ${number})`;
}

/** By its number from 1; or else by its name, also in another case or without its unit. */
function matchColumn({ file, columns }: Sheet, wanted: string, warn: Warn): number | undefined {
  const position = /^\d+$/.test(wanted) ? Number(wanted) - 1 : -1;
  if (position >= 0 && position < columns.length) {
    const headed = columns.indexOf(wanted);
    if (headed >= 0 && headed !== position)
      warn(`${wanted} is taken for a column's number; the one headed "${wanted}" is ${headed + 1}`);
    return position;
  }
  const tests = [
    (name: string) => name === wanted,
    (name: string) => loose(name) === loose(wanted),
    (name: string) => withoutUnit(name) === loose(wanted),
  ];
  for (const test of tests) {
    const found = [...columns.keys()].filter((index) => test(columns[index]));
    if (found.length === 1) return found[0];
    if (found.length === 0) continue;
    const numbers = found.map((index) => index + 1).join(" and ");
    throw new InputError(
      `${file}: columns ${numbers} are called "${wanted}": give the number instead`,
    );
  }
  return undefined;
}

export function findColumn(sheet: Sheet, wanted: string, warn: Warn): number {
  const found = matchColumn(sheet, wanted, warn);
  if (found !== undefined) return found;
  const { file, columns } = sheet;
  const isUnnamed = columns.every((name, index) => name === String(index + 1));
  const hint = isUnnamed
    ? `no line names its ${columns.length} columns, so give a number from 1 to ${columns.length}`
    : suggestion(wanted, columns);
  throw new InputError(`${file} has no column "${wanted}": ${hint}`);
}

/** One column, or the terms of a sum such as `2 + 5`. A name may have a plus sign of its own. */
export function findSum(sheet: Sheet, wanted: string, warn: Warn): number[] {
  const whole = matchColumn(sheet, wanted.trim(), warn);
  if (whole !== undefined) return [whole];
  const terms = wanted.split(wanted.includes(" + ") ? " + " : /\+(?=.)/);
  return terms.map((term) => findColumn(sheet, term.trim(), warn));
}

const timeWord = /time|zeit|temps|tiempo|tempo|tijd|^t$|^t[ _/]+(m?s|sec)$/;
/** Step numbers, step sizes and the computer's own clock. */
const otherWord =
  /step|iter|schritt|index|delta|cpu|wall|exec|elapsed|clock|comput|solver|avg|aver/;

function isTimeName(name: string, column: number): boolean {
  // Further on, a capital T is a temperature.
  if (column > 0 && /^T(?![a-zA-Z])/.test(name)) return false;
  return timeWord.test(withoutUnit(name)) && !otherWord.test(withoutUnit(name));
}

function risesEvenly(values: Float64Array): boolean {
  const step = (values[values.length - 1] - values[0]) / (values.length - 1);
  return step > 0 && values.every((value, i) => Math.abs(value - values[0] - i * step) < step / 2);
}

/**
 * The column whose heading says that it is the time, or else the first. `measured` cannot be it.
 * Throws `InputError` where that would be a guess between two.
 */
export function findTime(sheet: Sheet, measured: readonly number[], warn: Warn): number {
  const { file, columns, values, isText } = sheet;
  const refuse = (choices: number[]): never => {
    const names = choices.map((column) => describeColumn(sheet, column)).join(" or ");
    throw new InputError(`${file}: the time may be ${names}: name it with --time`);
  };
  const numeric = [...columns.keys()].filter((column) => !isText[column]);
  const named = numeric.filter((column) => isTimeName(columns[column], column));
  if (named.length > 1 && named[0] > 0) refuse(named);
  const [first = 0] = named;
  const counts = values[first].every(Number.isInteger);
  if (!counts || (named.length === 1 && first > 0)) return first;
  // Whole numbers are step numbers as often as they are times.
  const rivals = numeric.filter(
    (column) => column !== first && !measured.includes(column) && risesEvenly(values[column]),
  );
  const rival = rivals.find((column) => named.includes(column) || named.length === 0);
  if (rival !== undefined) refuse([first, rival]);
  if (named.length === 0) {
    warn(
      `${describeColumn(sheet, first)} is taken for the time. If it counts steps, the cut-off ` +
        "is in cycles per step and the window in steps",
    );
  }
  return first;
}
