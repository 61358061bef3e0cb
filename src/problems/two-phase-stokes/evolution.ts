// The loop in time. Stokes flow has no memory: only the interface has a history.
import { interpolate } from "../../fem/field.js";
import { fieldsOfVector } from "../../fem/layout.js";
import { lagrange, type Space } from "../../fem/space.js";
import { zero } from "../../formula/expression.js";
import type { Cut } from "../../geometry/cut.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import { allCells } from "../../mesh/sets.js";
import {
  type Arrival,
  type Carriage,
  carry,
  departure,
  joinedVelocity,
  nextTime,
  type Track,
  trackOf,
} from "../../methods/carried-interface.js";
import { cutByField } from "../../methods/discrete-level-set.js";
import { standingStill } from "../../methods/extension.js";
import { LevelSetTransport } from "../../methods/level-set-transport.js";
import { redistance } from "../../methods/redistance.js";
import type { Schedule } from "../../methods/schedule.js";
import { normsOverTime } from "../error-norms.js";
import { CaseError } from "../errors.js";
import { sizeAtCut, StageSolver } from "../loops/stage-solver.js";
import { steadyState } from "../loops/steady.js";
import { naming } from "../loops/time-loop.js";
import { bySide } from "../phases.js";
import type { Frame, Metrics, SavedState } from "../problem.js";
import type { Setting } from "../setting.js";
import { twoFluidEquations } from "./equation.js";
import { checkNoTransfer, slidesAlongInflow, volumesAreFixed, Watch } from "./guards.js";
import { driftNames, shapeMetrics } from "./metrics.js";
import { readTwoFluids, type TwoFluids } from "./physics.js";
import { type Progress, restoreTrack, saveTrack } from "./saved-track.js";
import type { TwoFluidCase } from "./schema.js";
import { capillaryStep, crossingRate } from "./step-limits.js";
import { nameOn, velocityShares } from "./terms.js";

/** The flow round one position of the interface. */
interface Flow {
  readonly track: Track;
  readonly cut: Cut;
  readonly frame: Pick<Frame, "unknowns" | "nonzeros" | "snapshot">;
  /** Empty unless they were asked for. */
  readonly metrics: Metrics;
}

/**
 * Above these, the run warns: cells crossed in a step, the share of a volume gained or lost, the
 * growth of the cut cells, and the share of the greatest speed at which a contact line slides.
 */
const warned = { crossing: 2, drift: 0.01, coarsening: 1.3, sliding: 0.05 };
/** How many moments are searched for features that the mesh does not resolve. */
const diagnoses = 40;

function flowSolver(
  setting: Setting<TwoFluidCase>,
  fluids: TwoFluids,
  vectors: Space,
): (arrival: Arrival, isMeasured: boolean) => Flow {
  const equationOn = twoFluidEquations(setting, fluids);
  return (arrival, isMeasured) => {
    const { t, cut, levelSet } = arrival;
    checkNoTransfer(fluids, cut, t);
    const motion = standingStill(cut, "none");
    const stage = motion.at(0, t);
    // A level set has none of the named parts that the interface may have started with.
    const placed = { ...setting, spec: { ...setting.spec, interface: 0 }, motion };
    const solver = setting.context.stopwatch.time(
      "assembly",
      () => new StageSolver(placed, equationOn(placed, levelSet)),
    );
    try {
      const state = steadyState(solver, stage);
      const fields = fieldsOfVector(solver.layout, state);
      const velocities = bySide((side) => fields[nameOn(setting.spec, side, "u")]);
      const velocity = joinedVelocity(vectors, cut, velocities, velocityShares(fluids, cut, t));
      return {
        track: trackOf(arrival, velocity),
        cut,
        frame: solver.frame(stage, state),
        metrics: isMeasured ? solver.metrics(stage, state) : {},
      };
    } finally {
      solver.dispose();
    }
  };
}

function withDrifts({ metrics: before, startingVolume }: Progress, now: Metrics): Metrics {
  const rise = now.isoperimetricRatio - before.isoperimetricRatio;
  return {
    ...now,
    [driftNames.volume]: startingVolume > 0 ? now["inside.volume"] / startingVolume - 1 : 0,
    [driftNames.rise]: Math.max(rise, before[driftNames.rise] ?? -Infinity),
  };
}

/** The longest step that is stable. A longer one is divided, unless that makes too many. */
function stableStep(
  { spec, formulas }: Setting<TwoFluidCase>,
  { step, steps }: Schedule,
  limit: number,
  warn: (message: string) => void,
): number {
  if (limit >= step) return step;
  const count = Math.ceil(step / limit);
  const reason = `surface tension is stable only with steps up to ${Number(limit.toPrecision(3))} on this mesh, as they scale with h·viscosity/surfaceTension`;
  const most = formulas.number(spec.limits.steps, ["limits", "steps"]);
  if (count * steps > most) {
    const excess = `that makes ${(count * steps).toPrecision(3)} steps, above the limit of ${most}`;
    throw new CaseError(["time", "step"], `${reason}; ${excess}: end sooner or raise limits.steps`);
  }
  warn(`time.step ${step} is divided into ${count} parts: ${reason}.`);
  return limit;
}

