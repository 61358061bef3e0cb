import { problems } from "../case/registry.js";
import type { Metrics } from "../model/solution.js";
import { planChecks } from "./checks.js";
import { judge } from "./expect.js";
import type { Plan, PlannedRun } from "./plan.js";
import { observedRate } from "./quantities.js";
import { referenceErrors, type Signals } from "./reference.js";
import { timeConstant } from "./resolve.js";
import type { RunResult, StudyResult, StudyRun } from "./result.js";
import { seriesAlong } from "./series.js";
import { version } from "./version.js";

/** How a run ended. With neither a result nor an error, it has not ended yet. */
export interface Outcome {
  readonly folder: string;
  readonly result?: RunResult;
  readonly error?: string;
  /** Of a run in time; needed only in a study with a reference. */
  readonly history?: Signals;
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

function withErrors({ study }: Plan, outcome: Outcome, reference?: Outcome): Outcome {
  const { result, history } = outcome;
  if (!study.reference || !result || !reference?.result) return outcome;
  const errors = referenceErrors(
    { metrics: result.metrics, history },
    { metrics: reference.result.metrics, history: reference.history },
    study.reference.of,
    study.reference.window,
  );
  return { ...outcome, result: { ...result, metrics: { ...result.metrics, ...errors } } };
}

/** A study's result from the outcomes of its runs, which are in the order of `runsToSolve`. */
export function gatherStudy(plan: Plan, outcomes: readonly Outcome[]): StudyResult {
  const { study, axes, refinement } = plan;
  const reference = outcomes.at(plan.runs.length);
  const runs = withRates(
    plan,
    plan.runs.map((run, i) => rowOf(plan, run, withErrors(plan, outcomes[i], reference))),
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
    reference: plan.reference && reference && rowOf(plan, plan.reference, reference),
    verdicts: planChecks(plan).map(({ name, measure, bounds }) =>
      judge(name, measure(runs), bounds),
    ),
    tables: study.tables,
    plots: study.plots,
  };
}
