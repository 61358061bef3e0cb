import { problems } from "../case/registry.js";
import type { Metrics, Solution } from "../model/solution.js";
import { planChecks } from "./checks.js";
import { judge } from "./expect.js";
import type { Plan, PlannedRun } from "./plan.js";
import { observedRate } from "./quantities.js";
import { orderWarnings } from "./reference-plan.js";
import { fieldErrorNames, referenceErrors, type Signals } from "./reference.js";
import { oscillationOf, timeConstant } from "./resolve.js";
import type { RunResult, StudyResult, StudyRun } from "./result.js";
import { fieldDistance } from "./sampling.js";
import { seriesAlong } from "./series.js";
import { version } from "./version.js";

/** How a run ended. With neither a result nor an error, it has not ended yet. */
export interface Outcome {
  readonly folder: string;
  readonly result?: RunResult;
  readonly error?: string;
  /** Of a run in time; needed only in a study with a reference. */
  readonly history?: Signals;
  /** The last one; needed only where fields are compared with a reference. */
  solution?(): Solution | undefined;
}

function rowOf(plan: Plan, { set, resolved }: PlannedRun, outcome: Outcome): StudyRun {
  const { folder, result, error } = outcome;
  if (!result) {
    const status = error === undefined ? "pending" : "failed";
    return { set, status, error, folder, metrics: {}, warnings: [] };
  }
  const { metrics, unknowns, nonzeros, steps, seconds, warnings } = result;
  const size =
    plan.refinement?.in === "time"
      ? timeConstant(resolved.spec, "step")
      : plan.refinement && metrics.h;
  return {
    set,
    status: "done",
    folder,
    metrics,
    unknowns,
    nonzeros,
    steps,
    seconds,
    warnings,
    size,
    oscillation: oscillationOf(resolved.spec),
  };
}

/** A rate means something only for a quantity that tends to zero or to infinity. */
function ratedNames({ metricNames, study }: Plan): string[] {
  const vanishing = [...problems.values()].flatMap((problem) => problem.vanishing ?? []);
  const asked = study.expect.flatMap((expectation) =>
    "rate" in expectation ? expectation.rate : [],
  );
  return metricNames.filter(
    (name) => /error|^conditionNumber$/i.test(name) || [...vanishing, ...asked].includes(name),
  );
}

function withRates(plan: Plan, runs: readonly StudyRun[]): StudyRun[] {
  const rated = [...runs];
  const names = ratedNames(plan);
  const series = plan.refinement ? seriesAlong(plan, runs.keys(), [plan.refinement.axis]) : [];
  for (const levels of series) {
    levels.slice(1).forEach((fine, previous) => {
      const rates: Metrics = {};
      for (const name of names) {
        const rate = observedRate(runs[levels[previous]], runs[fine], name);
        if (rate !== undefined) rates[name] = rate;
      }
      rated[fine] = { ...runs[fine], rates };
    });
  }
  return rated;
}

/** The errors of the compared fields at the last step, or else why a field has none. */
function fieldErrors(
  { comparedFields }: Plan,
  outcome: Outcome,
  reference: Outcome,
  warn: (message: string) => void,
): Metrics {
  if (comparedFields.length === 0) return {};
  const [ours, theirs] = [outcome.solution?.(), reference.solution?.()];
  const without = (fields: readonly string[], reason: string): [] => {
    warn(`no error of ${fields.join(", ")} against the reference: ${reason}`);
    return [];
  };
  const errors = (): [string, number][] => {
    if (!ours || !theirs) return without(comparedFields, "a solution is not stored");
    const [t, end] = [ours.instant.t, theirs.instant.t];
    if (Math.abs(t - end) > 1e-9 * end)
      return without(comparedFields, `the run ends at t = ${t}, and the reference at ${end}`);
    return comparedFields.flatMap((field) => {
      const norms = fieldDistance(ours, theirs, field);
      return norms.every(Number.isFinite)
        ? fieldErrorNames(field).map((name, i): [string, number] => [name, norms[i]])
        : without([field], "the reference does not cover the run's domain");
    });
  };
  return Object.fromEntries(errors());
}

function withErrors(plan: Plan, index: number, outcomes: readonly Outcome[]): Outcome {
  const [{ study }, run, outcome] = [plan, plan.runs[index], outcomes[index]];
  const { result, history } = outcome;
  if (!study.reference || !result || run.reference === undefined) return outcome;
  const reference = outcomes[plan.runs.length + run.reference];
  if (!reference.result) return outcome;
  const { spec } = plan.references[run.reference].resolved;
  const warnings = [...result.warnings, ...orderWarnings(study, run.resolved.spec, spec)];
  const metrics = {
    ...result.metrics,
    ...referenceErrors(
      { metrics: result.metrics, history },
      { metrics: reference.result.metrics, history: reference.history },
      study.reference.of,
      study.reference.window,
    ),
    ...fieldErrors(plan, outcome, reference, (message) => warnings.push(message)),
  };
  return { ...outcome, result: { ...result, metrics, warnings } };
}

/** A study's result from the outcomes of its runs, which are in the order of `runsToSolve`. */
export function gatherStudy(plan: Plan, outcomes: readonly Outcome[]): StudyResult {
  const { study, axes, refinement } = plan;
  const references = plan.references.map((run, i) =>
    rowOf(plan, run, outcomes[plan.runs.length + i]),
  );
  const runs = withRates(
    plan,
    plan.runs.map((run, i) => rowOf(plan, run, withErrors(plan, i, outcomes))),
  );
  return {
    format: 1,
    version,
    title: study.title ?? plan.runs[0].resolved.spec.title,
    source: study.source,
    description: study.description,
    axes,
    refinement,
    runs,
    ...(references.length > 1 ? { references } : { reference: references.at(0) }),
    verdicts: planChecks(plan).map(({ name, measure, bounds }) =>
      judge(name, measure(runs), bounds),
    ),
    figure: study.figure,
    styles: study.styles,
    labels: study.labels,
    tables: study.tables,
    plots: study.plots,
  };
}
