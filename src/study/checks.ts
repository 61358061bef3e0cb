import { canonical, spell } from "../case/data.js";
import { suggestion } from "../formula/suggest.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import { type ExpectedBounds, type Expectation, readBounds } from "./expect.js";
import { checkAxis, describeSet, type Plan } from "./plan.js";
import { publishedRuns } from "./published.js";
import { readQuantity } from "../model/quantity-formulas.js";
import { countNames, observedRate, quantityOf } from "./quantities.js";
import { checkMetricName } from "./resolve.js";
import type { Settings, StudyRun } from "./result.js";
import type { StudyExpectation } from "./schema.js";
import { otherAxes, seriesAlong } from "./series.js";

/** One number that a study's `expect` bounds. */
export interface Check {
  readonly name: string;
  readonly bounds: ExpectedBounds;
  measure(runs: readonly StudyRun[]): number | undefined;
}

/** A check but for its bounds, whose formulas take `let` from the run `owner`. */
type UnboundedCheck = Omit<Check, "bounds"> & { readonly owner: number };

/** The runs among the given ones that have one of the wanted values on each axis named. */
function select(plan: Plan, among: number[], wanted: Settings, path: KeyPath): number[] {
  let selected = among;
  for (const [axis, given] of Object.entries(wanted)) {
    checkAxis(axis, plan.axes, [...path, axis]);
    const known = new Map(plan.runs.map(({ set }) => [canonical(set[axis]), spell(set[axis])]));
    const values = Array.isArray(given) && !known.has(canonical(given)) ? given : [given];
    for (const value of values) {
      if (known.has(canonical(value))) continue;
      const hint = suggestion(spell(value), known.values());
      throw new CaseError([...path, axis], `no run has the value ${spell(value)}: ${hint}`);
    }
    const allowed = values.map(canonical);
    selected = selected.filter((index) => allowed.includes(canonical(plan.runs[index].set[axis])));
  }
  if (selected.length === 0) throw new CaseError(path, "no run has all of these values");
  return selected;
}

/** A metric or a count, or a formula in several, whose value a record may hold under its text. */
export function readerOf(
  plan: Plan,
  text: string,
  path: KeyPath,
): (run: StudyRun) => number | undefined {
  const known = [...plan.metricNames, ...countNames];
  if (/^[^\s*/^+()-]*$/.test(text) || known.includes(text)) {
    checkMetricName(text, known, path);
    return (run) => quantityOf(run, text);
  }
  const { names, evaluate } = readQuantity(text, known, path);
  return (run) => {
    const values = names.map((name) => quantityOf(run, name));
    return values.includes(undefined) ? quantityOf(run, text) : evaluate(...(values as number[]));
  };
}

function label(what: string, set: Settings): string {
  return Object.keys(set).length === 0 ? what : `${what} (${describeSet(set)})`;
}

function rateProbes(plan: Plan, selected: number[], name: string, path: KeyPath): UnboundedCheck[] {
  if (!plan.refinement) throw new CaseError([...path, "rate"], 'a rate needs the key "converge"');
  const { axis } = plan.refinement;
  return seriesAlong(plan, selected, [axis]).map((series) => {
    if (series.length < 2) throw new CaseError(path, `a rate needs two values of ${axis}`);
    const [coarse, fine] = series.slice(-2);
    return {
      name: label(`rate of ${name}`, otherAxes(plan, plan.runs[fine].set, [axis])),
      owner: fine,
      measure: (runs) => observedRate(runs[coarse], runs[fine], name),
    };
  });
}

