// The quantities that a case asks for under `measure`.
import type { Term } from "../fem/integrand.js";
import { integrate, pointMeasure } from "../fem/integrate.js";
import { fieldSymbol, geometricFunctions, geometricSymbols } from "../fem/symbols.js";
import { compileScalar } from "../formula/compile.js";
import { coordinates, dependsOn, time } from "../formula/expression.js";
import { suggestion } from "../formula/suggest.js";
import type { Tensor } from "../formula/tensor.js";
import { isName } from "../formula/tokens.js";
import type { Cut, Side } from "../geometry/cut.js";
import type { Measure } from "../geometry/measure.js";
import { probeOf } from "../geometry/probe.js";
import { boundaryOn } from "../geometry/restrict.js";
import { formatPoint } from "../mesh/errors.js";
import { union } from "../mesh/sets.js";
import { cutParts, meshPlaces } from "./boundary.js";
import { isCombined, readCombinedMeasures } from "./combined-measures.js";
import { derive } from "./derive.js";
import type { BoundaryFlux, Equation, Fields, Phase, Stage } from "./equation.js";
import { CaseError, type KeyPath } from "./errors.js";
import { fluxSymbol, integrateWithFlux, usesFlux } from "./flux-measure.js";
import type { Metrics } from "./problem.js";
import type { FormulaValue } from "./schema.js";
import type { Setting } from "./setting.js";

/** A part of where a measure is taken, throughout which the fields' names keep one meaning. */
interface Place {
  readonly kind: "volume" | "surface";
  readonly names: ReadonlyMap<string, Tensor>;
  /** Nothing while a point lies elsewhere. */
  on(stage: Stage): Measure | undefined;
  /** On a boundary: its share of the fluxes through the whole boundary. */
  fluxesAmong?(all: readonly BoundaryFlux[]): Term[];
}

/** How far outside the domain, in cell sizes, a point still counts as on its boundary. */
const boundaryTolerance = 0.01;

function pointPlaces(
  setting: Setting,
  phases: readonly Phase[],
  at: readonly FormulaValue[],
  path: KeyPath,
): Place[] {
  const { formulas } = setting;
  if (at.length !== formulas.dim) throw new CaseError(path, `expected ${formulas.dim} coordinates`);
  const position = at.map((value, axis) => formulas.scalar(value, [...path, axis]));
  if (coordinates.some((axis) => dependsOn(position, axis)))
    throw new CaseError(path, "a point may depend on t alone");
  const compiled = position.map((expr) => compileScalar(expr, [time]));
  const locate = ({ cut, t }: Stage): Partial<Record<Side, Measure>> => {
    const point = compiled.map((coordinate) => coordinate(t));
    const measure = pointMeasure(cut.activeCells, point);
    const distance = measure
      ? probeOf(cut.shape, cut.mesh).evaluate(Float64Array.from(point)) / integrate(measure, "h")
      : 0;
    if (measure && !(distance > (phases.length > 1 ? 0 : boundaryTolerance)))
      return { inside: measure };
    const outside =
      phases.length > 1 && pointMeasure(union(cut.exteriorCells, cut.cutCells), point);
    if (outside) return { outside };
    throw new CaseError(
      path,
      `the point ${formatPoint(point)} lies outside the domain${t > 0 ? ` at t = ${t}` : ""}`,
    );
  };
  locate(setting.motion.at(0, 0));
  return phases.map(({ side, names }) => ({
    kind: "volume",
    names,
    on: (stage) => locate(stage)[side],
  }));
}

/** On an interface a field's plain name is the mean of its two sides, which keep their own names. */
function namesOnCut(
  { formulas }: Setting,
  [inside, outside]: readonly Phase[],
  own: Phase["names"],
): Phase["names"] {
  if (!outside) return inside.names;
  const means = [...inside.names].map(([name, a]): [string, Tensor] => [
    name,
    derive(formulas.dim, "(a + b)/2", { a, b: outside.names.get(name) ?? a }),
  ]);
  return new Map([...own, ...means]);
}

