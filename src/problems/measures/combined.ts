// Measures that are formulas of other measures, such as the difference of two pressures.
import { compileScalar } from "../../formula/compile.js";
import { coordinates, dependsOn, time, variable } from "../../formula/expression.js";
import { CaseError, finiteOrRefused } from "../errors.js";
import type { Metrics } from "../problem.js";
import type { Setting } from "../setting.js";

/** Whether a measure has a `value` alone, which names a measure above it. */
export function isCombined({ spec }: Setting, name: string): boolean {
  const { value, ...others } = spec.measure[name];
  const names = Object.keys(spec.measure);
  const words = String(value).split(/[^\p{L}\p{N}_]+/u);
  return (
    Object.values(others).every((other) => other === undefined) &&
    names.slice(0, names.indexOf(name)).some((above) => words.includes(above))
  );
}

/** Returns the function that completes the other measures, in the order of the case. */
export function readCombinedMeasures(setting: Setting): (taken: Metrics, t: number) => Metrics {
  const { spec, formulas } = setting;
  const names = Object.keys(spec.measure);
  const evaluators = names.map((name, index) => {
    if (!isCombined(setting, name)) return (taken: Metrics): number => taken[name];
    const path = ["measure", name, "value"];
    const symbols = new Map(
      names.slice(0, index).map((above) => [above, variable(`the measure ${above}`)]),
    );
    const expr = formulas.scalar(spec.measure[name].value ?? 0, path, { symbols });
    if (coordinates.some((axis) => dependsOn([expr], axis)))
      throw new CaseError(
        path,
        'a formula of measures has no place: remove x, y and z, or add "at"',
      );
    const compiled = compileScalar(expr, [time, ...symbols.values()]);
    return (_: Metrics, known: readonly number[]): number =>
      finiteOrRefused(compiled(...known), path);
  });
  return (taken, t) => {
    const known = [t];
    for (const evaluate of evaluators) known.push(evaluate(taken, known));
    return Object.fromEntries(names.map((name, index) => [name, known[index + 1]]));
  };
}
