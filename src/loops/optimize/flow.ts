// The gradient flow: the boundary moves with the velocity w that stands for minus the cost's derivative
// in H¹, so the cost falls at the rate ‖w‖². Multipliers keep the constraints. A step is Heun's.
import {
  type Displacement,
  displacementOf,
  dot,
  type LevelSetDesigns,
  renewed,
  SolveError,
  type Stopped,
  vectorGradients,
  type VectorMetric,
} from "../../toolkit.js";
import type { Iterate, Method, Search } from "./problem.js";
import { quadraticModel, rowsOf, violationOf } from "./quadratic-model.js";
import { sumOf } from "./survey.js";

export interface FlowOptions extends VectorMetric {
  readonly step: number;
  readonly end: number;
  /** 1 for Euler's method. */
  readonly order?: number;
}

interface Memory {
  readonly t: number;
  /** The integral of ‖w‖² over time. */
  readonly dissipated: number;
}

/** As shares of the shape's radius: of a whole step, and of what it may add to meet the constraints. */
const longest = { step: 0.5, restoring: 0.05 };

interface Stage {
  /** The rate at which the cost changes, −‖w‖². */
  readonly slope: number;
  readonly isFeasible: boolean;
  /** The rows' values, of which the displacement removes the violations. */
  readonly values: readonly number[];
  over(step: number, values?: readonly number[]): Displacement;
}

function stageAt(search: Search<LevelSetDesigns>, iterate: Iterate, metric: FlowOptions): Stage {
  const { designs } = search;
  const { design, analysis } = iterate;
  const { space, loads, fields } = vectorGradients(designs, design, analysis, metric);
  const rows = rowsOf(search, analysis, loads, fields);
  const displacement = (values: Float64Array): Displacement =>
    analysis.system.setup.timer("geometry", () =>
      displacementOf(designs, design, { space, values }),
    );
  const { multipliers } = quadraticModel(rows)(metric.step, 0);
  const back = rows.length > 1 ? displacement(quadraticModel(rows)(0, 1).step).length : 0;
  const restored = Math.min(1, (longest.restoring * designs.radius) / back);
  const own = rows.map((row) => (violationOf(row, row.value) > 0 ? restored : 1) * row.value);
  return {
    slope: -dot(sumOf(rows, "gradient", multipliers), sumOf(rows, "image", multipliers)),
    isFeasible: back < 1e-3 * designs.radius,
    values: own,
    over(step, values = own) {
      const aimed = rows.map((row, i) =>
        row.kind === "cost" ? row : { ...row, value: values[i] },
      );
      return displacement(quadraticModel(aimed)(step, 1).step);
    },
  };
}

const failure = (reason: string, message: string): Stopped => ({
  reason,
  message,
  converged: false,
});

export const gradientFlow = (options: FlowOptions): Method<LevelSetDesigns> =>
  function* (search, first, resumed) {
    const { designs, analyst } = search;
    const { end, order = 2 } = options;
    let { t, dissipated } = (resumed?.memory as Memory | undefined) ?? { t: 0, dissipated: 0 };
    const left = Math.ceil((end - t) / options.step - 1e-9);
    const [steps, length] = [(resumed?.step ?? 0) + left, (end - t) / left];
    let [now, stage] = [first, stageAt(search, first, options)];
    const solved = (design: Float64Array): Iterate => ({
      design,
      analysis: analyst.analyse(designs.place(design), now.analysis.solution),
    });
    let stopped: Stopped | undefined;

    for (let step = resumed?.step ?? 0; ; step++) {
      const cost = now.analysis.values[0];
      if (designs.outlineOf(now.design).isVanishing)
        stopped = failure("vanished", `By t = ${t} the shape has shrunk to less than a cell.`);
      if (step === steps)
        stopped ??= stage.isFeasible
          ? { reason: "end", message: `The flow has reached t = ${end}.`, converged: true }
          : failure("constraints", `At t = ${end} the flow has not met its constraints.`);
      if (step !== resumed?.step || resumed.isRepeated)
        yield {
          ...{ ...now, step, stopped },
          steps: stopped ? step : steps,
          clock: { name: "t", value: t },
          metrics: { iterations: step, slope: stage.slope, dissipated },
          memory: { t, dissipated },
        };
      if (stopped) return;

      const early = stage.over(length);
      if (early.length > longest.step * designs.radius)
        throw new SolveError(
          `At t = ${t} one step would move the boundary by ${early.length.toPrecision(2)}, beside a radius of ${designs.radius.toPrecision(2)}: take a smaller time.step. The results so far are kept.`,
        );
      const width = 1.5 * early.length;
      let fall = early.fall(width);
      if (order > 1) {
        const predicted = stageAt(search, solved(early.moved(fall, width)), options);
        const late = predicted.over(length, stage.values).fall(width);
        fall = fall.map((value, i) => (Number.isNaN(late[i]) ? value : (value + late[i]) / 2));
      }
      const before = stage;
      now = solved(renewed(designs, early.moved(fall, width)));
      stage = stageAt(search, now, options);
      t = step + 1 === steps ? end : t + length;
      dissipated -= (length * (before.slope + stage.slope)) / 2;
      if (before.isFeasible && now.analysis.values[0] - cost > 0.01 * dissipated)
        stopped = failure(
          "stalled",
          `At t = ${t} the cost has risen, which a gradient flow's does not: take a smaller time.step, or refine the mesh.`,
        );
    }
  };
