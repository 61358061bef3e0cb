import { type Instant, type Physics, stepLength, type Supplement } from "../toolkit.js";

/**
 * The name `extrapolation`: how much the energy of a polynomial can grow where later steps read it,
 * up to δ beyond the boundary. Unless the ghost weight grows likewise, a body that moves a cell per
 * step amplifies the wiggles behind it from step to step. Diffusion damps those shorter than its
 * length in a step, and the bound keeps the matrix well conditioned.
 */
export function extrapolationGrowth(
  { schedule, movement: { speed = 0, isCarried, findsSpeed }, method: { order }, index }: Physics,
  diffusion: string,
): Pick<Supplement, "numbers" | "definitions"> {
  if (!schedule || (speed === 0 && !isCarried && !findsSpeed))
    return { definitions: { extrapolation: "0" } };
  function presentWidth({ regions }: Instant): number {
    const { strip = 0 } = regions[index].extended;
    return strip < Infinity ? (order / 2) * strip : 0;
  }
  return {
    numbers: {
      stripWidth:
        isCarried || findsSpeed || schedule.choice
          ? presentWidth
          : (order / 2) * schedule.order * schedule.step * speed,
      timeStep: stepLength(schedule, (step) => step),
    },
    definitions: {
      extrapolation: `min(1e4, (stripWidth^2/(h^2 + abs(${diffusion})*timeStep))^${order})`,
    },
  };
}
