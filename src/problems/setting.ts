// What every driver starts from: the mesh, the time levels, and where the domain is at each.
import { maxOrder } from "../fem/space.js";
import type { Cut, CutOptions } from "../geometry/cut.js";
import { cutMesh } from "../geometry/cut-mesh.js";
import { GeometryError } from "../geometry/errors.js";
import { sweep } from "../geometry/motion/sweep.js";
import { cellCentroid } from "../mesh/cell-map.js";
import { formatPoint } from "../mesh/errors.js";
import type { Mesh } from "../mesh/mesh.js";
import { type Motion, standingStill } from "../methods/extension.js";
import { prescribedMotion } from "../methods/prescribed-motion.js";
import { type Schedule, scheduleOf } from "../methods/schedule.js";
import { coarseMesh, finalMesh } from "./background.js";
import type { Equation } from "./equation.js";
import { atTime, blaming, CaseError } from "./errors.js";
import { CaseFormulas } from "./formulas.js";
import type { DiscreteCase } from "./keys.js";
import type { Coupling } from "./loops/time-loop.js";
import type { Context } from "./problem.js";
import { type CaseShape, readShape, shapeKey } from "./shapes.js";

export interface Setting<Case extends DiscreteCase = DiscreteCase> {
  readonly spec: Case;
  readonly context: Context;
  readonly formulas: CaseFormulas;
  readonly mesh: Mesh;
  /** The order of the elements. */
  readonly order: number;
  readonly shape?: CaseShape;
  readonly cutOptions: CutOptions;
  /** Absent for a steady problem. */
  readonly schedule?: Schedule;
  readonly motion: Motion;
  /** The greatest normal speed of the cut boundary. */
  readonly boundarySpeed: number;
  /** Given if the solution moves the domain. */
  couple?(equation: Equation): Coupling;
}

function readSchedule(
  { time, limits }: DiscreteCase,
  formulas: CaseFormulas,
  context: Context,
): Schedule | undefined {
  if (!time) return undefined;
  const step = formulas.number(time.step, ["time", "step"], { above: 0 });
  const end = formulas.number(time.end, ["time", "end"], { above: 0 });
  const limit = formulas.number(limits.steps, ["limits", "steps"], { min: 1 });
  const steps = Math.floor((end / step) * (1 + 1e-10));
  if (steps < 1)
    throw new CaseError(
      ["time", "step"],
      `the step is longer than the whole run, which ends at ${end}`,
    );
  if (steps > limit) {
    const reason = `this makes ${steps.toPrecision(3)} steps, above the limit of ${limit}`;
    throw new CaseError(["time", "step"], `${reason}: take longer steps or raise limits.steps`);
  }
  const schedule = scheduleOf(time.scheme, step, steps);
  const last = schedule.timeOf(schedule.lastLevel);
  if (end - last > 1e-9 * end) {
    context.warn(
      `time.step ${step} does not divide time.end ${end}: the run stops at the last whole step, t = ${last}.`,
    );
  }
  return schedule;
}

function readCutOptions(
  { geometry, stabilization }: DiscreteCase,
  formulas: CaseFormulas,
  order: number,
): CutOptions {
  const { method, subdivisions = 0 } = geometry;
  const path = ["geometry", "subdivisions"];
  const halvings = formulas.number(subdivisions, path, {
    whole: true,
    min: 0,
    max: formulas.dim === 2 ? 8 : 4,
  });
  if (halvings > 0 && method !== "linear")
    throw new CaseError(path, `only the linear method subdivides, not ${method}`);
  if (method === "isoparametric" && order > 1 && stabilization.ghost.form === "derivative-jump") {
    throw new CaseError(
      ["stabilization", "ghost", "form"],
      "derivative-jump does not work with isoparametric geometry above order 1: use direct",
    );
  }
  const degree = formulas.number(geometry.order ?? 2 * order + 2, ["geometry", "order"], {
    whole: true,
    min: 1,
    max: 40,
  });
  return { method, order: degree, subdivisions: halvings, mapOrder: order };
}

function cutDomain(
  spec: DiscreteCase,
  mesh: Mesh,
  shape: CaseShape | undefined,
  options: CutOptions,
  t: number,
): Cut {
  const cut = blaming([shapeKey(spec)], [GeometryError], () =>
    cutMesh(mesh, shape?.at(t), options),
  );
  if (cut.activeCells.indices.length > 0 || shapeKey(spec) === "interface") return cut;
  const point = new Float64Array(mesh.dim);
  cellCentroid(mesh, mesh.cellCount >> 1, point);
  const missed =
    options.method === "curved"
      ? ""
      : ` at any vertex (the ${options.method} method sees no other points)`;
  throw new CaseError(
    ["domain"],
    `the domain is empty${atTime(t)}: it lies where the level set is negative, which is nowhere on the mesh${missed}; it is positive at ${formatPoint(point)}, for one`,
  );
}

function readMotion(
  spec: DiscreteCase,
  mesh: Mesh,
  shape: CaseShape | undefined,
  schedule: Schedule | undefined,
  options: CutOptions,
  context: Context,
): Pick<Setting, "motion" | "boundarySpeed"> {
  const { facets = "band" } = spec.stabilization.ghost;
  const cutAt = (t: number): Cut => cutDomain(spec, mesh, shape, options, t);
  if (!schedule || !shape?.moves)
    return { motion: standingStill(cutAt(0), facets), boundarySpeed: 0 };
  if (facets === "none") {
    const reason =
      "a moving domain needs a ghost penalty to extend its solution: none does not work here";
    throw new CaseError(["stabilization", "ghost", "facets"], reason);
  }
  const times = Float64Array.from({ length: schedule.lastLevel + 1 }, (_, level) =>
    schedule.timeOf(level),
  );
  const travel = blaming(["domain"], [GeometryError], () => sweep(mesh, shape.at, times));
  const motion = prescribedMotion(cutAt, travel, schedule, facets, context.warn);
  return { motion, boundarySpeed: travel.speed };
}

/** Names that some formulas of a case have in scope, and that a `let` name may therefore use. */
const localNames = ["z", "h", "n", "I", "dn", "layers", "jump", "avg", "v", "q"];

/** `courseOf` gives the way that a shape is expected to go, along which the mesh is graded. */
export function readSetting<Case extends DiscreteCase>(
  spec: Case,
  context: Context,
  problemNames: readonly string[],
  courseOf: (shape: CaseShape, formulas: CaseFormulas) => CaseShape = (shape) => shape,
): Setting<Case> {
  const coarse = coarseMesh(spec, context.files);
  const formulas = new CaseFormulas(spec.let, coarse.dim);
  formulas.checkDefinitions([...localNames, ...problemNames]);
  const order = formulas.number(spec.element.order, ["element", "order"], {
    whole: true,
    min: 1,
    max: maxOrder,
  });
  const options = readCutOptions(spec, formulas, order);
  const schedule = readSchedule(spec, formulas, context);
  const shapeSpec = spec[shapeKey(spec)];
  const shape =
    shapeSpec === undefined ? undefined : readShape(shapeSpec, [shapeKey(spec)], formulas);
  const end = spec.time ? formulas.number(spec.time.end, ["time", "end"]) : 0;
  const mesh = finalMesh(spec, coarse, formulas, shape && courseOf(shape, formulas), end);
  return {
    spec,
    context,
    formulas,
    mesh,
    order,
    shape,
    cutOptions: options,
    schedule,
    ...readMotion(spec, mesh, shape, schedule, options, context),
  };
}
