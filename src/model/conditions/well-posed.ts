// Refuses a model that has no solution, or no unique one.
import { type FreeConstant, imbalanceOf } from "../../fem/constraints.js";
import { cellsOf } from "../../fem/coverage.js";
import { type Bindings, withNumbers } from "../../fem/integrand.js";
import { integrateByCell } from "../../fem/integrate.js";
import { factorsOf } from "../../fem/matrix-kernel.js";
import { sumOver } from "../../fem/null-space.js";
import { withRates } from "../../fem/time-derivative.js";
import { apply, negate, sum } from "../../formula/algebra.js";
import { type Expr, zero } from "../../formula/expression.js";
import { mapEntries, scalarOf, type Tensor } from "../../formula/tensor.js";
import { insideParts } from "../../geometry/components.js";
import { isEmptyMeasure, type Measure } from "../../geometry/measure.js";

import { maxNorm } from "../../linalg/vector.js";
import { type CellSet, cellsWhere } from "../../mesh/sets.js";
import { isHeld } from "../bodies/laws.js";
import { besidePistons } from "../bodies/pistons.js";
import { checkPositive, type Datum, forConstantFields } from "../checks.js";
import type { FieldDeclaration } from "../equation.js";
import { atTime, type Given, ModelError } from "../errors.js";
import { derive, isZero } from "../formulas.js";
import { insidePartsWithout, partsWithout, pointIn } from "../geometry/connected-parts.js";
import type { Domain } from "../geometry/domain.js";
import type { Material } from "../material.js";
import { type BoundaryPart, isEssential } from "./boundary.js";
import { imposedIn } from "./flux.js";
import type { Jumps } from "./interface-conditions.js";

/** A model's equation and data in each region and at each interface. */
export interface ModelData {
  readonly materials: readonly Material[];
  /** In the order of a domain's interfaces. */
  readonly jumps: readonly (Jumps | undefined)[];
}

/** Each part of each region's boundary, where it lies in a domain. */
export function boundaryOf(
  { materials }: ModelData,
  domain: Domain,
): (BoundaryPart & { measure: Measure })[] {
  return materials.flatMap(({ boundary, index }) =>
    boundary.map((part) => ({ ...part, measure: part.on(domain.regions[index].outline) })),
  );
}

/** The connected parts of some cells on which a field is free up to a constant. */
export function freeParts(
  data: ModelData,
  domain: Domain,
  { zeroMean }: FieldDeclaration,
  cells: CellSet,
): CellSet[] {
  if (!zeroMean) return [];
  const open =
    zeroMean === "enclosed" ? boundaryOf(data, domain).filter((part) => !isEssential(part)) : [];
  const anchors = open.map(({ measure }) => cellsOf(measure));
  const parts = partsWithout(cells, anchors);
  if (zeroMean !== "enclosed") return parts;
  const walls = boundaryOf(data, domain).filter(
    ({ body }) => body?.free && !isHeld(data.materials, body.free, domain),
  );
  return besidePistons(parts, walls, domain);
}

/** Searched for the cause when the weak form is not finite. */
export function dataOf(data: ModelData, domain: Domain): Datum[] {
  return [
    ...data.materials.flatMap(({ coefficients, initial, index, unknowns }) => {
      const inBulk = Object.entries(domain.t === 0 ? initial : {}).flatMap(([field, given]) =>
        unknowns[field]?.surface === undefined ? [given] : [],
      );
      return [...Object.values(coefficients), ...inBulk].flatMap((given) =>
        given ? [{ ...given, measure: domain.regions[index].cut.inside }] : [],
      );
    }),
    ...boundaryOf(data, domain).flatMap(({ condition, measure, body }) =>
      [condition, condition.rate].flatMap((given) =>
        given?.path.length
          ? [
              {
                ...given,
                measure,
                value: withNumbers(given.value, body?.numbersAt(domain.t, domain.poses) ?? {}),
              },
            ]
          : [],
      ),
    ),
    ...data.jumps.flatMap((jumps, i) =>
      (jumps ? [jumps.tension, jumps.value, jumps.flux] : []).map((given) => ({
        ...given,
        measure: domain.interfaces[i].cut.boundary,
      })),
    ),
  ];
}

