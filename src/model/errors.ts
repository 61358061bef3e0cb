import type { Tensor } from "../formula/tensor.js";

/** Where a value stands in a case: keys and list positions from the top down. */
export type KeyPath = readonly (string | number)[];

/** A value, and where it came from. A fault in the value is blamed on that place. */
export interface Given<Value = Tensor> {
  readonly value: Value;
  readonly path: KeyPath;
}

/** A program gives a model plain values, and a reader of files gives them with their places. */
export type Input<Value> = Value | Given<Value>;

/** A plain value is known by the names that it stands under in the model. */
export function asGiven<Value>(input: Input<Value>, ...names: KeyPath): Given<Value> {
  const isGiven = typeof input === "object" && input !== null && "path" in input;
  return isGiven ? input : { value: input, path: names };
}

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

/** The parts and choices of a model that a fault may lie in, though no one formula is wrong. */
export type Subject =
  | "parts"
  | "mesh"
  | "order"
  | "coefficients"
  | "domain"
  | "crack"
  | "regions"
  | "fields"
  | "boundary"
  | "terms"
  | "exact"
  | "step"
  | "scheme"
  | "geometry"
  | "ghostFacets"
  | "impose"
  | "fluxWeights"
  | "motion"
  | "adapt"
  | "volume";

/** A fault in a model. Whoever built the model from a case knows the key for its subject. */
export class ModelError extends CaseError {
  constructor(
    readonly subject: Subject,
    message: string,
  ) {
    super([], message);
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

/** For the start of a message. */
export const atMoment = (t: number, message: string): string =>
  t > 0 ? `At t = ${Number(t.toPrecision(6))}: ${message}` : message;
