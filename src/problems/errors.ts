/** Where a value stands in a case: keys and list positions from the top down. */
export type KeyPath = readonly (string | number)[];

/** The stretch of a formula's text that a fault points at. */
export interface Excerpt {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A fault in a case. The path lets a reader of files name the file and line. */
export class CaseError extends Error {
  override readonly name = "CaseError";

  constructor(
    readonly path: KeyPath,
    message: string,
    readonly excerpt?: Excerpt,
  ) {
    super(message);
  }
}

/** Runs work that depends on one key, and blames that key for faults of the given classes. */
export function blaming<Result>(
  path: KeyPath,
  faults: readonly (new (...args: never[]) => Error)[],
  work: () => Result,
): Result {
  try {
    return work();
  } catch (error) {
    if (!faults.some((fault) => error instanceof fault)) throw error;
    throw new CaseError(path, (error as Error).message);
  }
}

/** For the end of a message. */
export const atTime = (t: number): string => (t > 0 ? ` at t = ${t}` : "");

export function finiteOrRefused(value: number, path: KeyPath): number {
  if (Number.isFinite(value)) return value;
  throw new CaseError(path, `this comes to ${value}, not to a finite number`);
}
