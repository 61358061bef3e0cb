// Gives each iterate of a descent the mesh that it needs, and no finer one. Either the cost's error stays
// below a share of what the last step gained (Morin, Nochetto, Pauletti and Verani, "AFEM for shape
// optimization"), or the error of the slope stays below the slope itself (Giacomini, "An equilibrated
// fluxes approach to the certified descent algorithm for shape optimization").
import {
  adaptedMesh,
  type AdaptedMesh,
  type AnalystOptions,
  type DesignOptions,
  type DesignSpace,
  type Heading,
  MeshError,
  type Metrics,
  type Model,
  type Quantity,
  type Remesher,
  type Remeshing,
  type Standing,
  type Stopped,
  type System,
  type Verdict,
} from "../../toolkit.js";
import { modelOn, nextMesh, orderOf, withMesh } from "./cycle.js";
import { DesignErrors, lagrangianOf } from "./design-errors.js";
import { enriched } from "./enriched.js";
import { estimateOf } from "./estimate.js";
import { type Limits, mostDoubt, mostUnknowns } from "./stopping.js";

export interface DescentOptions extends Partial<Limits> {
  /** By default the cost, with its constraints. */
  readonly goal?: Quantity;
  /** Whether each step must be known to go downhill. The tolerance is then that of the slope, and ends the run. */
  readonly certifies?: boolean;
}

interface Memory {
  readonly forest: Int32Array;
  readonly cycles: number;
  /** Of the first iterate, and of the last on the present mesh. */
  readonly costs?: readonly [number, number];
  /** The greatest size of the slope. */
  readonly steepest: number;
  /** What the last coarsening changed the cost by. It also moves a free shape a little, which no estimate sees. */
  readonly harm?: number;
}

/** The share of a step's gain that the error may have: the paper's ½ − θ(1 + θ) at θ = 0.2. */
const gamma = 0.26;
/** The default tolerances: of the cost's size, or of its whole fall; and of the first slopes. */
const shares = { cost: 1e-5, slope: 1e-6 };
/** A new mesh aims at this share of what is allowed, so that it lasts some steps. */
const margin = 0.4;
/** A coarser mesh is taken if it keeps less than this share of the added cells. */
const saving = 0.6;
/** No mesh is coarsened within this factor of the least error. */
const endgame = 30;
/** The most meshes for one iterate. */
const patience = 12;
/** The richer elements' slope has an error too. */
const safety = 1.25;

/** Those at which the descent may only lack a finer mesh. */
const isOpen = ({ reason }: Stopped): boolean =>
  ["stationary", "resolved", "stalled"].includes(reason);

const short = (value: number): string => value.toExponential(1);

class DescentMesh implements Remesher {
  private memory: Memory;
  private adapted: AdaptedMesh;
  private errors?: DesignErrors;
  /** Of the iterate under review: the meshes that it has had, and the error that it may have. */
  private turn = { step: -1, meshes: 0, allowed: 0 };
  /** The cost on a mesh that has just been coarsened. */
  private costBefore?: number;

  constructor(
    private readonly options: DescentOptions,
    private readonly first: System,
    private readonly reading: AnalystOptions,
    private readonly designsOf: (options: DesignOptions) => DesignSpace,
    saved?: Memory,
  ) {
    enriched(first);
    this.adapted = adaptedMesh(first.model.mesh, saved?.forest);
    this.memory = saved ?? { forest: this.adapted.forest, cycles: 0, steepest: 0 };
  }

  get remodel(): Remesher["remodel"] {
    const { adapted } = this;
    return (model) => modelOn(model, adapted);
  }

  save(): Memory {
    return this.memory;
  }

  dispose(): void {
    this.errors?.dispose();
    this.errors = undefined;
  }

