import { describe, expect, test } from "vitest";
import { loadVector } from "../../src/fem/assembler.js";
import { quadratureSites } from "../../src/fem/boundary-sites.js";
import { interpolate } from "../../src/fem/field.js";
import { weakForm } from "../../src/fem/form.js";
import { integrate } from "../../src/fem/integrate.js";
import { pointValues } from "../../src/fem/point-values.js";
import { solve } from "../../src/fem/solve.js";
import { lagrange } from "../../src/fem/space.js";
import { Scope } from "../../src/formula/scope.js";
import { addScaled, dot, norm } from "../../src/linalg/vector.js";
import { boxMesh } from "../../src/mesh/box.js";
import { createMesh } from "../../src/mesh/mesh.js";
import { allCells, boundaryFacets } from "../../src/mesh/sets.js";
import { cutByField } from "../../src/methods/discrete-level-set.js";
import { DescentField } from "../../src/methods/shape/descent-field.js";
import { designsIn } from "../../src/methods/shape/designs.js";
import { misfitCost } from "../../src/problems/bernoulli/misfit.js";
import { extensionOf, stateTerms } from "../../src/problems/bernoulli/state.js";
import { unitCube, unitSquare } from "./helpers.js";

const linear = { method: "linear", order: 8 };

function formOn(mesh, { order = 1, facets = "global", source }) {
  const read = (text) => new Scope({ dim: mesh.dim }).read(text);
  return {
    space: lagrange(allCells(mesh), { order }),
    ghost: { facets, form: "derivative-jump" },
    bindings: {
      source: read(source),
      weight: read("0.1"),
      nitschePenalty: 10 * order ** 2,
      layers: 1,
      t: 0,
    },
  };
}

/** The product's cost, with its derivative along a field. */
function evaluated(derivative, problem) {
  const { dim = 2, cells, hole, flux, potential, field } = problem;
  const mesh = boxMesh((dim === 2 ? unitSquare : unitCube)(Array(dim).fill(cells)));
  const form = formOn(mesh, problem);
  const { space } = form;
  const levelSet = interpolate(space, hole);
  const cut = cutByField(levelSet, linear);
  const sites = quadratureSites(boundaryFacets(mesh), 8);
  const box = cut.onBoundaryFacets(boundaryFacets(mesh));
  const fluxLoad = loadVector(weakForm({ u: space }, { v: space }).add(box, `(${flux})*v`));
  const values = pointValues(space, sites.points, sites.cells).apply(
    interpolate(space, potential).values,
  );
  const observations = { ...sites, weights: sites.weights.map((area) => area * cells), values };
  const misfit = misfitCost(form, fluxLoad, observations, derivative);
  const evaluation = misfit.evaluate({ levelSet, cut, holes: 1 });
  const theta = interpolate(lagrange(allCells(mesh), { order: 1, components: dim }), field);
  const slope = evaluation
    .derivative({ inside: "theta", outside: "theta" })
    .reduce(
      (sum, { measure, text, bindings }) => sum + integrate(measure, text, { ...bindings, theta }),
      0,
    );
  return { mesh, form, misfit, evaluation, theta, slope };
}

/** The cost of the solution of some terms, by the kernel's own solver and integral. */
function costOfTerms({ cells, flux, potential }, { space: everywhere }, cut, active, terms) {
  const space = lagrange(active, { order: everywhere.element.degree });
  const box = cut.onBoundaryFacets(boundaryFacets(cut.mesh));
  const { u } = solve(weakForm({ u: space }, { v: space }).addAll(terms).add(box, `-(${flux})*v`));
  return (cells / 2) * integrate(box, "(u - g)^2", { u, g: interpolate(space, potential) });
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
      const form = formOn(createMesh(mesh.dim, vertices, mesh.cells), problem);
      const cut = cutByField({ space: form.space, values: evaluation.levelSet.values }, linear);
      const extension = extensionOf(form, cut);
      const frozen = { ...form, bindings: { ...form.bindings, h: 1 / problem.cells } };
      return costOfTerms(problem, form, cut, extension.cells, stateTerms(frozen, cut, extension));
    };
    for (const order of taylorOrders(costAt, at)) expect(order).toBeCloseTo(2, 1);
  });

  test("boundary is that of the cost with the corrected boundary value", () => {
    const at = evaluated("boundary", plane);
    const { form, theta, evaluation } = at;
    const { cut } = evaluation;
    const extension = extensionOf(form, cut);
    const [volume, , ghost] = stateTerms(form, cut, extension);
    const costAt = (step) => {
      const bindings = {
        theta,
        step,
        U: "u + step*dot(grad(u), theta)",
        V: "v + step*dot(grad(v), theta)",
      };
      const corrected = { measure: cut.boundary, text: "10/h*U*V - dn(u)*v - dn(v)*U", bindings };
      return costOfTerms(plane, form, cut, extension.cells, [volume, corrected, ghost]);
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

  test("the linearised state predicts the change of the residual, and has its transpose", () => {
    const { form, misfit, evaluation } = evaluated("continuous", { ...plane, cells: 40 });
    const { apply, applyTransposed } = evaluation.linearize();
    const growth = interpolate(form.space, "1 + 3*(x - y)").values;
    const change = apply(growth);
    const { residual } = evaluation;
    expect(dot(applyTransposed(residual), growth) / dot(residual, change)).toBeCloseTo(1, 9);
    const values = evaluation.levelSet.values.map((value, node) => value + 1e-4 * growth[node]);
    const levelSet = { space: form.space, values };
    const miss = misfit.evaluate({
      levelSet,
      cut: cutByField(levelSet, linear),
      holes: 1,
    }).residual;
    addScaled(miss, -1, residual);
    addScaled(miss, -1e-4, change);
    expect(norm(miss) / (1e-4 * norm(change))).toBeLessThan(0.025);
  });
});

test("the descent field has the kink that a load on the boundary asks for", () => {
  // Round a circle of radius R, a unit load on the x component gives R log(c/r) outside, where c is
  // 0.5394 for the unit square, and a constant inside. A huge size removes the mass term.
  const plateau = 0.21 * Math.log(0.5394 / 0.21);
  const [coarse, fine] = [24, 48].map((cells) => {
    const space = lagrange(allCells(boxMesh(unitSquare([cells, cells]))), { order: 1 });
    const designs = { ...designsIn(space, linear), size: 1e6 };
    const design = designs.from(interpolate(space, "0.21 - hypot(x - 0.5, y - 0.5)"));
    const { boundary, outside } = design.cut;
    const derivative = ({ inside }) => [{ measure: boundary, text: `-dot(${inside}, [1, 0])` }];
    const { field, decrease } = new DescentField(designs).at({ ...design, cost: 1, derivative });
    const mean = integrate(outside, "dot(field, [1, 1])", { field }) / integrate(outside, "1");
    return [decrease / (2 * Math.PI * 0.21), mean].map((value) => Math.abs(value / plateau - 1));
  });
  for (const i of [0, 1]) expect(fine[i]).toBeLessThan(Math.min(0.025, coarse[i] / 3));
});
