import { caseConstant } from "../case/constants.js";
import {
  type CaseData,
  checkedCopy,
  isMap,
  spell,
  valueAt,
  withoutNulls,
  wordsIn,
} from "../case/data.js";
import type { Problem } from "../case/problem.js";
import { problems as shippedProblems, type Problems } from "../case/registry.js";
import type { CommonCase } from "../case/schema.js";
import { checkFormat, checkRemovedKeys, sameWord, validate } from "../case/validate.js";
import { suggestion } from "../formula/suggest.js";
import { choosesSteps, longestStep, outputInterval } from "../case/steps.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import { type ExpectedBounds, readBounds } from "./expect.js";
import {
  checkOscillation,
  oscillationMetricNames,
  type OscillationOptions,
} from "./oscillation.js";
import { peakNames } from "./peaks.js";
import { costNames, countNames, hasHistory } from "./quantities.js";
import { statisticNames, type StatisticsOptions } from "./statistics.js";

/** A case that has passed every check that needs no mesh. */
export interface ResolvedCase {
  readonly problem: Problem;
  /** With its defaults filled in. */
  readonly spec: CommonCase;
  /** All that the result will hold, the noise measure included. */
  readonly metricNames: readonly string[];
  readonly oscillation?: OscillationOptions & { readonly of: string };
  readonly statistics?: StatisticsOptions;
  readonly expectations: ReadonlyMap<string, ExpectedBounds>;
  readonly warnings: readonly string[];
}

/** The other columns of histories and tables. */
const reservedNames: readonly string[] = ["t", "iteration", "level", "status", ...costNames];

function chooseProblem(data: CaseData, problems: Problems): [string, Problem] {
  const name = sameWord(data.problem, problems.keys());
  const problem = name === undefined ? undefined : problems.get(name);
  if (name !== undefined && problem) return [name, problem];
  if (data.problem !== undefined) {
    const typed = spell(data.problem).slice(0, 60);
    const hint = suggestion(typed, problems.keys());
    throw new CaseError(["problem"], `unknown problem ${JSON.stringify(typed)}: ${hint}`);
  }
  const stray = Object.keys(data).find((key) => suggestion(key, ["problem"]).startsWith("did"));
  if (stray) throw new CaseError([stray], `unknown key "${stray}": did you mean "problem"?`);
  const names = [...problems.keys()].join(", ");
  throw new CaseError(["problem"], `"problem" is missing: give one of ${names}`);
}

export function checkMetricName(name: string, valid: readonly string[], path: KeyPath): void {
  if (valid.includes(name)) return;
  throw new CaseError(path, `"${name}" is not a metric of this case: ${suggestion(name, valid)}`);
}

function checkMeasureNames(spec: CommonCase, metricNames: readonly string[]): void {
  const global = reservedNames.find((name) => valueAt(spec, ["spaces", name, "on"]) === "global");
  if (global)
    throw new CaseError(
      ["spaces", global],
      `results already have a "${global}": rename the unknown`,
    );
  const measures = valueAt(spec, ["measure"]);
  for (const name of Object.keys(isMap(measures) ? measures : {})) {
    const isTaken = metricNames.indexOf(name) !== metricNames.lastIndexOf(name);
    if (isTaken || reservedNames.includes(name)) {
      throw new CaseError(
        ["measure", name],
        `results already have a "${name}": rename the measure`,
      );
    }
  }
}

/** The value of `time.step` or `time.end`, if the case has it. Of chosen steps it gives the longest. */
export function timeConstant(spec: CommonCase, key: "step" | "end"): number | undefined {
  if (key === "step" && choosesSteps(spec)) return longestStep(spec);
  const value = valueAt(spec, ["time", key]);
  const isGiven = typeof value === "number" || typeof value === "string";
  return isGiven ? caseConstant(spec, value, ["time", key]) : undefined;
}

/** How far from a time the step may end that stands for it. Of chosen steps, only those at the output's times do. */
export const timeSlack = (spec: CommonCase): number =>
  0.5000001 * ((choosesSteps(spec) ? outputInterval(spec) : timeConstant(spec, "step")) ?? 1);

/** A case's `oscillation` block, with its formulas evaluated. */
export function oscillationOf(spec: CommonCase): ResolvedCase["oscillation"] {
  if (!spec.oscillation) return undefined;
  const { of, cutoff, window } = spec.oscillation;
  const number = (value: string | number, ...path: KeyPath): number =>
    caseConstant(spec, value, ["oscillation", ...path]);
  return {
    of,
    cutoff: number(cutoff, "cutoff"),
    window: window && [number(window[0], "window", 0), number(window[1], "window", 1)],
  };
}

/** The noise measure's options, or else why this run cannot have the measure. */
function readOscillation(
  spec: CommonCase,
  metricNames: readonly string[],
): Pick<ResolvedCase, "oscillation" | "warnings"> {
  const oscillation = oscillationOf(spec);
  if (!oscillation) return { warnings: [] };
  const { of, window } = oscillation;
  checkMetricName(of, metricNames.filter(hasHistory), ["oscillation", "of"]);
  if (window && !(window[0] < window[1])) {
    throw new CaseError(["oscillation", "window"], "expected [from, to] with from below to");
  }
  const [step, end] = [timeConstant(spec, "step"), timeConstant(spec, "end")];
  if (step === undefined || end === undefined) {
    return { warnings: ["no oscillation metrics: a steady run has no history"] };
  }
  if (choosesSteps(spec))
    return {
      warnings: [
        "no oscillation metrics: their filter needs steps of one length, and time.step is auto",
      ],
    };
  // The problem refuses these, in better words.
  if (!(step > 0 && end > 0)) return { warnings: [] };
  try {
    checkOscillation(step, end, oscillation);
  } catch (error) {
    if (!(error instanceof CaseError) || error.path.at(-1) === "cutoff") throw error;
    return { warnings: [`no oscillation metrics: ${error.message}`] };
  }
  const isCutShort = window !== undefined && window[1] > end + step;
  const note = `the run ends at t = ${end}, so the oscillation metrics cover only part of their window`;
  return { oscillation, warnings: isCutShort ? [note] : [] };
}