export function checkSigns({ materials, jumps }: ModelData, domain: Domain): void {
  const known = materials[0].known(domain.t);
  for (const { equation, coefficients, supplement, plain, index } of materials) {
    for (const [name, { must }] of Object.entries(equation.coefficients ?? {})) {
      if (!must || supplement.waives?.includes(name)) continue;
      const measure = domain.regions[index].cut.inside;
      const datum = { path: coefficients[name].path, value: plain(must[0]), measure };
      checkPositive(datum, known, must[1]);
    }
  }
  const checkNotNegative = ({ path, value }: Given, measure: Measure): void =>
    checkPositive(
      { path, value: apply("lessOrEqual", zero, scalarOf(value)), measure },
      known,
      "0 or more",
    );
  jumps.forEach(
    (each, i) => each && checkNotNegative(each.tension, domain.interfaces[i].cut.boundary),
  );
  const angle = jumps[0]?.contactAngle;
  if (angle) {
    const value = derive(materials[0].mesh.dim, "angle*(pi - angle)", { angle: angle.value });
    const measure = domain.interfaces[0].cut.boundary;
    checkPositive({ ...angle, value, measure }, known, "in radians, between 0 and pi");
  }
  for (const { boundary, index } of materials)
    for (const { condition, on } of boundary)
      if (condition.rate) checkNotNegative(condition.rate, on(domain.regions[index].outline));
}

/** How strongly the steady equation resists a constant change of the field, as a reaction does. */
export function sinkOf(material: Material): Expr {
  const unknown = imposedIn(material);
  const { residual } = material.equation;
  if (!unknown || !residual) return zero;
  // The hoop strain resists a radial motion alone.
  const first = Number(material.mesh.axisymmetric === true && unknown.space.components === 2);
  const undifferentiated = (expr: Expr, field: string): Expr[] =>
    factorsOf(expr, [field]).flatMap(([{ derivative, component }, factor]) =>
      derivative || component < first ? [] : [factor],
    );
  const rates = undifferentiated(
    scalarOf(withRates(material.plain(residual))),
    unknown.test,
  ).flatMap((factor) => undifferentiated(factor, unknown.name));
  return sum(rates.map((rate) => apply("abs", forConstantFields(rate))));
}

/**
 * For a steady problem: the parts on which no essential condition, Robin condition or sink fixes the
 * solution. They are refused, unless they are the whole domain and the field has a way to float.
 */
export function floatingParts(data: ModelData, domain: Domain): CellSet[] {
  const [{ equation, known }] = data.materials;
  const parts = boundaryOf(data, domain).filter(({ measure }) => !isEmptyMeasure(measure));
  if (!equation.flux || (parts.length > 0 && parts.every(isEssential))) return [];
  const cellsWith = (value: Tensor, measure: Measure): CellSet[] => {
    if (value === zero) return [];
    const totals = integrateByCell(measure, "value", { ...known(domain.t), value });
    return [cellsWhere(cellsOf(measure), (cell) => totals[cell] !== 0)];
  };
  const anchors = [
    ...parts.filter(isEssential).map(({ measure }) => cellsOf(measure)),
    ...parts.flatMap(({ condition, measure }) => cellsWith(condition.rate?.value ?? zero, measure)),
    ...data.materials.flatMap((material) =>
      cellsWith(sinkOf(material), domain.regions[material.index].cut.inside),
    ),
  ];
  const floating = insidePartsWithout(domain.whole.cut, anchors);
  if (floating.length === 0) return [];
  const { field, drift } = equation.flux;
  // The penalty on a jump in value would hide an imbalance of the other loads.
  const isFree =
    data.jumps.every((each) => !each || isZero(each.value.value)) &&
    anchors.every(({ indices }) => indices.length === 0) &&
    insideParts(domain.whole.cut).count === 1;
  if (
    isFree &&
    equation.fields[field].floats &&
    (!drift || data.materials.every((each) => isZero(each.read(drift))))
  )
    return [domain.whole.current.cells];
  throw floatingError(floating[0]);
}

