import { frameOf, type Loop, steadyState, type System } from "../toolkit.js";

/** Solves a model once, without its time derivatives. `cures` gives advice for when Newton's method fails. */
export const steady = (cures: (system: System) => readonly string[] = () => []): Loop => ({
  name: "a steady solve",
  needs: ["a domain at rest"],
  *frames(system, _, near) {
    const solution = steadyState(system, system.domain(), cures(system), near);
    yield { step: 0, steps: 0, metrics: system.metrics(solution), ...frameOf(system, solution) };
  },
});
