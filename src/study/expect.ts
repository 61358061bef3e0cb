import { CaseError, type KeyPath } from "../problems/errors.js";
import { caseConstant } from "../problems/formulas.js";
import type { CommonCase } from "../problems/schema.js";
import type { Verdict } from "./result.js";

/** An entry of `expect` as it was written. */
export type Expectation = CommonCase["expect"][string];

/** An expectation with its formulas evaluated. */
export interface Bounds {
  readonly value?: number;
  /** Relative to `value`. */
  readonly tolerance?: number;
  readonly min?: number;
  readonly max?: number;
  readonly published?: number;
  readonly reason?: string;
}

/** Evaluates an expectation with the case's `let`, and refuses one that could not fail or pass. */
export function readBounds(spec: CommonCase, expectation: Expectation, path: KeyPath): Bounds {
  const [value, tolerance, min, max, published] = (
    ["value", "tolerance", "min", "max", "published"] as const
  ).map((key) => {
    const formula = expectation[key];
    return formula === undefined ? undefined : caseConstant(spec, formula, [...path, key]);
  });
  if ((value ?? min ?? max) === undefined) {
    throw new CaseError(path, 'expected "value" with "tolerance", "min" or "max"');
  }
  if ((value === undefined) !== (tolerance === undefined)) {
    throw new CaseError(path, '"value" and "tolerance", which is relative to it, go together');
  }
  if (tolerance !== undefined && tolerance < 0) {
    throw new CaseError([...path, "tolerance"], "a tolerance cannot be negative");
  }
  if (value === 0 && tolerance !== 0) {
    throw new CaseError(
      [...path, "value"],
      'the tolerance is relative: bound 0 by "min" and "max"',
    );
  }
  if (min !== undefined && max !== undefined && min > max) {
    throw new CaseError([...path, "min"], `"min" is ${min}, which is above "max"`);
  }
  return { value, tolerance, min, max, published, reason: expectation.reason };
}

function inWords({ value, tolerance = 0, min, max }: Bounds): string {
  const short = (number: number): string => {
    const rounded = Number(number.toPrecision(10));
    return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
  };
  const conditions = [
    value !== undefined && `${short(value)} ± ${Number((100 * tolerance).toPrecision(3))} %`,
    min !== undefined && `≥ ${short(min)}`,
    max !== undefined && `≤ ${short(max)}`,
  ];
  return conditions.filter(Boolean).join(", ");
}

/** A number that is absent or not finite misses every expectation. */
export function judge(name: string, measured: number | undefined, bounds: Bounds): Verdict {
  const { value, tolerance = 0, min = -Infinity, max = Infinity, published, reason } = bounds;
  const ours = Number.isFinite(measured) ? measured : undefined;
  const isMet =
    ours !== undefined &&
    ours >= min &&
    ours <= max &&
    (value === undefined || Math.abs(ours - value) <= tolerance * Math.abs(value));
  const disagrees = published !== undefined && reason !== undefined;
  const verdict = !isMet ? "missed" : disagrees ? "differs" : "met";
  return { name, ours, expected: inWords(bounds), published, reason, verdict };
}
