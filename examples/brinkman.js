// Brinkman's equations for flow through a porous medium, as a problem of its own:
//
//   node examples/brinkman.js run examples/stirred-bed.yaml
//
// The program has every command of cutfem. Boundary conditions, forces, moving domains, regions,
// checkpoints, studies and reports all follow from what the equation states.
import { defineProblem } from "cutfem";
import { commandLine } from "cutfem/node";

// What resists the flow on the scale of a cell.
const resistance = "(viscosity + drag*h^2)";

/** @type {import("cutfem").Equation} */
const equation = {
  name: "Brinkman flow",
  fields: {
    u: { test: "v", components: "dim", load: "force", ghost: `0.1*layers*${resistance}` },
    p: {
      test: "q",
      order: (k) => k - 1,
      pressure: {},
      zeroMean: "enclosed",
      ghost: `0.1/${resistance}`,
    },
  },
  coefficients: {
    viscosity: { default: 1, must: ["viscosity", "positive"] },
    permeability: { must: ["permeability", "positive"] },
    force: { default: 0, components: "dim" },
  },
  definitions: {
    stress: "2*viscosity*sym(grad(u)) - p*I",
    drag: "viscosity/permeability",
  },
  residual: "dot(diff(u, t) + drag*u - force, v) + inner(stress, grad(v)) - div(u)*q",
  flux: {
    field: "u",
    text: "stress*n",
    coefficient: resistance,
    outflow: "viscosity*dot(n, grad(u))",
  },
};

await commandLine({ brinkman: defineProblem({ equation }) });
