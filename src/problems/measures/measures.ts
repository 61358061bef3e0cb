// The quantities that a case asks for under `measure`.
import { integrate } from "../../fem/integrate.js";
import { pointMeasure } from "../../fem/point-measure.js";
import { geometricFunctions, geometricSymbols } from "../../fem/symbols.js";
import { compileScalar } from "../../formula/compile.js";
import { coordinates, dependsOn, time } from "../../formula/expression.js";
import { entries, shapeOf } from "../../formula/tensor.js";
import type { Side } from "../../geometry/cut.js";
import type { Measure } from "../../geometry/measure.js";
import { probeOf } from "../../geometry/probe.js";
import { formatPoint } from "../../mesh/errors.js";
import { union } from "../../mesh/sets.js";
import type { BoundaryFlux, Equation, Fields, Phase, Stage } from "../equation.js";
import { atTime, CaseError, finiteOrRefused, type KeyPath } from "../errors.js";
import { coveredPhases, fieldNames, namedPlaces, type Place, placeNamed } from "../places.js";
import type { Metrics } from "../problem.js";
import type { FormulaValue } from "../schema.js";
import type { Setting } from "../setting.js";
import { isCombined, readCombinedMeasures } from "./combined.js";
import { fluxSymbol, integrateWithFlux, usesFlux } from "./flux.js";

/** A point has no measure while it lies in the other phase. */
type MeasurePlace = Omit<Place, "on"> & { on(stage: Stage): Measure | undefined };

/** How far outside the domain, in cell sizes, a point still counts as on its boundary. */
const boundaryTolerance = 0.01;

function pointPlaces(
  setting: Setting,
  phases: readonly Phase[],
  at: FormulaValue,
  path: KeyPath,
): MeasurePlace[] {
  const { formulas } = setting;
  const given = formulas.read(at, path);
  if (shapeOf(given).join() !== `${formulas.dim}`)
    throw new CaseError(path, `expected ${formulas.dim} coordinates`);
  const position = entries(given);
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
      `the point ${formatPoint(point)} lies outside the domain${atTime(t)}`,
    );
  };
  locate(setting.motion.at(0, 0));
  return phases.map(({ side, names }) => ({
    kind: "volume",
    names,
    on: (stage) => locate(stage)[side],
  }));
}

function readPlaces(
  setting: Setting,
  equation: Pick<Equation, "unknowns" | "phases" | "fillsMesh" | "flux">,
  name: string,
): MeasurePlace[] {
  const path = ["measure", name];
  const { integral, over, value, at } = setting.spec.measure[name];
  const own = fieldNames(equation.unknowns);
  const { phases = [{ side: "inside", names: own }] } = equation;
  if (value !== undefined && at !== undefined && integral === undefined && over === undefined) {
    return pointPlaces(setting, coveredPhases(phases, equation), at, [...path, "at"]);
  }
  if (integral === undefined || value !== undefined || at !== undefined)
    throw new CaseError(
      path,
      "give either { integral, over } or { value, at }, or a value made of the measures above",
    );
  return placeNamed(namedPlaces(setting, phases, own, equation), over, [...path, "over"]);
}

/** Reads the case's measures, and returns the function that takes them. */
export function readMeasures(
  setting: Setting,
  equation: Pick<Equation, "unknowns" | "phases" | "fillsMesh" | "flux">,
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
      const reported = fluxesAmong && fluxesAmong((fluxes ??= equation.flux?.at(stage) ?? []));
      if (reported) equation.flux?.check?.(reported, stage, fields);
      const value = reported
        ? integrateWithFlux(reported, integrand, known)
        : integrate(measure, "integrand", { ...known, integrand });
      totals.set(name, finiteOrRefused(value, path) + (totals.get(name) ?? 0));
    }
    return combine(Object.fromEntries(totals), stage.t);
  };
}
