// Makes a problem out of an equation: steady or in time, on a fixed or a moving domain.
import type * as z from "zod";
import { weakForm } from "../fem/form.js";
import { fieldsOfVector, type Layout } from "../fem/layout.js";
import { diagnose } from "../geometry/diagnosis/diagnose.js";
import type { Equation, Stage } from "./equation.js";
import { CaseError } from "./errors.js";
import type { DiscreteCase } from "./keys.js";
import { restoreProgress } from "./loops/saved-state.js";
import { StageSolver } from "./loops/stage-solver.js";
import { steadyFrame } from "./loops/steady.js";
import { timeFrames } from "./loops/time-loop.js";
import type { Context, Frame, Inspection, Problem } from "./problem.js";
import { readSetting, type Setting } from "./setting.js";
import { systemSize } from "./system-size.js";

export interface Driver<Case extends DiscreteCase> {
  readonly schema: z.ZodType<Case>;
  /** The fields and other names that some of the case's formulas have in scope. */
  readonly localNames: readonly string[] | ((spec: Case) => string[]);
  metricNames(spec: Case): string[];
  /** In place of `readSetting`, for a domain that the solution moves. */
  setting?(spec: Case, context: Context, localNames: readonly string[]): Setting<Case>;
  equation(setting: Setting<Case>): Equation;
}

/** How many moments of a moving domain are searched for features that the mesh does not resolve. */
const diagnoses = 40;

/** The domain at each level. Its doubtful places are reported for the first moment that has any. */
function stages({ setting, equation }: StageSolver): (level: number) => Stage {
  const { motion, schedule, context } = setting;
  const interval = motion.changingCells
    ? Math.ceil((schedule?.lastLevel ?? 0) / diagnoses)
    : Infinity;
  let warned = false;
  let diagnosed = -1;
  return (level) => {
    const t = schedule?.timeOf(level) ?? 0;
    const stage = context.stopwatch.time("geometry", () => motion.at(level, t));
    if (warned || level % interval !== 0 || level === diagnosed) return stage;
    diagnosed = level;
    const { cells, facets, strip } = equation.leaksThrough?.(stage) ?? stage.lasting;
    const coupling = { activeCells: cells, ghostFacets: facets, strip };
    const warnings = [...stage.cut.warnings, ...diagnose(stage.cut, coupling)];
    for (const warning of warnings) context.warn(t > 0 ? `At t = ${t}: ${warning}` : warning);
    warned = warnings.length > 0;
    return stage;
  };
}

const bytesPerCell = 300;

function inspect(solver: StageSolver): Inspection {
  const { setting, equation, layout } = solver;
  const stage = stages(solver)(0);
  const history = fieldsOfVector(layout, new Float64Array(layout.size));
  const rate = setting.schedule && { weight: 1, history };
  const form = weakForm(equation.unknowns, equation.tests).addAll(
    equation.terms({ ...stage, rate }),
  );
  solver.checkData(stage);
  const size = systemSize(
    form,
    (unknown) => equation.activeCells(stage, unknown),
    setting.schedule !== undefined,
    setting.motion.cover.facets,
  );
  return {
    cut: stage.cut,
    activeCells: stage.lasting.cells,
    ghostFacets: stage.lasting.facets,
    ...size,
    bytes: size.bytes + bytesPerCell * setting.mesh.cellCount,
  };
}

export function problemOf<Case extends DiscreteCase>(driver: Driver<Case>): Problem<Case> {
  const { localNames } = driver;
  const metricNames = (spec: Case): string[] => {
    const builtIn = [...driver.metricNames(spec), ...spec.report, "h"];
    const taken = Object.keys(spec.measure).find(
      (name) => [...builtIn, "t"].includes(name) || /^(error|oscillation)\./.test(name),
    );
    if (taken)
      throw new CaseError(
        ["measure", taken],
        `"${taken}" names a built-in metric: choose another name`,
      );
    return [...builtIn, ...Object.keys(spec.measure)];
  };
  const prepare = (spec: Case, context: Context): StageSolver => {
    metricNames(spec);
    const names = typeof localNames === "function" ? localNames(spec) : localNames;
    const setting = context.stopwatch.time(
      "geometry",
      () => driver.setting?.(spec, context, names) ?? readSetting(spec, context, names),
    );
    return context.stopwatch.time(
      "assembly",
      () => new StageSolver(setting, driver.equation(setting)),
    );
  };

  function* solve(spec: Case, context: Context): Generator<Frame, void> {
    const solver = prepare(spec, context);
    const { setting, layout } = solver;
    const layoutUntil = (end: number): Layout =>
      prepare({ ...spec, time: spec.time && { ...spec.time, end } }, { ...context, warn: () => {} })
        .layout;
    try {
      if (setting.schedule) {
        const resumed =
          context.resume && restoreProgress(setting, context.resume, layout, layoutUntil);
        const coupling = setting.couple?.(solver.equation);
        yield* timeFrames(solver, setting.schedule, stages(solver), resumed, coupling);
      } else {
        yield steadyFrame(solver, stages(solver)(0));
      }
    } finally {
      solver.dispose();
    }
  }
  return {
    schema: driver.schema,
    metricNames,
    solve,
    inspect: (spec, context) => inspect(prepare(spec, context)),
  };
}