function checkProgress(
  { spec, motion }: Setting<TwoFluidCase>,
  fluids: TwoFluids,
  watch: Watch,
  { track, metrics, startingVolume, isSealed }: Progress,
  cut: Cut,
): void {
  const [{ t }] = track.levels;
  const smaller = Math.min(
    startingVolume,
    metrics["inside.volume"] + metrics["outside.volume"] - startingVolume,
  );
  const gain = Math.abs(metrics["inside.volume"] - startingVolume);
  if (isSealed && smaller > 0 && gain > warned.drift * smaller) {
    const cure = "refine the mesh or shorten time.step";
    watch.warn("drift", t, `A phase's volume has drifted by more than 1 %: ${cure}.`);
  }
  if (
    !isSealed &&
    slidesAlongInflow(fluids, track.levels[0], cut, warned.sliding * metrics["speed.max"])
  ) {
    const fault = "The flow moves the interface along a boundary through which fluid enters";
    const effect = "The fluids keep entering where they did, which bends the interface there";
    watch.warn("inflow", t, `${fault}. ${effect}: move that boundary away, or close it.`);
  }
  const followed = [spec.mesh.grade ?? []].flat().some(({ where }) => where === undefined);
  if (followed && metrics.h > warned.coarsening * sizeAtCut(motion.at(0, 0).cut)) {
    const cure = "widen mesh.grade, or name the region that it passes with where";
    watch.warn("grade", t, `The interface has left the cells graded for its start: ${cure}.`);
  }
}

export function* carriedFrames(
  setting: Setting<TwoFluidCase>,
  schedule: Schedule,
): Generator<Frame, void> {
  const { spec, context, mesh, shape, cutOptions } = setting;
  const { steps } = schedule;
  const timer = context.stopwatch.time.bind(context.stopwatch);
  const fluids = readTwoFluids(setting);
  const order = Math.max(2, setting.order);
  const scalars = lagrange(allCells(mesh), { order });
  const vectors = lagrange(scalars.cells, { order, components: mesh.dim });
  const flowAt = flowSolver(setting, fluids, vectors);
  const watch = new Watch(context);
  const timeOf = (step: number): number => schedule.timeOf(schedule.levelOfStep(step));

  let progress: Progress;
  let cut: Cut;
  if (context.resume) {
    progress = restoreTrack(context.resume.state, scalars, vectors);
    cut = cutByField(progress.track.levels[0].levelSet, cutOptions);
  } else {
    const start = timer("geometry", () => {
      const exact = cutMesh(mesh, shape?.at(0));
      watch.resolution(exact, 0);
      const distance = redistance(interpolate(scalars, shape?.levelSet ?? zero), exact);
      return departure(0, distance, cutOptions);
    });
    const { track, frame } = naming("At the start", () => flowAt(start, false));
    const metrics = shapeMetrics((cut = start.cut));
    progress = { track, metrics, startingVolume: metrics["inside.volume"], isSealed: true };
    yield { step: 0, steps, clock: { name: "t", value: 0 }, ...frame };
  }

  const transport = new LevelSetTransport(scalars, { timer });
  const volume = spec.time?.conserveVolume ? progress.startingVolume : undefined;
  const carriage: Carriage = { transport, cutOptions, order: schedule.order, volume };

  /** One step, or one part of a step that ends at `end`. */
  function advance(track: Track, end: number): Flow {
    const [{ t, velocity }] = track.levels;
    if (volume !== undefined && !volumesAreFixed(fluids, cut, t)) {
      const reason = "both fluids can enter or leave the mesh, so neither has a volume to conserve";
      throw new CaseError(["time", "conserveVolume"], reason);
    }
    const longest = stableStep(setting, schedule, capillaryStep(fluids, cut, order, t), (message) =>
      watch.warn("division", t, message),
    );
    const next = nextTime(track, schedule.order, end, longest);
    if (crossingRate(cut, velocity) * (next - t) > warned.crossing) {
      const fault = `The interface crosses more than ${warned.crossing} cells in a step`;
      watch.warn("crossing", t, `${fault}, which is inaccurate: shorten time.step.`);
    }
    const arrival = timer("geometry", () => carry(track, next, carriage));
    const flow = flowAt(arrival, next >= end);
    cut = flow.cut;
    return flow;
  }

  try {
    for (let step = (context.resume?.step ?? 0) + 1; step <= steps; step++) {
      const t = timeOf(step);
      const flow = naming(`In step ${step} of ${steps}, before t = ${t}`, () => {
        let reached = advance(progress.track, t);
        while (reached.track.levels[0].t < t) reached = advance(reached.track, t);
        return reached;
      });
      const now = flow.metrics;
      const norms = normsOverTime(progress.metrics, now, schedule.step);
      const metrics = { ...withDrifts(progress, now), ...norms };
      const isSealed = progress.isSealed && volumesAreFixed(fluids, cut, t);
      progress = { ...progress, track: flow.track, metrics, isSealed };
      if (step % Math.ceil(steps / diagnoses) === 0) watch.resolution(cut, t);
      checkProgress(setting, fluids, watch, progress, cut);
      const save = (): SavedState => saveTrack(progress);
      yield { step, steps, clock: { name: "t", value: t }, metrics, ...flow.frame, save };
    }
  } finally {
    transport.dispose();
  }
}