  review(own: Standing): Verdict | undefined {
    const { first, reading, remodel: onMesh, options } = this;
    const remodel = (model: Model): Model => enriched(first, onMesh(model));
    const errors = (this.errors ??= new DesignErrors(this.designsOf, { ...reading, remodel }));
    if (own.step !== this.turn.step) this.turn = { step: own.step, meshes: 0, allowed: NaN };
    const heading = own.heading?.();
    const goal = options.goal ?? lagrangianOf(reading.goals, own.analysis, heading);
    const { unknowns } = own.analysis.system.size(own.analysis.domain);
    const found =
      options.certifies && heading
        ? this.certified(own, errors, goal, heading, unknowns)
        : this.balanced(own, errors, goal, heading, unknowns);
    if (!found) return undefined;
    const [{ adapted, memory }, [cost]] = [this, own.analysis.values];
    this.memory = { ...memory, costs: [memory.costs?.[0] ?? cost, cost] };
    return {
      stopped: found.stopped,
      metrics: { ...found.metrics, cycles: memory.cycles, unknowns },
      withMesh: (frame, analysis) => withMesh(frame, analysis, adapted),
    };
  }

  /** The error of the cost that is always allowed, unless a tolerance is given. */
  private leastError({ analysis }: Standing): number {
    const [cost] = analysis.values;
    const [start] = this.memory.costs ?? [cost];
    return shares.cost * Math.max(Math.abs(cost), Math.abs(start - cost));
  }

  /** The key that keeps the mesh from being refined, if one does. */
  private limit(unknowns: number): string | undefined {
    const { cycles = Infinity, unknowns: most = mostUnknowns(this.adapted.mesh.dim) } =
      this.options;
    if (this.memory.cycles >= cycles) return "adapt.cycles";
    return unknowns >= 0.7 * most ? "adapt.unknowns" : undefined;
  }

  /** Takes the mesh on which an error should fall by a factor, or may rise, if that is worth it. Says whether it has. */
  private change(shares: Float64Array, reduction: number, unknowns: number): boolean {
    const { first, options, adapted } = this;
    const { unknowns: most = mostUnknowns(adapted.mesh.dim), cells } = options;
    const growth = Math.min(2, (0.85 * most) / unknowns);
    const order = orderOf(first) - Number(options.certifies ?? false);
    let next: AdaptedMesh;
    try {
      const aim = { order, reduction, growth };
      next = first.setup.timer("geometry", () => nextMesh(adapted, shares, aim, cells));
    } catch (error) {
      if (error instanceof MeshError) return false;
      throw error;
    }
    const count = ({ leaves }: AdaptedMesh): number => leaves.length;
    const added = (mesh: AdaptedMesh): number =>
      count(mesh) - (adapted.coarse.original ?? adapted.coarse).cellCount;
    if (reduction <= 1 && added(next) >= saving * added(adapted)) return false;
    this.dispose();
    this.adapted = next;
    this.memory = { ...this.memory, forest: next.forest, cycles: this.memory.cycles + 1 };
    this.turn.meshes++;
    return true;
  }