function readPeakNames(spec: CommonCase, metricNames: readonly string[]): string[] {
  const { peaks = [] } = spec;
  if (peaks.length > 0 && timeConstant(spec, "step") === undefined)
    throw new CaseError(["peaks"], 'only a run in time has peaks: add "time", or remove this');
  const withHistory = metricNames.filter(hasHistory);
  peaks.forEach((name, i) => checkMetricName(name, withHistory, ["peaks", i]));
  return [...new Set(peaks)].flatMap(peakNames);
}

function readStatistics(
  spec: CommonCase,
  metricNames: readonly string[],
): StatisticsOptions | undefined {
  if (!spec.statistics) return undefined;
  const growth = valueAt(spec, ["crack", "grow", "steps"]) as string | number | undefined;
  const [step, end] =
    growth === undefined
      ? [timeConstant(spec, "step"), timeConstant(spec, "end")]
      : [1, caseConstant(spec, growth, ["crack", "grow", "steps"])];
  if (step === undefined || end === undefined) {
    throw new CaseError(
      ["statistics"],
      'only a run in time has statistics: add "time", or remove this',
    );
  }
  const { of, window } = spec.statistics;
  of.forEach((name, i) =>
    checkMetricName(name, metricNames.filter(hasHistory), ["statistics", "of", i]),
  );
  const path = ["statistics", "window"];
  const slack = 1 + 1e-10;
  const last = choosesSteps(spec)
    ? end
    : Number((step * Math.floor((end / step) * slack)).toPrecision(15));
  const [from, to] = window?.map((value, i) => caseConstant(spec, value, [...path, i])) ?? [
    0,
    last,
  ];
  const options: StatisticsOptions = { of: [...new Set(of)], window: [from, to] };
  // The problem refuses these, in better words.
  if (!(step > 0 && last > 0)) return options;
  if (!(from < to)) throw new CaseError(path, "expected [from, to] with from below to");
  if (from < 0 || to > last * slack) {
    const reason = `[${from}, ${to}] is not within the run, which goes from t = 0 to ${last}`;
    throw new CaseError(path, `${reason}: move the window${from < 0 ? "" : ", or raise time.end"}`);
  }
  if (!choosesSteps(spec) && (to - Math.max(from, step)) * slack < step) {
    const reason = `statistics need a whole step of the history, which begins at t = ${step}`;
    throw new CaseError(path, `${reason}: widen the window, or shorten time.step`);
  }
  return options;
}

function checkMatrixOutput(spec: CommonCase): void {
  const [{ matrix }, path] = [spec.output, ["output", "matrix"]];
  if (!matrix) return;
  if ("optimize" in spec) throw new CaseError(path, "an optimisation has no one matrix per step");
  if (wordsIn(valueAt(spec, ["spaces"])).includes("global"))
    throw new CaseError(
      path,
      "only the sparse matrix is written, so this does not work with global unknowns",
    );
  if (!String(valueAt(spec, ["time", "scheme"]) ?? "bdf").startsWith("bdf"))
    throw new CaseError(
      path,
      "a scheme with an explicit part has no one matrix per step: use bdf1, bdf2 or bdf3",
    );
  if (matrix === true) return;
  const [step, end] = [timeConstant(spec, "step"), timeConstant(spec, "end")];
  if (step === undefined || end === undefined)
    throw new CaseError(path, "a steady run has no steps: write true");
  if (choosesSteps(spec)) return;
  const steps = Math.floor((end / step) * (1 + 1e-10));
  const late = matrix.findIndex((each) => each > steps);
  if (late >= 0) throw new CaseError([...path, late], `the run has only ${steps} steps`);
}

/** Validates a case and fills in its defaults. Throws `CaseError`. */
export function resolveCase(input: unknown, problems: Problems = shippedProblems): ResolvedCase {
  if (!isMap(input)) {
    throw new CaseError([], 'a case is a set of keys and values, starting with "problem: …"');
  }
  checkFormat(input);
  const given = checkedCopy(input) as CaseData;
  const data = withoutNulls(given) as CaseData;
  const [name, problem] = chooseProblem(data, problems);
  checkRemovedKeys(problem.schema, { ...given, problem: name });
  const spec = validate(problem.schema, { ...data, problem: name });

  const reported = problem.metricNames(spec);
  const statistics = readStatistics(spec, reported);
  const metricNames = [
    ...reported,
    ...(spec.oscillation ? oscillationMetricNames : []),
    ...readPeakNames(spec, reported),
    ...(statistics?.of.flatMap(statisticNames) ?? []),
  ];
  checkMeasureNames(spec, metricNames);
  checkMatrixOutput(spec);
  const expectations = new Map(
    Object.entries(spec.expect).map(([metric, bounds]) => {
      checkMetricName(metric, [...metricNames, ...countNames], ["expect", metric]);
      return [metric, readBounds(spec, bounds, ["expect", metric])];
    }),
  );
  return {
    problem,
    spec,
    metricNames,
    statistics,
    expectations,
    ...readOscillation(spec, reported),
  };
}
