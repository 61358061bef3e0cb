import { bernoulli } from "./bernoulli/problem.js";
import type { Problem } from "./problem.js";
import { coupledHeat } from "./problems/coupled-heat.js";
import { custom } from "./problems/custom.js";
import { poisson, transport, twoPhasePoisson } from "./problems/diffusion.js";
import { solid, twoPhaseElasticity } from "./problems/elasticity.js";
import { fictitiousHeat } from "./problems/fictitious-heat.js";
import { flowProblem } from "./problems/flow.js";
import { twoPhaseNavierStokes, twoPhaseStokes } from "./problems/two-phase-flow.js";

export type Problems = ReadonlyMap<string, Problem>;

const registered = new Map<string, Problem>([
  ["poisson", poisson],
  ["transport", transport],
  ["stokes", flowProblem("stokes")],
  ["navier-stokes", flowProblem("navier-stokes")],
  ["elasticity", solid],
  ["two-phase-poisson", twoPhasePoisson],
  ["two-phase-elasticity", twoPhaseElasticity],
  ["two-phase-stokes", twoPhaseStokes],
  ["two-phase-navier-stokes", twoPhaseNavierStokes],
  ["coupled-heat", coupledHeat],
  ["fictitious-heat", fictitiousHeat],
  ["custom", custom],
  ["bernoulli", bernoulli],
]);

/** Every problem, by the name that a case gives under `problem`. */
export const problems: Problems = registered;

/** Adds a user's problems for the rest of this process, as the command line does. */
export function addProblems(more: Readonly<Record<string, Problem>>): void {
  for (const [name, problem] of Object.entries(more)) registered.set(name, problem);
}
