// Levenberg–Marquardt steps in the boundary's normal displacement w. Each makes
// ‖r + A w‖²/‖r‖² + ‖w‖²/reach² least, in the H¹ norm of w's extension, so a long step must remove
// much of the residual. What the data hardly see would keep every wrinkle and crack of earlier
// shapes. A long step therefore starts from a smoothed shape, and w undoes what the data see of that.
import {
  addScaled,
  dot,
  maxNorm,
  normalExtension,
  smallestSize,
  Smoother,
} from "../../../toolkit.js";
import type { DeadEnd, Design, LeastSquares, Optimizer } from "./cost.js";
import { dampedSteps } from "./damped-steps.js";
import { type Designs, isVanishing } from "./designs.js";

/** In units of the mesh's size. The longest step is also the length over which shapes are smoothed. */
const longest = { radius: 1, step: 0.05 };
/** In cell sizes. Redistancing moves the contour a little, which would drown a shorter step. */
const shortStep = 0.25;
/** Smoothing must leave this share of the decrease that the step predicts without it. */
const keptDecrease = 0.8;
const mostRejections = 6;
/** It has stalled after this many steps in a row that each remove less than this share of the cost. */
const stall = { steps: 3, gain: 0.01 };

interface Proposal {
  /** Of the level set, at its nodes. */
  readonly update: Float64Array;
  /** Of the residual, by the linear model. */
  readonly change: Float64Array;
  /** The greatest normal displacement. */
  readonly length: number;
  /** The share of the smoothing that it includes. */
  readonly smoothing: number;
}

/** `defect` is added to the model's residual: what a trial has shown the model to miss. */
type LinearModel = (radius: number, smoothing: number, defect?: Float64Array) => Proposal;

const predictedDecrease = ({ residual }: LeastSquares, { change }: Proposal): number =>
  -dot(residual, change) - dot(change, change) / 2;

export class GaussNewton<Evaluated extends LeastSquares> implements Optimizer<Evaluated> {
  /** The trust radius, and the number of slow steps in a row. */
  readonly memory = Float64Array.of(longest.radius, 0);
  private readonly metric: Smoother;
  private readonly smoother: Smoother;

  constructor(private readonly designs: Designs) {
    this.metric = new Smoother(designs, designs.size);
    this.smoother = new Smoother(designs, longest.step * designs.size);
  }

  step(current: Evaluated, evaluate: (design: Design) => Evaluated): Evaluated | DeadEnd {
    const { designs, memory } = this;
    const { cost, residual, cut } = current;
    const deadEnd = isVanishing(current) ? "vanished" : "stalled";
    const [trustRadius, slowSteps] = memory;
    if (slowSteps >= stall.steps) return deadEnd;
    let radius = trustRadius;
    const model = designs.timer("solve", () => this.modelAt(current, radius));
    const limit = longest.step * designs.size;
    const short = shortStep * smallestSize(cut.cutCells);
    const tryOut = ({ update, length, smoothing }: Proposal): Evaluated | undefined => {
      const values = current.levelSet.values.map((value, node) => value + update[node]);
      let design = designs.from({ space: designs.space, values });
      if (design && (smoothing > 0 || length > short))
        design = designs.from(designs.redistance(design.levelSet, design.cut));
      return design && evaluate(design);
    };

    for (let rejections = 0; rejections < mostRejections; rejections++, radius /= 4) {
      let plain = model(radius, 0);
      while (plain.length > limit) plain = model((radius *= 0.8), 0);
      let proposal = plain;
      for (let depth = plain.length; depth > short && proposal === plain; depth /= 2) {
        const smoothed = model(radius, depth / limit);
        if (predictedDecrease(current, smoothed) > keptDecrease * predictedDecrease(current, plain))
          proposal = smoothed;
      }
      const predicted = predictedDecrease(current, proposal);
      if (!(predicted > 0)) break;
      let trial = tryOut(proposal);
      if (trial && trial.cost >= cost) {
        // A long step in a faint mode disturbs the strong ones at second order. The same matrix can
        // take that back, since the trial has shown by how much the model was off.
        const defect = trial.residual.map((value, i) => value - residual[i] - proposal.change[i]);
        const corrected = model(radius, proposal.smoothing, defect);
        trial = corrected.length <= 2 * limit ? tryOut(corrected) : undefined;
      }
      if (!trial || !(trial.cost < cost)) continue;
      const agreement = (cost - trial.cost) / predicted;
      const growth = agreement > 0.75 ? 3 : agreement > 0.25 ? 1 : 0.5;
      const isSlow = trial.cost > (1 - stall.gain) * cost;
      memory.set([Math.min(longest.radius, radius * growth), isSlow ? slowSteps + 1 : 0]);
      return trial;
    }
    return deadEnd;
  }

  dispose(): void {
    this.metric.dispose();
    this.smoother.dispose();
  }

  /** Does all the solves with the design's factors, so that trials may then replace them. */
  private modelAt(current: Evaluated, largestRadius: number): LinearModel {
    const { size, timer, space } = this.designs;
    const damping = (radius: number): number =>
      (2 * current.cost) / (radius ** 2 * size ** space.mesh.dim);
    const linearization = current.linearize();
    const drift = this.smoother.diffusion(current.levelSet);
    const driftChange = linearization.apply(drift);
    const stepFor = dampedSteps(
      linearization,
      (load) => this.metric.solve(load),
      current.residual,
      damping(largestRadius),
    );
    const extension = timer("geometry", () => normalExtension(space, current.cut));
    return (radius, smoothing, defect) =>
      timer("solve", () => {
        const residual = current.residual.slice();
        addScaled(residual, smoothing, driftChange);
        if (defect) addScaled(residual, 1, defect);
        const { displacement, change } = stepFor(residual, damping(radius));
        const update = extension.apply(displacement);
        const length = maxNorm(update);
        addScaled(update, smoothing, drift);
        addScaled(change, smoothing, driftChange);
        return { update, change, length, smoothing };
      });
  }
}
