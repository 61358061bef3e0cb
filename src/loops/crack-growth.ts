// Grows a crack in steps of one length, each a steady solve on a mesh that is graded to the new tip. The loads
// do not decide whether it grows: as in a test under control of its length, they would be scaled by K_c/K_I.
import {
  formatPoint,
  frameOf,
  type Loop,
  type Metrics,
  type Model,
  steadyState,
  type Stopped,
  System,
} from "../toolkit.js";

type Path = readonly (readonly number[])[];

/** A path, and what else the next step needs to know of the last. */
interface Growth {
  readonly path: Path;
}

export interface CrackGrowth {
  readonly start: Path;
  readonly steps: number;
  modelWith(path: Path): Model;
  /** One more step, or else what the crack has run into. */
  grown(growth: Growth, factors: Metrics): Growth | { name: string; point: readonly number[] };
}

/** A step that has been solved. */
interface Memory {
  readonly reached: Growth;
  readonly factors: Metrics;
}

/** Below this share of both factors' size, K_I closes the crack. */
const closing = -0.01;

function after(
  { steps, grown }: CrackGrowth,
  step: number,
  { reached, factors }: Memory,
): Growth | Stopped {
  const size = Math.hypot(factors.KI, factors.KII);
  if (step >= steps)
    return { reason: "steps", message: `The crack has grown by ${step} steps.`, converged: true };
  if (!(factors.KI > closing * size)) {
    const message = `The loads do not open the crack at step ${step}, so it grows no further.`;
    return { reason: "closed", message, converged: false };
  }
  const next = grown(reached, factors);
  if (!("name" in next)) return next;
  const message = `The crack has run into ${next.name} near ${formatPoint(next.point)}.`;
  return { reason: "arrived", message, converged: true };
}

export const crackGrowth = (growth: CrackGrowth): Loop => ({
  name: "the growth of a crack",
  needs: ["a domain at rest"],
  *frames(first, resume) {
    let step = resume ? resume.step + 1 : 0;
    let next = resume
      ? after(growth, resume.step, resume.state.memory as Memory)
      : { path: growth.start };
    for (; !("reason" in next); step++) {
      const reached: Growth = next;
      const { path } = reached;
      const system = step === 0 ? first : new System(growth.modelWith(path), first.surroundings);
      try {
        const solution = steadyState(system, system.domain());
        const [metrics, frame] = [system.metrics(solution), frameOf(system, solution)];
        const memory: Memory = { reached, factors: { KI: metrics.KI, KII: metrics.KII } };
        next = after(growth, step, memory);
        const stopped = "reason" in next ? next : undefined;
        yield {
          ...frame,
          step,
          steps: stopped ? step : growth.steps,
          clock: { name: "step", value: step },
          metrics,
          stopped,
          stored() {
            const stored = frame.stored?.();
            return stored && { ...stored, crack: path };
          },
          save: () => ({ memory }),
        };
      } finally {
        if (system !== first) system.dispose();
      }
    }
  },
});