const floatingError = (part: CellSet, effect = "so its solution is not unique"): ModelError =>
  new ModelError(
    "boundary",
    `the part of the domain round ${pointIn(part)} is floating: no dirichlet condition reaches it, ${effect}`,
  );

/** The loads on a floating domain must do no work on what it is free by. Without any, a condition was forgotten. */
export function checkLoads(
  { materials: [{ warn }] }: ModelData,
  part: CellSet,
  loads: Float64Array,
  modes: readonly FreeConstant[],
): void {
  if (maxNorm(loads) === 0) throw floatingError(part);
  const share = Math.max(...modes.map((mode) => imbalanceOf(mode, loads)));
  const reason = `its sources and fluxes are out of balance by ${Number((100 * share).toPrecision(2))} %`;
  if (share > 0.02) throw floatingError(part, `and ${reason}, so it has no steady solution`);
  if (share > imbalance.warned)
    warn(
      `boundary: only fluxes are given, and ${reason}; this is spread evenly over the domain.`,
      "imbalance",
    );
}

/** The shares of the flow through its walls that an enclosure may gain without a warning, and at all. */
const imbalance = { warned: 1e-3, refused: 0.2 };

/** An incompressible fluid cannot gain volume, so the walls of an enclosure must not add any. */
export function checkBalance(
  data: ModelData,
  domain: Domain,
  enclosures: readonly CellSet[],
  numbers: Bindings,
): void {
  if (enclosures.length === 0 || data.materials.some(({ supplement }) => supplement.dilates))
    return;
  const parts = boundaryOf(data, domain);
  const walls: { value: Tensor; measure: Measure; own?: Bindings }[] = [
    ...parts.flatMap(({ condition: { kind, value }, measure, body }) =>
      kind === "dirichlet" || kind === "slip"
        ? [{ value, measure, own: body?.numbersAt(domain.t, domain.poses) }]
        : [],
    ),
    // A jump of the normal velocity is one more wall that fluid passes.
    ...domain.interfaces.flatMap(({ cut }, i) => {
      const jump = data.jumps[i]?.value.value;
      return jump ? [{ value: mapEntries(jump, negate), measure: cut.boundary }] : [];
    }),
  ];
  const totals = ["dot(value, n)", "abs(dot(value, n)) + norm(value)/100"].map((text) => {
    const sums = new Float64Array(domain.whole.cut.mesh.cellCount);
    for (const { measure, value, own } of walls.filter(({ value }) => !isZero(value))) {
      const byCell = integrateByCell(measure, text, { ...numbers, ...own, value });
      for (const cell of cellsOf(measure).indices) sums[cell] += byCell[cell];
    }
    return sums;
  });
  for (const part of enclosures) {
    const [net, gross] = totals.map((byCell) => sumOver(part, byCell));
    if (!(Math.abs(net) > imbalance.warned * gross)) continue;
    const reason = `the fluid round ${pointIn(part)} is enclosed, but its ${parts.some(({ moves }) => moves) ? "walls" : "dirichlet data"} carry a net flux of ${net.toPrecision(3)} out of it${atTime(domain.t)}`;
    if (Math.abs(net) > imbalance.refused * gross)
      throw new ModelError("boundary", `${reason}: balance them or add an outflow`);
    const [{ warn }] = data.materials;
    warn(`boundary: ${reason}; this is spread evenly over the fluid.`, "imbalance");
  }
}
