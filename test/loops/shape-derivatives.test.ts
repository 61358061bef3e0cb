import { describe, expect, test } from "vitest";
import { quadratureSites } from "../../src/fem/boundary-sites.js";
import { pointValues } from "../../src/fem/point-values.js";
import {
  allCells,
  boundaryFacets,
  boxMesh,
  createMesh,
  diffusion,
  freeShape,
  ghostPenalty,
  integrate,
  interpolate,
  lagrange,
  misfit,
  solve,
  weakForm,
} from "../../src/index.js";
import { addScaled, dot, norm } from "../../src/linalg/vector.js";
import { bernoulliDerivatives } from "../../src/loops/optimize/misfit/bernoulli-derivatives.js";
import { DescentField } from "../../src/methods/shape/descent-field.js";
import { holeDesigns } from "../../src/loops/optimize/misfit/designs.js";
import { extendTo } from "../../src/methods/extension/extension.js";
import { cutByField } from "../../src/methods/level-set/discrete-level-set.js";
import { startLevel } from "../../src/model/history.js";
import { systemFor } from "../../src/model/loop.js";
import { steadyState } from "../../src/model/steady-state.js";
import { unitCube, unitSquare } from "../case/helpers.js";

const linear = { method: "linear", order: 8 };

function systemOf(mesh, problem) {
  const { order = 1, facets = "global", hole, source = 0, flux = 0, geometry = linear } = problem;
  const model = {
    mesh,
    domain: hole,
    equation: diffusion({ upwinds: false }),
    physics: { source },
    boundary: { cut: { dirichlet: 0 }, box: { neumann: flux } },
    motion: freeShape,
    method: {
      order,
      geometry,
      nitsche: 10,
      ghostFacets: facets,
      ghostForm: "derivative-jump",
      ghostWeights: { u: 0.1 },
    },
    ...problem.model,
  };
  return systemFor(model, { name: "a test", gives: ["a cost to lower"] });
}

/** The product's cost, with its derivative along a field. */
function evaluated(derivative, problem) {
  const { dim = 2, order = 1, cells, hole, potential, field } = problem;
  const mesh = boxMesh((dim === 2 ? unitSquare : unitCube)(Array(dim).fill(cells)));
  const system = systemOf(mesh, problem);
  const space = lagrange(allCells(mesh), { order });
  const sites = quadratureSites(boundaryFacets(mesh), 8);
  const values = pointValues(space, sites.points, sites.cells).apply(
    interpolate(space, potential).values,
  );
  const observations = { ...sites, weights: sites.weights.map((area) => area * cells), values };
  const cost = misfit(
    observations,
    derivative === "derived" ? undefined : bernoulliDerivatives(derivative),
  )(system);
  function evaluate(levelSet) {
    const domain = system.kinematics.domain({ levelSet: levelSet.values }, startLevel);
    const solution = steadyState(system, domain);
    const design = { levelSet, domain, cut: domain.whole.cut, holes: 1 };
    return cost(design, solution, system.linearize(domain, solution.vector));
  }
  const evaluation = evaluate(interpolate(space, hole));
  const theta = interpolate(lagrange(allCells(mesh), { order: 1, components: dim }), field);
  const slope = evaluation
    .derivative({ inside: "theta", outside: "theta" })
    .reduce(
      (sum, { measure, text, bindings }) => sum + integrate(measure, text, { ...bindings, theta }),
      0,
    );
  return { mesh, space, evaluate, evaluation, theta, slope };
}

/** The state equation written out, with the given terms on the cut, and its cost by the kernel's own solver. */
function costByHand(problem, cut, onCut, bindings) {
  const { cells, order = 1, facets: choice = "global", source, flux, potential } = problem;
  const extension = extendTo(cut.activeCells, cut.interiorCells, choice);
  const space = lagrange(extension.cells, { order });
  const box = cut.onBoundaryFacets(boundaryFacets(cut.mesh));
  const penalty = { form: "derivative-jump", space, unknown: "u", test: "v", weight: "0.1" };
  const form = weakForm({ u: space }, { v: space })
    .add(cut.inside, `dot(grad(u), grad(v)) - (${source})*v`)
    .add(cut.boundary, onCut, bindings)
    .add(box, `-(${flux})*v`)
    .addAll([ghostPenalty(extension.facets, penalty, bindings)]);
  return (
    (cells / 2) * integrate(box, "(u - g)^2", { ...solve(form), g: interpolate(space, potential) })
  );
}

