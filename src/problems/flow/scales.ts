// The scales of a flow, which make its weights independent of units. Each is one number for the whole run, so that
// no weight jumps in time.
import { integrateByCell, integrateEach } from "../../fem/integrate.js";
import { constant, zero } from "../../formula/expression.js";
import { entries } from "../../formula/tensor.js";
import type { Bindings } from "../../fem/integrand.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import { type Measure, totalWeight } from "../../geometry/measure.js";
import { isWall } from "../boundary.js";
import { sampleTimes } from "../evolution.js";
import type { Setting } from "../setting.js";
import type { FlowPhysics } from "./physics.js";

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

/** The greatest speed of the moving boundary and, where the flow convects, of the boundary and initial data. */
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

/** The side of a square or cube as large as the fluid. */
export function lengthScale({ motion, mesh }: Setting): number {
  return totalWeight(motion.at(0, 0).cut.inside) ** (1 / mesh.dim);
}

/**
 * The speed that the force and the tractions on open boundaries can give the fluid: √(2H), for the
 * head H. The uniform part of the force counts only as far as the tractions do not balance it, so
 * neither a constant nor a hydrostatic pressure changes a weight.
 */
function drivenSpeed(setting: Setting, physics: FlowPhysics): number {
  const { convects, force, boundary, exact } = physics;
  if (!convects && !setting.schedule) return 0;
  const { cut } = setting.motion.at(0, 0);
  if (exact) return convects ? greatestNorm(cut.inside, "value", { value: exact.u, t: 0 }) : 0;
  const open = boundary
    .filter((piece) => !isWall(piece))
    .map(({ condition, on }) => ({
      measure: on(cut),
      value: "value" in condition ? condition.value : entries(force).map(() => zero),
    }));
  const data = [force, ...open.map(({ value }) => value)].flatMap(entries);
  if (data.every((entry) => entry === zero)) return 0;
  const [volume, length] = [totalWeight(cut.inside), lengthScale(setting)];
  const heads = sampleTimes(setting, 16, data).map((t) => {
    const totals = integrateEach(cut.inside, "force", { force, t });
    if (!totals.every(Number.isFinite)) return 0;
    const uniform = totals.map((total) => constant(total / volume));
    const pressure = `-dot(value, n) - dot(uniform, [${["x", "y", "z"].slice(0, totals.length)}])`;
    const ranges = open.map(({ measure, value }) =>
      rangeOf(measure, pressure, { value, uniform, t }),
    );
    const drop =
      Math.max(...ranges.map(([, high]) => high)) - Math.min(...ranges.map(([low]) => low));
    const shears = open.map(({ measure, value }) =>
      greatestNorm(measure, "value - dot(value, n)*n", { value, t }),
    );
    const uneven = greatestNorm(cut.inside, "force - uniform", { force, uniform, t });
    return Math.max(0, drop, ...shears) + uneven * length;
  });
  return Math.sqrt(2 * Math.max(...heads));
}

export interface FlowScales {
  readonly referenceSpeed: number;
  /** The greatest of `referenceSpeed`, the speeds of moving walls, and that which forces can drive. */
  readonly flowSpeed: number;
  /** 1/Δt, or 0 for steady flow. */
  readonly stepRate: number;
}

export function flowScales(setting: Setting, physics: FlowPhysics): FlowScales {
  const given = referenceSpeed(setting, physics);
  return {
    referenceSpeed: given,
    flowSpeed: Math.max(given, laterWallSpeed(setting, physics), drivenSpeed(setting, physics)),
    stepRate: setting.schedule ? 1 / setting.schedule.step : 0,
  };
}