function ratioProbes(
  plan: Plan,
  selected: number[],
  { ratio, of, to }: Extract<StudyExpectation, { ratio: string }>,
  path: KeyPath,
): UnboundedCheck[] {
  const [axes, read] = [Object.keys({ ...of, ...to }), readerOf(plan, ratio, [...path, "ratio"])];
  const [uppers, lowers] = [
    select(plan, selected, of, [...path, "of"]),
    select(plan, selected, to, [...path, "to"]),
  ];
  return seriesAlong(plan, selected, axes).flatMap((series) => {
    const below = series.filter((index) => lowers.includes(index));
    const above = series.filter((index) => uppers.includes(index));
    if (below.length !== 1 || above.includes(below[0])) {
      throw new CaseError(
        [...path, "to"],
        `expected one value of ${axes.join(" and ")}, other than that of "of"`,
      );
    }
    return above.map((upper) => ({
      name: label(`${ratio} over that with ${describeSet(to)}`, plan.runs[upper].set),
      owner: upper,
      measure: (runs) => (read(runs[upper]) ?? NaN) / (read(runs[below[0]]) ?? NaN),
    }));
  });
}

function spreadProbes(
  plan: Plan,
  selected: number[],
  { spread, along }: Extract<StudyExpectation, { spread: string }>,
  path: KeyPath,
): UnboundedCheck[] {
  checkAxis(along, plan.axes, [...path, "along"]);
  return seriesAlong(plan, selected, [along]).map((series) => {
    if (series.length < 2) throw new CaseError(path, `a spread needs two values of ${along}`);
    const others = otherAxes(plan, plan.runs[series[0]].set, [along]);
    return {
      name: label(`spread of ${spread} along ${along}`, others),
      owner: series[0],
      measure(runs) {
        const sizes = series.map((index) => Math.abs(quantityOf(runs[index], spread) ?? NaN));
        return Math.max(...sizes) / Math.min(...sizes);
      },
    };
  });
}

function probesOf(plan: Plan, expectation: StudyExpectation, path: KeyPath): UnboundedCheck[] {
  for (const [key, name] of Object.entries(expectation)) {
    if (!["rate", "spread"].includes(key)) continue;
    checkMetricName(String(name), [...plan.metricNames, ...countNames], [...path, key]);
  }
  const selected = select(plan, [...plan.runs.keys()], expectation.where ?? {}, [...path, "where"]);
  if ("rate" in expectation) return rateProbes(plan, selected, expectation.rate, path);
  if ("ratio" in expectation) return ratioProbes(plan, selected, expectation, path);
  if ("spread" in expectation) return spreadProbes(plan, selected, expectation, path);
  const read = readerOf(plan, expectation.metric, [...path, "metric"]);
  return selected.map((index) => ({
    name: label(expectation.metric, plan.runs[index].set),
    owner: index,
    measure: (runs) => read(runs[index]),
  }));
}

function impliedKind(expectation: StudyExpectation): Expectation["kind"] {
  if ("rate" in expectation) return "rate";
  return "metric" in expectation ? undefined : "property";
}

/** With `table`, each probe is also put to the published values. One that finds none is left out. */
function checksOf(plan: Plan, expectation: StudyExpectation, path: KeyPath): Check[] {
  const table = "table" in expectation ? expectation.table : undefined;
  if (table !== undefined && expectation.published !== undefined) {
    throw new CaseError([...path, "table"], '"table" cannot go with "published": keep one');
  }
  const source = table === undefined ? undefined : publishedRuns(plan, table, [...path, "table"]);
  const kind = expectation.kind ?? impliedKind(expectation);
  const checks = probesOf(plan, expectation, path).flatMap(({ name, owner, measure }) => {
    const published = source ? measure(source) : expectation.published;
    if (source && !Number.isFinite(published)) return [];
    const { spec } = plan.runs[owner].resolved;
    return { name, bounds: readBounds(spec, { ...expectation, kind, published }, path), measure };
  });
  if (checks.length > 0) return checks;
  throw new CaseError([...path, "table"], `"${table}" has no published value for these runs`);
}

/** All that a study expects, of its runs and between them. Needs no result, so faults show early. */
export function planChecks(plan: Plan): Check[] {
  const ofRuns = plan.runs.flatMap(({ set, resolved }, index) =>
    [...resolved.expectations].map(([name, bounds]): Check => ({
      name: label(name, set),
      bounds,
      measure: (runs) => quantityOf(runs[index], name),
    })),
  );
  const ofStudy = plan.study.expect.flatMap((expectation, i) =>
    checksOf(plan, expectation, ["expect", i]),
  );
  return [...ofRuns, ...ofStudy];
}
