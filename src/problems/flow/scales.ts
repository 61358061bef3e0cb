// The scales of a flow, which make its weights independent of units.
import type { Bindings } from "../../fem/integrand.js";
import { integrate, integrateByCell, integrateEach } from "../../fem/integrate.js";
import type { Rate } from "../../fem/time-derivative.js";
import { constant, zero } from "../../formula/expression.js";
import { entries } from "../../formula/tensor.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import { type Measure, totalWeight } from "../../geometry/measure.js";
import { isWall } from "../boundary.js";
import type { Stage } from "../equation.js";
import { sampleTimes } from "../evolution.js";
import type { Setting } from "../setting.js";
import type { FlowPhysics } from "./physics.js";

export interface FlowScales {
  /** The greatest speed of the moving boundary and, with convection, of the boundary and initial data. */
  readonly referenceSpeed: number;
  /** The speed at a stage. It is one number for the whole run unless forces drive the flow. */
  flowSpeed(stage: Stage): number;
  /** No `flowSpeed` of the run is greater. */
  readonly topSpeed: number;
  /** The side of a square or cube as large as the fluid. */
  readonly length: number;
  /** The rate at which a force that varies in space would stir the fluid, as a buoyancy frequency does. */
  readonly forceRate: number;
  /** 1/Δt, or 0 for steady flow. */
  readonly stepRate: number;
}

/** The least and the greatest mean of a scalar on any one cell's part of a measure. */
function rangeOf(measure: Measure, text: string, bindings: Bindings): number[] {
  const totals = integrateByCell(measure, text, bindings);
  const range = [Infinity, -Infinity];
  integrateByCell(measure, "1").forEach((size, cell) => {
    if (!(size > 0) || Number.isNaN(totals[cell])) return;
    range[0] = Math.min(range[0], totals[cell] / size);
    range[1] = Math.max(range[1], totals[cell] / size);
  });
  return range;
}

const greatestNorm = (measure: Measure, text: string, bindings: Bindings): number =>
  Math.sqrt(Math.max(0, rangeOf(measure, `dot(${text}, ${text})`, bindings)[1]));

function referenceSpeed(setting: Setting, { convects, boundary, initial }: FlowPhysics): number {
  if (!convects) return setting.boundarySpeed;
  const { cut } = setting.motion.at(0, 0);
  const speeds = boundary.flatMap(({ condition, on, moves }) =>
    condition.kind === "dirichlet"
      ? (moves ? [0] : sampleTimes(setting, 32, condition.value)).map((t) =>
          greatestNorm(on(cut), "value", { value: condition.value, t }),
        )
      : [],
  );
  const start = initial ? greatestNorm(cut.inside, "value", { value: initial.u, t: 0 }) : 0;
  return Math.max(setting.boundarySpeed, ...speeds, start);
}

/** The greatest speed that moving walls reach later on. One that spins hardly moves the boundary. */
function laterWallSpeed(setting: Setting, { convects, boundary, exact }: FlowPhysics): number {
  const { mesh, shape } = setting;
  const walls = boundary.flatMap(({ condition, on, moves }) =>
    moves && condition.kind === "dirichlet" ? [{ on, value: condition.value }] : [],
  );
  if (!convects || exact || !shape) return 0;
  const times = sampleTimes(
    setting,
    7,
    walls.flatMap(({ value }) => entries(value)),
  ).slice(1);
  const speeds = times.flatMap((t) => {
    const cut = cutMesh(mesh, shape.at(t), { method: "linear", order: 2 });
    return walls.map(({ on, value }) => greatestNorm(on(cut), "value", { value, t }));
  });
  return Math.max(0, ...speeds);
}

/**
 * The pressure differences that may drive the flow: that of the force's `uneven` part, and that of
 * the tractions on `open` boundaries. The uniform part of the force counts only as far as they do not
 * balance it, so neither a constant nor a hydrostatic pressure changes a weight.
 */
function heads(
  setting: Setting,
  { force, boundary }: FlowPhysics,
  length: number,
): { uneven: number; open: number } {
  const { cut } = setting.motion.at(0, 0);
  const tractions = boundary
    .filter((piece) => !isWall(piece))
    .map(({ condition, on }) => ({
      measure: on(cut),
      value: "value" in condition ? condition.value : entries(force).map(() => zero),
    }));
  const data = [force, ...tractions.map(({ value }) => value)].flatMap(entries);
  let [uneven, open] = [0, 0];
  for (const t of data.every((entry) => entry === zero) ? [] : sampleTimes(setting, 16, data)) {
    const totals = integrateEach(cut.inside, "force", { force, t });
    if (!totals.every(Number.isFinite)) continue;
    const uniform = totals.map((total) => constant(total / length ** totals.length));
    const pressure = `-dot(value, n) - dot(uniform, [${["x", "y", "z"].slice(0, totals.length)}])`;
    const ranges = tractions.map(({ measure, value }) =>
      rangeOf(measure, pressure, { value, uniform, t }),
    );
    const drop =
      Math.max(...ranges.map(([, high]) => high)) - Math.min(...ranges.map(([low]) => low));
    const shears = tractions.map(({ measure, value }) =>
      greatestNorm(measure, "value - dot(value, n)*n", { value, t }),
    );
    open = Math.max(open, drop, ...shears);
    const variation = greatestNorm(cut.inside, "force - uniform", { force, uniform, t });
    uneven = Math.max(uneven, variation * length);
  }
  return { uneven, open };
}

/** A mean of the last steps' speed that is near its greatest and, unlike that, smooth in time. */
function recentSpeed({ inside }: Stage["cut"], { weight, history }: Rate): number {
  const power = integrate(inside, "dot(history/rate, history/rate)^4", {
    history: history.u,
    rate: weight,
  });
  return (Math.max(0, power) / totalWeight(inside)) ** (1 / 8);
}

export function flowScales(setting: Setting, physics: FlowPhysics): FlowScales {
  const { convects, exact } = physics;
  const { inside } = setting.motion.at(0, 0).cut;
  const length = totalWeight(inside) ** (1 / setting.mesh.dim);
  const reference = referenceSpeed(setting, physics);
  const given = Math.max(
    reference,
    laterWallSpeed(setting, physics),
    convects && exact ? greatestNorm(inside, "value", { value: exact.u, t: 0 }) : 0,
  );
  const { uneven, open } =
    convects && !exact ? heads(setting, physics, length) : { uneven: 0, open: 0 };
  // A head H can drive √(2H) at most. Whatever resists the flow makes it less, so that is measured.
  const topSpeed = Math.max(given, setting.schedule ? Math.sqrt(2 * (uneven + open)) : 0);
  const measured = new WeakMap<Rate, number>();
  return {
    referenceSpeed: reference,
    flowSpeed({ cut, rate }) {
      if (!rate || topSpeed === given) return given;
      if (!measured.has(rate)) measured.set(rate, recentSpeed(cut, rate));
      return Math.max(given, Math.min(topSpeed, measured.get(rate) as number));
    },
    topSpeed,
    length,
    forceRate: Math.sqrt(2 * uneven) / length,
    stepRate: setting.schedule ? 1 / setting.schedule.step : 0,
  };
}
