// Refusals of data that are not finite or have the wrong sign, each with a place.
import { findFault } from "../fem/integrate.js";
import { substitute } from "../formula/algebra.js";
import { constant, coordinates, type Expr, time, zero } from "../formula/expression.js";
import { isScalar } from "../formula/tensor.js";
import type { Measure } from "../geometry/measure.js";
import { formatPoint } from "../mesh/errors.js";
import { atTime, CaseError, type Given } from "./errors.js";
import type { Known, Setup } from "./setup.js";

/** A formula of a model, and where the weak form evaluates it. */
export interface Datum extends Given {
  readonly measure: Measure;
}

const placeOf = (point: number[], { t }: Known): string => `near ${formatPoint(point)}${atTime(t)}`;

export function checkFinite({ path, value, measure }: Datum, known: Known): void {
  const point = findFault(measure, "value", { ...known, value }, Number.isFinite);
  if (point) throw new CaseError(path, `this is not a finite number ${placeOf(point, known)}`);
}

export function checkPositive(
  { path, value, measure }: Datum,
  known: Known,
  meaning: string,
): void {
  if (isScalar(value) && value.op === "constant") {
    if (value.value > 0) return;
    throw new CaseError(path, `this must be ${meaning}`);
  }
  const point = findFault(measure, "value <= 0", { ...known, value }, (integral) => integral === 0);
  if (point)
    throw new CaseError(path, `this must be ${meaning}, but it is not ${placeOf(point, known)}`);
}

/** The usual cause is nested layers that are listed from the outside in. A region that moves may appear later. */
export function warnOfEmptyRegions({ geometry, start, movement, warn }: Setup): void {
  geometry.regions.forEach(({ name }, i) => {
    if (movement.speed !== 0 || start.regions[i].cut.activeCells.indices.length > 0) return;
    const rule = geometry.mesh.stack
      ? "It lies beyond the domain, or the regions before it hide all of it"
      : 'A point belongs to the first region whose "where" is negative there, so list nested regions from the inside out';
    warn(`The region ${name} is empty, so its data have no effect. ${rule}.`);
  });
}

/** Any number will do for which no usual formula is singular. */
const typicalValue = constant(0.37);

/** An integrand with a number in place of each field and parameter: what is left is its data. */
export function dataIn(integrand: Expr): Expr {
  const isData = (leaf: Expr): boolean =>
    leaf.op === "constant" || leaf === time || coordinates.includes(leaf);
  return substitute([integrand], (leaf) => (isData(leaf) ? leaf : typicalValue))[0];
}

/** An expression for fields that are constant and not zero. */
export const forConstantFields = (expr: Expr): Expr =>
  substitute([expr], (leaf) =>
    leaf.op !== "jet" ? leaf : leaf.jet.derivative ? zero : typicalValue,
  )[0];
