// The rows of another code's history that stand, where a later one takes the place of an earlier.
import { SampleError } from "./oscillation-samples.js";

/** A history whose time goes back more often than once in this many rows is out of order. */
const rowsPerRestart = 10;

/** A step's number stays while the time does, and an inner iteration's starts again when it moves. */
function countsIterations(
  times: Float64Array,
  rows: readonly number[],
  other: Float64Array,
): boolean {
  let [isOuter, isInner] = [true, true];
  for (let i = 1; i < rows.length && (isOuter || isInner); i++) {
    const [before, now] = [other[rows[i - 1]], other[rows[i]]];
    const repeats = times[rows[i]] === times[rows[i - 1]];
    if (!Number.isInteger(now)) return false;
    isOuter &&= repeats ? now === before : now > before;
    isInner &&= repeats ? now > before : now <= Math.max(1, other[rows[0]]);
  }
  return isOuter || isInner;
}

/**
 * After a restart the later rows win, and so does the last inner iteration of each step. Times that
 * repeat often with no sign of inner iterations all stay, since they may be rounded in print.
 * `others` are the file's other columns. Throws `SampleError` if the rows are out of order.
 */
export function finalRows(
  times: Float64Array,
  others: readonly Float64Array[],
): { rows: Int32Array; notes: string[] } {
  let rows: number[] = [];
  const restarts: number[] = [];
  times.forEach((time, row) => {
    if (time < times[row - 1]) {
      restarts.push(row);
      while (times[rows[rows.length - 1]] >= time) rows.pop();
    }
    rows.push(row);
  });
  const notes: string[] = [];
  if (restarts.length > 0) {
    const [first] = restarts;
    const back = `the time goes back from ${times[first - 1]} to ${times[first]}`;
    if (restarts.length * rowsPerRestart > rows.length)
      throw new SampleError(first, `${back}, and too few rows follow for a restart: sort the rows`);
    const more = restarts.length > 1 ? `, and ${restarts.length - 1} more times` : "";
    notes.push(
      `${back}${more}, as after a restart: the later rows win, and ` +
        `${times.length - rows.length} earlier ones are left out`,
    );
  }
  const lastOfEach = rows.filter((row, i) => times[row] !== times[rows[i + 1]]);
  const repeats = rows.length - lastOfEach.length;
  if (repeats > 0) {
    const iterates = others.some((other) => countsIterations(times, rows, other));
    // Rounding repeats times all along, and a restart repeats one.
    if (iterates || repeats <= Math.max(3, rows.length / 1000)) {
      notes.push(
        `${repeats} of the rows have the time of the next: the last row of each time is taken`,
      );
      rows = lastOfEach;
    }
  }
  return { rows: Int32Array.from(rows), notes };
}