  private balanced(
    own: Standing,
    errors: DesignErrors,
    goal: Quantity,
    heading: Heading | undefined,
    unknowns: number,
  ): { metrics: Metrics; stopped?: Stopped } | undefined {
    const { analysis, stopped } = own;
    const { estimate, correction, shares: parts } = estimateOf(analysis, errors.ofValue(goal, own));
    const [{ turn }, [cost]] = [this, analysis.values];
    const [last, least] = [
      this.memory.costs?.[1] ?? NaN,
      this.options.tolerance ?? this.leastError(own),
    ];
    // The first step has only its promise to go by, on a mesh that may not even show the shape.
    const promise = heading?.isFeasible ? heading.change / mostDoubt : estimate / gamma;
    const gain = Math.abs(own.step > 0 ? last - cost : promise);
    // A step that has failed has gained nothing.
    if (turn.meshes === 0) turn.allowed = Math.max(least, gamma * gain || estimate / 4);
    if (stopped && isOpen(stopped))
      turn.allowed = Math.max(least, Math.min(turn.allowed, estimate / 10));
    const limit = this.limit(unknowns);
    const isWithin = estimate <= turn.allowed;
    if (this.costBefore !== undefined)
      this.memory = { ...this.memory, harm: Math.abs(cost - this.costBefore) };
    // Near its end a descent would only have to win back what a coarser mesh loses.
    const isEarly = !stopped && turn.allowed > Math.max(endgame * least, this.memory.harm ?? 0);
    const mayChange = isWithin
      ? turn.meshes === 0 && isEarly && this.memory.cycles > 0 && limit !== "adapt.cycles"
      : !limit && turn.meshes < patience;
    const needed = Math.max(1 / 16, estimate / (margin * turn.allowed));
    const reduction = isWithin ? Math.min(1, needed) : needed;
    const hasChanged = mayChange && this.change(parts, reduction, unknowns);
    this.costBefore = hasChanged && isWithin ? cost : undefined;
    if (hasChanged) return undefined;

    const metrics = { estimate, correction, tolerance: turn.allowed };
    if (!stopped) return { metrics };
    const message = `${stopped.message} The error of the cost on this mesh is estimated at ${short(estimate)}`;
    if (isWithin) return { metrics, stopped: { ...stopped, message: `${message}.` } };
    const cure = limit ? `raise ${limit}` : "the mesh could not be refined far enough";
    const missed = `${message}, above the ${short(turn.allowed)} that the descent needs: ${cure}.`;
    return { metrics, stopped: { ...stopped, converged: false, message: missed } };
  }

  private certified(
    own: Standing,
    errors: DesignErrors,
    goal: Quantity,
    heading: Heading,
    unknowns: number,
  ): { metrics: Metrics; stopped?: Stopped } | undefined {
    const { slope, change, isFeasible } = heading;
    const found = errors.ofChange(goal, own, heading);
    // The step is scaled to have the slope of the steepest descent.
    const correction = (found.correction * slope) / change || 0;
    const estimate = safety * Math.abs(correction);
    // On a coarse mesh the heading may be noise, along which even the true slope is small.
    const size = Math.max(estimate - slope, -found.slope);
    const steepest = Math.max(this.memory.steepest, -found.slope);
    const { tolerance = shares.slope * steepest } = this.options;
    // A small slope that has not fallen is that of a plateau, not of a minimum.
    const isRising = -found.slope > steepest / 4;
    const isIdle =
      this.options.tolerance === undefined &&
      -found.slope <= 4 * (estimate - slope) &&
      safety * Math.abs(found.correction) - change <= 0.1 * this.leastError(own);
    const isFlat = isIdle || size <= (isRising ? 0.01 : 1) * tolerance;
    const limit = this.limit(unknowns);
    const isCertain = isFlat || estimate < -slope;
    if (!isCertain && !limit && this.turn.meshes < patience) {
      const { shares: parts } = estimateOf(own.analysis, found.parts());
      const reduction = estimate / (margin * Math.max(-slope, isRising ? 0 : tolerance / 2));
      if (this.change(parts, Math.max(2, reduction), unknowns)) return undefined;
    }
    this.memory = { ...this.memory, steepest };

    const metrics = { slope, estimate, correction };
    const state = `the cost is ${Number(own.analysis.values[0].toPrecision(6))} after ${own.step} iterations, and the slope ${short(slope)} has an estimated error of ${short(estimate)}`;
    if (isFlat && isFeasible) {
      const message = `Converged: ${state}${isIdle ? "" : `, which together are within ${short(tolerance)}`}.`;
      return { metrics, stopped: { reason: "tolerance", converged: true, message } };
    }
    if (isCertain) return { metrics };
    const cure = limit ? `Raise ${limit}` : "The mesh could not be refined far enough";
    const message = `Not converged: no further step can be certified, since ${state}. ${cure}.`;
    return { metrics, stopped: { reason: "uncertified", converged: false, message } };
  }
}

export const adaptiveDescent = (options: DescentOptions): Remeshing => ({
  metrics: ["estimate", "correction", "cycles", options.certifies ? "slope" : "tolerance"],
  start: (first, reading, designsOf, memory) =>
    new DescentMesh(options, first, reading, designsOf, memory as Memory | undefined),
});