/** Everything that `over` may name. */
function namedPlaces(
  setting: Setting,
  phases: readonly Phase[],
  own: Phase["names"],
): Map<string, Place[]> {
  const volume = ({ side, names }: Phase): Place => ({
    kind: "volume",
    names,
    on: ({ cut }) => cut[side],
  });
  const onCut = (part: string, measureOf: (cut: Cut) => Measure): Place[] => [
    {
      kind: "surface",
      names: namesOnCut(setting, phases, own),
      on: ({ cut }) => measureOf(cut),
      fluxesAmong: (all) => all.filter(({ parts }) => parts.includes(part)),
    },
  ];
  const places = new Map([["domain", phases.map(volume)]]);
  if (phases.length > 1) for (const phase of phases) places.set(phase.side, [volume(phase)]);
  places.set(
    phases.length > 1 ? "interface" : "cut",
    onCut("cut", (cut) => cut.boundary),
  );
  for (const name of cutParts(setting).keys())
    places.set(
      name,
      onCut(name, (cut) => cut.boundaryPart(name)),
    );
  for (const [name, facets] of meshPlaces(setting)) {
    places.set(
      name,
      phases.map(({ side, names }) => ({
        kind: "surface",
        names,
        on: ({ cut }) => cut.onBoundaryFacets(facets, side),
        fluxesAmong: (all) =>
          all
            .filter((flux) => !flux.parts.includes("cut") && (flux.side ?? side) === side)
            .map((flux) => ({ ...flux, measure: boundaryOn(flux.measure, facets) })),
      })),
    );
  }
  return places;
}

function readPlaces(
  setting: Setting,
  equation: Pick<Equation, "unknowns" | "phases" | "flux">,
  name: string,
): Place[] {
  const path = ["measure", name];
  const { integral, over, value, at } = setting.spec.measure[name];
  const own = new Map(
    Object.entries(equation.unknowns)
      .filter(([field]) => isName(field))
      .map(([field, { components }]) => [field, fieldSymbol(field, components)]),
  );
  const { phases = [{ side: "inside", names: own }] } = equation;
  if (value !== undefined && at && integral === undefined && over === undefined) {
    return pointPlaces(setting, phases, at, [...path, "at"]);
  }
  if (integral === undefined || value !== undefined || at)
    throw new CaseError(
      path,
      "give either { integral, over } or { value, at }, or a value made of the measures above",
    );
  const named = namedPlaces(setting, phases, own);
  const places = named.get(over ?? "domain");
  if (places) return places;
  throw new CaseError(
    [...path, "over"],
    `nothing is named "${over}": ${suggestion(over ?? "", named.keys())}`,
  );
}

/** Reads the case's measures, and returns the function that takes them. */
export function readMeasures(
  setting: Setting,
  equation: Pick<Equation, "unknowns" | "phases" | "flux">,
): (stage: Stage, fields: Fields) => Metrics {
  const { spec, formulas } = setting;
  const combine = readCombinedMeasures(setting);
  const parts = Object.entries(spec.measure).flatMap(([name, { integral, value }]) => {
    if (isCombined(setting, name)) return [];
    const path = ["measure", name, integral === undefined ? "value" : "integral"];
    return readPlaces(setting, equation, name).map(({ kind, names, on, fluxesAmong }) => {
      const symbols = geometricSymbols(formulas.dim, kind);
      if (fluxesAmong && equation.flux) symbols.set("flux", fluxSymbol(equation.flux.components));
      const scope = { symbols, functions: geometricFunctions(kind), fields: names };
      const integrand = formulas.scalar(integral ?? value ?? 0, path, scope);
      return { name, path, on, integrand, fluxesAmong: usesFlux(integrand, path) && fluxesAmong };
    });
  });
  return (stage, fields) => {
    const totals = new Map<string, number>();
    const known = { ...fields, t: stage.t };
    let fluxes: BoundaryFlux[] | undefined;
    for (const { name, path, on, integrand, fluxesAmong } of parts) {
      const measure = on(stage);
      if (!measure) continue;
      const value = fluxesAmong
        ? integrateWithFlux(
            fluxesAmong((fluxes ??= equation.flux?.at(stage) ?? [])),
            integrand,
            known,
          )
        : integrate(measure, "integrand", { ...known, integrand });
      if (!Number.isFinite(value))
        throw new CaseError(path, `this comes to ${value}, not to a finite number`);
      totals.set(name, value + (totals.get(name) ?? 0));
    }
    return combine(Object.fromEntries(totals), stage.t);
  };
}