/** The orders of the Taylor remainder between steps that fall by 4. */
function taylorOrders(costAt, { evaluation, slope }) {
  const remainders = [1e-3, 2.5e-4, 6.25e-5].map((t) =>
    Math.abs(costAt(t) - evaluation.cost - t * slope),
  );
  return [0, 1].map((i) => Math.log(remainders[i] / remainders[i + 1]) / Math.log(4));
}

const plane = {
  cells: 12,
  hole: "0.23 - hypot(x - 0.47, 1.2*(y - 0.53))",
  source: "1 + x - 2*y",
  flux: "x - y*y",
  potential: "0.3*x*y",
  field: "16*x*(1 - x)*y*(1 - y)*[sin(5*y + x), cos(7*x)]",
};
const inSpace = {
  ...plane,
  dim: 3,
  cells: 5,
  hole: "0.27 - hypot(x - 0.47, y - 0.53, z - 0.51)",
  field: "64*x*(1 - x)*y*(1 - y)*z*(1 - z)*[sin(5*y + x), cos(7*x), x - z]",
};

describe("the shape derivatives", () => {
  test.each([
    ["all facets", plane],
    ["a band of facets", { ...plane, facets: "band" }],
    ["order 2", { ...plane, order: 2, cells: 8 }],
    ["3D", inSpace],
  ])("discrete is that of the cost on a moved mesh: %s", (_, problem) => {
    const at = evaluated("discrete", problem);
    const { mesh, theta, evaluation } = at;
    const costAt = (t) => {
      const vertices = mesh.vertices.slice();
      mesh.cells.forEach((vertex, place) => {
        for (let axis = 0; axis < mesh.dim; axis++) {
          const shift = theta.values[theta.space.cellNodes[place] * mesh.dim + axis];
          vertices[vertex * mesh.dim + axis] = mesh.vertices[vertex * mesh.dim + axis] + t * shift;
        }
      });
      const space = lagrange(allCells(createMesh(mesh.dim, vertices, mesh.cells)), {
        order: at.space.element.degree,
      });
      const cut = cutByField({ space, values: evaluation.levelSet.values }, linear);
      const frozen = { h: 1 / problem.cells, sigma: 10 * space.element.degree ** 2 };
      return costByHand(problem, cut, "sigma/h*u*v - dn(u)*v - dn(v)*u", frozen);
    };
    for (const order of taylorOrders(costAt, at)) expect(order).toBeCloseTo(2, 1);
  });

  test("boundary is that of the cost with the corrected boundary value", () => {
    const at = evaluated("boundary", plane);
    const { theta, evaluation } = at;
    const costAt = (step) => {
      const bindings = {
        theta,
        step,
        U: "u + step*dot(grad(u), theta)",
        V: "v + step*dot(grad(v), theta)",
      };
      return costByHand(plane, evaluation.cut, "10/h*U*V - dn(u)*v - dn(v)*U", bindings);
    };
    for (const order of taylorOrders(costAt, at)) expect(order).toBeCloseTo(2, 1);
  });

  // u = log(r/R) solves the state for a hole of any radius R, so against the data of the radius 1/4
  // the misfit is log(1/(4R)) on a boundary of length 4. The field moves the circle at unit speed.
  const circles = (cells) => ({
    cells,
    facets: "band",
    hole: "0.18 - hypot(x - 0.5, y - 0.5)",
    source: "0",
    flux: "dot(grad(log(hypot(x - 0.5, y - 0.5))), n)",
    potential: "log(4*hypot(x - 0.5, y - 0.5) + 1e-30)",
    field: "[x - 0.5, y - 0.5]/0.18*(max(0, 0.25 - (x - 0.5)^2 - (y - 0.5)^2)/(0.25 - 0.18^2))^3",
  });

  test("continuous converges at second order to the closed form for concentric circles", () => {
    const errors = [20, 40, 80].map((cells) => {
      const exact = (-4 * cells * Math.log(0.25 / 0.18)) / 0.18;
      return Math.abs(evaluated("continuous", circles(cells)).slope / exact - 1);
    });
    expect(errors[2]).toBeLessThan(4e-3);
    expect(Math.log2(errors[0] / errors[2]) / 2).toBeGreaterThan(1.8);
  });

  test("the derived one agrees with the three written by hand, as the mesh gets finer", () => {
    const gaps = [12, 48].map((cells) => {
      const problem = { ...plane, cells, order: 2, facets: "band", geometry: { method: "curved" } };
      const { slope } = evaluated("derived", problem);
      return ["continuous", "discrete", "boundary"].map((choice) =>
        Math.abs(evaluated(choice, problem).slope / slope - 1),
      );
    });
    gaps[1].forEach((gap, i) => expect(gap).toBeLessThan(Math.min(3e-3, gaps[0][i] / 3)));
  });

  // The hole is moved along x, as the field does. Nitsche's terms jump where the cut changes cells,
  // which the derivative leaves out: it then errs by the discretization's error.
  test.each([
    ["the same equation", 5e-4, {}],
    [
      "convection, which needs the transpose",
      5e-4,
      { physics: { velocity: [3, "-2*x"], source: "x" } },
    ],
    [
      "a nonlinear term and a given flux",
      1e-6,
      {
        boundary: { cut: { neumann: "1 + x*n.y" }, box: { dirichlet: "y" }, left: { neumann: 0 } },
        terms: [{ integral: "u^3*v" }],
      },
    ],
  ])("the derived one is that of the discrete cost: %s", (_, tolerance, model) => {
    const hole = (shift) => `0.05 - (x - ${0.47 + shift})^2 - 1.3*(y - 0.53)^2`;
    const problem = {
      ...plane,
      order: 2,
      cells: 32,
      facets: "band",
      hole: hole(0),
      field: "[1, 0]",
      geometry: { method: "curved", order: 12 },
      model,
    };
    const { space, evaluate, slope } = evaluated("derived", problem);
    const [ahead, behind] = [1e-5, -1e-5].map(
      (shift) => evaluate(interpolate(space, hole(shift))).cost,
    );
    expect(Math.abs((ahead - behind) / 2e-5 / slope - 1)).toBeLessThan(tolerance);
  });

  test.each(["continuous", "derived"])(
    "the linearised state of %s predicts the change of the residual, and has its transpose",
    (choice) => {
      const { space, evaluate, evaluation } = evaluated(choice, {
        ...plane,
        cells: 40,
        order: choice === "derived" ? 2 : 1,
        geometry: choice === "derived" ? {} : linear,
      });
      const { apply, applyTransposed } = evaluation.linearize();
      const growth = interpolate(space, "1 + 3*(x - y)").values;
      const change = apply(growth);
      const { residual } = evaluation;
      expect(dot(applyTransposed(residual), growth) / dot(residual, change)).toBeCloseTo(1, 9);
      const values = evaluation.levelSet.values.map((value, node) => value + 1e-4 * growth[node]);
      const miss = evaluate({ space, values }).residual;
      addScaled(miss, -1, residual);
      addScaled(miss, -1e-4, change);
      expect(norm(miss) / (1e-4 * norm(change))).toBeLessThan(0.025);
    },
  );
});

test("the descent field has the kink that a load on the boundary asks for", () => {
  // Round a circle of radius R, a unit load on the x component gives R log(c/r) outside, where c is
  // 0.5394 for the unit square, and a constant inside. A huge size removes the mass term.
  const plateau = 0.21 * Math.log(0.5394 / 0.21);
  const [coarse, fine] = [24, 48].map((cells) => {
    const hole = "0.21 - hypot(x - 0.5, y - 0.5)";
    const designs = {
      ...holeDesigns(systemOf(boxMesh(unitSquare([cells, cells])), { hole })),
      size: 1e6,
    };
    const design = designs.from(interpolate(designs.space, hole));
    const { boundary, outside } = design.cut;
    const derivative = ({ inside }) => [{ measure: boundary, text: `-dot(${inside}, [1, 0])` }];
    const { field, decrease } = new DescentField(designs).at({ ...design, cost: 1, derivative });
    const mean = integrate(outside, "dot(field, [1, 1])", { field }) / integrate(outside, "1");
    return [decrease / (2 * Math.PI * 0.21), mean].map((value) => Math.abs(value / plateau - 1));
  });
  for (const i of [0, 1]) expect(fine[i]).toBeLessThan(Math.min(0.025, coarse[i] / 3));
});
