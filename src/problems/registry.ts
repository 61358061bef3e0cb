import { bernoulli } from "./bernoulli/problem.js";
import { coupledHeat } from "./coupled-heat/problem.js";
import { custom } from "./custom/problem.js";
import { fictitiousHeat } from "./fictitious-heat/problem.js";
import { flow } from "./flow/problem.js";
import type { Problem } from "./problem.js";
import { poisson, transport } from "./scalar/problems.js";
import { twoPhaseElasticity, twoPhasePoisson } from "./two-phase/problems.js";
import { twoPhaseStokes } from "./two-phase-stokes/problem.js";

/** Every problem, by the name that a case gives under `problem`. */
export const problems: ReadonlyMap<string, Problem> = new Map<string, Problem>([
  ["poisson", poisson],
  ["transport", transport],
  ["stokes", flow],
  ["navier-stokes", flow],
  ["two-phase-poisson", twoPhasePoisson],
  ["two-phase-elasticity", twoPhaseElasticity],
  ["two-phase-stokes", twoPhaseStokes],
  ["coupled-heat", coupledHeat],
  ["fictitious-heat", fictitiousHeat],
  ["custom", custom],
  ["bernoulli", bernoulli],
]);
