import { caseConstant } from "../case/constants.js";
import type { CommonCase } from "../case/schema.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import type { ExpectationKind, Verdict } from "./result.js";

/** An entry of `expect` as it was written. */
export type Expectation = CommonCase["expect"][string];

/** An expectation with its formulas evaluated. */
export interface ExpectedBounds {
  readonly kind?: ExpectationKind;
  readonly value?: number;
  /** Relative to `value`. */
  readonly tolerance?: number;
  readonly min?: number;
  readonly max?: number;
  readonly published?: number;
  /** A factor, to either side of `published`. */
  readonly within?: number;
  readonly reason?: string;
}

type BoundValues = Omit<ExpectedBounds, "kind" | "reason">;

/** The formulas may use the case's `let`, and the name `published`. */
function evaluate(spec: CommonCase, expectation: Expectation, path: KeyPath): BoundValues {
  const read = (scope: CommonCase, key: keyof BoundValues): number | undefined => {
    const formula = expectation[key];
    return formula === undefined ? undefined : caseConstant(scope, formula, [...path, key]);
  };
  const published = read(spec, "published");
  const scope = published === undefined ? spec : { ...spec, let: { published, ...spec.let } };
  const [value, tolerance, min, max, within] = (
    ["value", "tolerance", "min", "max", "within"] as const
  ).map((key) => read(scope, key));
  const centre = value ?? (tolerance === undefined ? undefined : published);
  return { value: centre, tolerance, min, max, published, within };
}

/** Evaluates an expectation, and refuses one that could not fail or pass. */
export function readBounds(
  spec: CommonCase,
  expectation: Expectation,
  path: KeyPath,
): ExpectedBounds {
  const numbers = evaluate(spec, expectation, path);
  const { value, tolerance, min, max, published, within } = numbers;
  if ((value ?? min ?? max ?? within) === undefined) {
    throw new CaseError(
      path,
      'expected "value" with "tolerance", "published" with "within", "min" or "max"',
    );
  }
  if ((value === undefined) !== (tolerance === undefined)) {
    throw new CaseError(path, '"value" and "tolerance", which is relative to it, go together');
  }
  if (within !== undefined && !published) {
    throw new CaseError([...path, "within"], 'a factor needs a "published" value other than 0');
  }
  if (within !== undefined && within <= 1) {
    throw new CaseError([...path, "within"], "expected a factor above 1, such as 1.5 or 3");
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
  // With a reason, the bound is not the published value, and may be of any kind.
  const { reason } = expectation;
  const isPublished = published !== undefined && reason === undefined;
  return { kind: expectation.kind ?? (isPublished ? "published" : undefined), ...numbers, reason };
}

function inWords({
  value,
  tolerance = 0,
  min,
  max,
  published = 0,
  within,
}: ExpectedBounds): string {
  const short = (number: number): string => {
    const rounded = Number(number.toPrecision(10));
    return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
  };
  const conditions = [
    value !== undefined && `${short(value)} ± ${Number((100 * tolerance).toPrecision(3))} %`,
    within !== undefined && `${short(published)} within a factor of ${short(within)}`,
    min !== undefined && `≥ ${short(min)}`,
    max !== undefined && `≤ ${short(max)}`,
  ];
  return conditions.filter(Boolean).join(", ");
}

/** A number that is absent or not finite misses every expectation. */
export function judge(name: string, measured: number | undefined, bounds: ExpectedBounds): Verdict {
  const { kind, value, tolerance = 0, min = -Infinity, max = Infinity } = bounds;
  const { published, within, reason } = bounds;
  const ours = Number.isFinite(measured) ? measured : undefined;
  const quotient = (ours ?? NaN) / (published ?? value ?? NaN);
  const ratio = Number.isFinite(quotient) ? quotient : undefined;
  const isMet =
    ours !== undefined &&
    ours >= min &&
    ours <= max &&
    (within === undefined || (quotient >= 1 / within && quotient <= within)) &&
    (value === undefined || Math.abs(ours - value) <= tolerance * Math.abs(value));
  const disagrees = published !== undefined && reason !== undefined;
  const verdict = !isMet ? "missed" : disagrees ? "differs" : "met";
  return { name, kind, ours, expected: inWords(bounds), published, ratio, reason, verdict };
}
