// Finds the holes on which the potential vanishes, from its values and its flux on the box.
import { weakForm } from "../../fem/form.js";
import { takeSnapshot } from "../../fem/sample.js";
import { NonFiniteError } from "../../fem/solve.js";
import { contourOf, contourPieces, hausdorffFrom } from "../../geometry/boundary/contour.js";
import type { Cut } from "../../geometry/cut.js";
import { diagnose } from "../../geometry/diagnosis/diagnose.js";
import { largestCell } from "../../mesh/cell-map.js";
import type { Design, LeastSquares } from "../../methods/shape/cost.js";
import { optimize } from "../../methods/shape/optimization.js";
import { checkFinite } from "../checks.js";
import { readMeasures } from "../measures/measures.js";
import type { Context, FoundShape, Frame, Inspection, Metrics, Problem } from "../problem.js";
import { systemSize } from "../system-size.js";
import { type BoundaryData, readData } from "./data.js";
import { type Plan, readPlan, whyStopped } from "./goal.js";
import { misfitCost, type State } from "./misfit.js";
import { bernoulliSchema, completed, type GivenCase } from "./schema.js";
import { type BernoulliSetting, readBernoulliSetting } from "./setting.js";
import { firstDesign } from "./shapes.js";
import { extensionOf, stateTerms } from "./state.js";

type Evaluated = LeastSquares & State;

interface Prepared {
  readonly setting: BernoulliSetting;
  readonly plan: Plan;
  readonly data: BoundaryData;
  readonly start: Design;
  metricsOf(evaluated: Evaluated, iteration: number): Metrics;
}

/** Steps along each cell's edge at which curved boundaries are written and compared. */
const divisionsIn = (dim: number): number => (dim === 2 ? 3 : 2);

/** Reads all of a case, so that every fault shows before the long work. */
function prepare(given: GivenCase, context: Context): Prepared {
  return context.stopwatch.time("geometry", () => {
    const setting = readBernoulliSetting(completed(given), context);
    const { spec, mesh, form, guess, truth, designs } = setting;
    const plan = readPlan(setting);
    const data = readData(setting);
    // The first guess's formula says nothing about where later domains lie.
    const measures = readMeasures(
      { ...setting, shape: undefined },
      { unknowns: { u: form.space } },
    );
    const distance = truth && hausdorffFrom(truth.cut, divisionsIn(mesh.dim));
    for (const warning of [...guess.cut.warnings, ...diagnose(guess.cut)])
      context.warn(`In the first guess: ${warning}`);
    const metricsOf = ({ cost, holes, cut, u, system }: Evaluated, iteration: number): Metrics => {
      const extension = extensionOf(form, cut);
      return {
        cost,
        iterations: iteration,
        holes,
        ...(distance && { distance: distance(cut) }),
        ...measures({ t: 0, cut, present: extension, lasting: extension, layers: 1 }, { u }),
        ...(spec.report.includes("conditionNumber") && {
          conditionNumber: system.conditionNumber(),
        }),
        h: largestCell(mesh, cut.cutCells.indices),
      };
    };
    return { setting, plan, data, metricsOf, start: firstDesign(guess.shape, guess.cut, designs) };
  });
}

function foundShape(cut: Cut, truth: Cut | undefined): FoundShape {
  const { dim } = cut.mesh;
  const contour = contourOf(cut, divisionsIn(dim));
  const rows = contourPieces(contour, dim).flatMap((piece, hole) =>
    piece.map((point) => [...contour.points.subarray(point * dim, (point + 1) * dim), hole + 1]),
  );
  const columns = [...["x", "y", "z"].slice(0, dim), "hole"];
  return { dim, boundary: { columns, rows }, truth: truth && contourOf(truth, divisionsIn(dim)) };
}

function* solve(spec: GivenCase, context: Context): Generator<Frame, void> {
  const { setting, plan, data, start, metricsOf } = prepare(spec, context);
  const { form, designs, truth } = setting;
  const { resume } = context;
  if (resume?.state.finished[0] || (resume?.state.capped[0] && plan.iterations <= resume.step))
    return;
  const values =
    resume?.state.potential ??
    plan.observed(
      { ...data.sites, values: designs.timer("assembly", data.potential) },
      data.isMeasured,
    );
  const observations = { ...data.sites, values };
  // An interrupted run has yet to report its end, even if the cap has since come down.
  const iterations = Math.max(plan.iterations, resume ? resume.step + 1 : 0);
  const goal = { ...plan.targetFor(observations), iterations };
  const misfit = misfitCost(
    form,
    data.fluxLoad,
    observations,
    spec.optimize.derivative ?? "continuous",
    designs.timer,
  );
  const evaluate = (design: Design): Evaluated => {
    try {
      return misfit.evaluate(design);
    } catch (error) {
      const source = {
        path: ["physics", "source"],
        value: form.bindings.source,
        measure: design.cut.inside,
      };
      if (error instanceof NonFiniteError) checkFinite(source, 0);
      throw error;
    }
  };
  const optimizer = plan.optimizer<Evaluated>(goal);
  if (resume) optimizer.memory.set(resume.state.memory);
  const first =
    (resume && designs.from({ space: form.space, values: resume.state.levelSet })) ?? start;
  try {
    for (const iterate of optimize(first, evaluate, optimizer, goal, resume?.step)) {
      const { iteration, evaluation, stop } = iterate;
      if (iteration === resume?.step && !stop) continue;
      const { cut, u, system, levelSet } = evaluation;
      yield {
        step: iteration,
        steps: stop ? iteration : goal.iterations,
        clock: { name: "iteration", value: iteration },
        unknowns: system.unknowns,
        nonzeros: system.nonzeros,
        metrics: metricsOf(evaluation, iteration),
        stopped: whyStopped(iterate, goal, designs.contact(evaluation)),
        found: stop && foundShape(cut, truth?.cut),
        snapshot: () => takeSnapshot(cut, [{ name: "domain", side: "inside", fields: { u } }]),
        // These names are part of the checkpoint's format.
        save: () => ({
          levelSet: levelSet.values,
          potential: values,
          memory: optimizer.memory.slice(),
          capped: Float64Array.of(Number(stop === "iterations")),
          finished: Float64Array.of(Number(stop !== undefined && stop !== "iterations")),
        }),
      };
    }
  } finally {
    misfit.dispose();
    optimizer.dispose();
  }
}

/** Beside the state's system, either method keeps up to two more of about its size. */
const systems = 3;

function inspect(spec: GivenCase, context: Context): Inspection {
  const { setting, data, start } = prepare(spec, context);
  const { form } = setting;
  const { cut } = start;
  const extension = extensionOf(form, cut);
  const equation = weakForm({ u: form.space }, { v: form.space }).addAll(
    stateTerms(form, cut, extension),
  );
  const size = systemSize(equation, () => extension.cells, true);
  const { dim, cellCount } = cut.mesh;
  // Factors grow about in step with the cells in the plane, and as their power 4/3 in space.
  const forData = ((data.cellCount ?? 0) / cellCount) ** (dim === 2 ? 1 : 4 / 3);
  return {
    cut,
    activeCells: extension.cells,
    ghostFacets: extension.facets,
    ...size,
    bytes: Math.max(systems, forData) * size.bytes,
  };
}

export const bernoulli: Problem<GivenCase> = {
  schema: bernoulliSchema,
  metricNames: ({ truth, measure, report }) => [
    "cost",
    "iterations",
    "holes",
    ...(truth === undefined ? [] : ["distance"]),
    ...Object.keys(measure),
    ...report,
    "h",
  ],
  inspect,
  solve,
};
