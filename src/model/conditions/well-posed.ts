// Refuses a model that has no solution, or no unique one.
import { cellsOf } from "../../fem/coverage.js";
import type { Bindings } from "../../fem/integrand.js";
import { integrateByCell } from "../../fem/integrate.js";
import { factorsOf } from "../../fem/matrix-kernel.js";
import { sumOver } from "../../fem/null-space.js";
import { withRates } from "../../fem/time-derivative.js";
import { apply, negate, sum } from "../../formula/algebra.js";
import { type Expr, zero } from "../../formula/expression.js";
import { mapEntries, scalarOf } from "../../formula/tensor.js";
import { type Measure, totalWeight } from "../../geometry/measure.js";

import { type CellSet, cellsWhere } from "../../mesh/sets.js";
import { checkPositive, type Datum, forConstantFields } from "../checks.js";
import type { FieldDeclaration } from "../equation.js";
import { atTime, ModelError } from "../errors.js";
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
  return partsWithout(cells, anchors);
}

/** Searched for the cause when the weak form is not finite. */
export function dataOf(data: ModelData, domain: Domain): Datum[] {
  return [
    ...data.materials.flatMap(({ coefficients, initial, index }) =>
      [...Object.values(coefficients), ...Object.values(domain.t === 0 ? initial : {})].flatMap(
        (given) => (given ? [{ ...given, measure: domain.regions[index].cut.inside }] : []),
      ),
    ),
    ...boundaryOf(data, domain).flatMap(({ condition, measure }) =>
      condition.path.length > 0 ? [{ ...condition, measure }] : [],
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
  jumps.forEach((each, i) => {
    if (!each) return;
    const value = apply("lessOrEqual", zero, each.tension.value);
    const measure = domain.interfaces[i].cut.boundary;
    checkPositive({ path: each.tension.path, value, measure }, known, "0 or more");
  });
}

/** How strongly the steady equation resists a constant change of the field, as a reaction does. */
export function sinkOf(material: Material): Expr {
  const unknown = imposedIn(material);
  const { residual } = material.equation;
  if (!unknown || !residual) return zero;
  const undifferentiated = (expr: Expr, field: string): Expr[] =>
    factorsOf(expr, [field]).flatMap(([{ derivative }, factor]) => (derivative ? [] : [factor]));
  const rates = undifferentiated(
    scalarOf(withRates(material.plain(residual))),
    unknown.test,
  ).flatMap((factor) => undifferentiated(factor, unknown.name));
  return sum(rates.map((rate) => apply("abs", forConstantFields(rate))));
}

/** For a steady problem: some essential condition or sink must fix each part's solution. */
export function checkAnchored(data: ModelData, domain: Domain): void {
  const parts = boundaryOf(data, domain);
  if (parts.every((part) => isEssential(part) || totalWeight(part.measure) === 0)) return;
  const sinks = data.materials.flatMap((material) => {
    const [value, measure] = [sinkOf(material), domain.regions[material.index].cut.inside];
    if (value === zero) return [];
    const totals = integrateByCell(measure, "value", { ...material.known(domain.t), value });
    return [cellsWhere(cellsOf(measure), (cell) => totals[cell] !== 0)];
  });
  const essential = parts.filter(isEssential).map(({ measure }) => cellsOf(measure));
  const [floating] = insidePartsWithout(domain.whole.cut, [...essential, ...sinks]);
  if (!floating) return;
  throw new ModelError(
    "boundary",
    `the part of the domain round ${pointIn(floating)} is floating: no dirichlet condition reaches it, so its solution is not unique`,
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
  if (parts.some(({ condition, moves }) => moves && condition.kind === "slip")) return;
  const walls = [
    ...parts.flatMap(({ condition, measure }) =>
      condition.kind === "dirichlet" ? [{ ...condition, measure }] : [],
    ),
    // A jump of the normal velocity is one more wall that fluid passes.
    ...domain.interfaces.flatMap(({ cut }, i) => {
      const jump = data.jumps[i]?.value.value;
      return jump ? [{ value: mapEntries(jump, negate), measure: cut.boundary }] : [];
    }),
  ];
  const [fluxes, speeds] = ["dot(value, n)", "abs(dot(value, n)) + norm(value)/100"].map((text) =>
    walls.map(({ measure, value }) => integrateByCell(measure, text, { ...numbers, value })),
  );
  for (const part of enclosures) {
    const [net, gross] = [fluxes, speeds].map((byWall) =>
      byWall.reduce((sum, byCell) => sum + sumOver(part, byCell), 0),
    );
    if (!(Math.abs(net) > imbalance.warned * gross)) continue;
    const reason = `the fluid round ${pointIn(part)} is enclosed, but its dirichlet data carry a net flux of ${net.toPrecision(3)} out of it${atTime(domain.t)}`;
    if (Math.abs(net) > imbalance.refused * gross)
      throw new ModelError("boundary", `${reason}: balance them or add an outflow`);
    const [{ warn }] = data.materials;
    warn(`boundary: ${reason}; this is spread evenly over the fluid.`, "imbalance");
  }
}
