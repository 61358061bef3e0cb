// The quantities that a case asks for under `measure`.
import type { Spaces } from "../fem/form.js";
import { integrate, pointMeasure } from "../fem/integrate.js";
import { fieldSymbol, geometricFunctions, geometricSymbols } from "../fem/symbols.js";
import { compileScalar } from "../formula/compile.js";
import { coordinates, dependsOn, type Expr, time } from "../formula/expression.js";
import { suggestion } from "../formula/suggest.js";
import type { Cut } from "../geometry/cut.js";
import type { Measure } from "../geometry/measure.js";
import { formatPoint } from "../mesh/errors.js";
import { readPlaces } from "./boundary.js";
import type { Fields, Stage } from "./equation.js";
import { CaseError, type KeyPath } from "./errors.js";
import type { Metrics } from "./problem.js";
import type { FormulaValue } from "./schema.js";
import type { Setting } from "./setting.js";

/** Where a measure is taken at one stage; nowhere while a moving boundary hides its point. */
type Place = (stage: Stage) => Measure | undefined;

/** How far outside the domain, in cell sizes, a point still counts as on its boundary. */
const boundaryTolerance = 0.01;

function readPoint(setting: Setting, at: readonly FormulaValue[], path: KeyPath): Place {
  const { formulas, shape, context } = setting;
  if (at.length !== formulas.dim) throw new CaseError(path, `expected ${formulas.dim} coordinates`);
  const position = at.map((value, axis) => formulas.scalar(value, [...path, axis]));
  if (coordinates.some((axis) => dependsOn(position, axis)))
    throw new CaseError(path, "a point may depend on t alone");
  const compiled = position.map((expr) => compileScalar(expr, [time]));
  const moves = setting.schedule && (shape?.moves || dependsOn(position, time));
  const isOutside = (measure: Measure, levelSet: Expr, t: number): boolean =>
    integrate(measure, "levelSet/norm(grad(levelSet))/h", { levelSet, t }) > boundaryTolerance;
  let warned = false;
  const place: Place = ({ cut, t }) => {
    const point = compiled.map((coordinate) => coordinate(t));
    const measure = pointMeasure(cut.activeCells, point);
    if (measure && !(shape && isOutside(measure, shape.levelSet, t))) return measure;
    const reason = `the point ${formatPoint(point)} lies outside the domain`;
    if (!moves) throw new CaseError(path, reason);
    if (!warned)
      context.warn(`${path.join(".")}: ${reason} at t = ${t}; it has no value at such times.`);
    warned = true;
    return undefined;
  };
  if (!moves) place(setting.motion.at(0, 0));
  return place;
}

function readPlace(
  setting: Setting,
  name: string,
): { place: Place; formula: FormulaValue; key: string } {
  const path = ["measure", name];
  const { integral, over, value, at } = setting.spec.measure[name];
  if (value !== undefined && at && integral === undefined && over === undefined) {
    return { place: readPoint(setting, at, [...path, "at"]), formula: value, key: "value" };
  }
  if (integral === undefined || value !== undefined || at) {
    throw new CaseError(path, "give either { integral, over } or { value, at }");
  }
  const places = readPlaces(setting);
  const measureOf: ((cut: Cut) => Measure) | undefined = places.get(over ?? "domain");
  if (measureOf) return { place: ({ cut }) => measureOf(cut), formula: integral, key: "integral" };
  throw new CaseError(
    [...path, "over"],
    `nothing is named "${over}": ${suggestion(over ?? "", places.keys())}`,
  );
}

/** Reads the case's measures, and returns the function that takes them. */
export function readMeasures(
  setting: Setting,
  unknowns: Spaces,
): (stage: Stage, fields: Fields) => Metrics {
  const { spec, formulas } = setting;
  const symbols = Object.entries(unknowns).map(
    ([name, { components }]) => [name, fieldSymbol(name, components)] as const,
  );
  const measures = Object.keys(spec.measure).map((name) => {
    const { place, formula, key } = readPlace(setting, name);
    const kind = (spec.measure[name].over ?? "domain") === "domain" ? "volume" : "surface";
    const path = ["measure", name, key];
    const names = {
      symbols: geometricSymbols(formulas.dim, kind),
      functions: geometricFunctions(kind),
      fields: new Map(symbols),
    };
    return { name, path, place, integrand: formulas.scalar(formula, path, names) };
  });
  return (stage, fields) => {
    const metrics: Metrics = {};
    for (const { name, path, place, integrand } of measures) {
      const measure = place(stage);
      if (!measure) continue;
      metrics[name] = integrate(measure, "integrand", { ...fields, integrand, t: stage.t });
      if (!Number.isFinite(metrics[name]))
        throw new CaseError(path, `this comes to ${metrics[name]}, not to a finite number`);
    }
    return metrics;
  };
}
