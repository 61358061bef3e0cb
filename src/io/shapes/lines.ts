import { GeometryError } from "../../geometry/errors.js";
import { parseNumber } from "../csv-numbers.js";

/** A fault in one line of a geometry file. */
export class LineError extends GeometryError {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

export const quoted = (text: string): string =>
  JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);

/** No shape is larger, and squares of what is would overflow. */
export const isCoordinate = (x: number): boolean => Math.abs(x) < 1e30;

/** A coordinate, with a decimal point or comma. NaN if it is none. */
export function coordinateIn(word = ""): number {
  const x = parseNumber(word.replace(",", "."), ".");
  return isCoordinate(x) ? x : NaN;
}

/** The three coordinates that follow a keyword. */
export function pointOn(words: readonly string[], line: number): number[] {
  const point = [1, 2, 3].map((i) => coordinateIn(words[i]));
  if (!point.some(Number.isNaN)) return point;
  throw new LineError(
    line,
    `Expected three finite numbers after "${words[0]}", not ${quoted(words.slice(1).join(" "))}.`,
  );
}
