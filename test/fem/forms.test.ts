import { describe, expect, test } from "vitest";
import { Assembler, patternOf } from "../../src/fem/assembler.js";
import { interpolate } from "../../src/fem/field.js";
import { weakForm } from "../../src/fem/form.js";
import { integrate } from "../../src/fem/integrate.js";
import { pointMeasure } from "../../src/fem/point-measure.js";
import { solve } from "../../src/fem/solve.js";
import { lagrange } from "../../src/fem/space.js";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { formulaShape } from "../../src/geometry/level-sets/formula-shape.js";
import { cellMeasure, facetMeasure, patchMeasure } from "../../src/geometry/measure.js";
import { Scope } from "../../src/formula/scope.js";
import { multiply, zeroMatrix } from "../../src/linalg/sparse.js";
import { maxNorm } from "../../src/linalg/vector.js";
import { boxMesh } from "../../src/mesh/box.js";
import { allCells, boundaryFacets, facetsBetween } from "../../src/mesh/sets.js";
import { seeded, unitBox } from "./helpers.js";

const meshOf = (dim, n) => boxMesh({ box: unitBox(dim), cells: [n, n + 1, n].slice(0, dim) });
const cutOf = (mesh, text) =>
  cutMesh(mesh, formulaShape(new Scope({ dim: mesh.dim }).read(text), mesh.dim)(0));
const interiorFacets = (mesh) => facetsBetween(allCells(mesh), allCells(mesh));

describe.each([2, 3])("in %dD", (dim) => {
  const mesh = meshOf(dim, 2);
  const cells = allCells(mesh);
  const last = "xyz"[dim - 1];

  test.each([1, 2, 3, 4])("order %d holds its polynomials and their derivatives", (order) => {
    const f = `(1 + x - 2*${last} + y/3)^${order}`;
    for (const continuous of [true, false]) {
      const u = interpolate(lagrange(cells, { order, continuous }), f);
      const errors = "e^2 + inner(grad(e), grad(e)) + inner(grad(grad(e)), grad(grad(e)))";
      expect(integrate(cellMeasure(cells), errors, { u, f, e: "u - f" })).toBeLessThan(1e-20);
      const highest = `${"dn(".repeat(order)}u${")".repeat(order)}`;
      const onFacets = `jump(u)^2 + (avg(${highest}) - ${highest.replace("u", "f")})^2`;
      expect(integrate(facetMeasure(interiorFacets(mesh)), onFacets, { u, f })).toBeLessThan(1e-15);
      expect(integrate(patchMeasure(interiorFacets(mesh)), "jump(u)^2", { u })).toBeLessThan(1e-20);
    }
  });

  test("a piecewise constant jumps from the first cell to the second", () => {
    const u = interpolate(lagrange(cells, { order: 0 }), "x < 0.5");
    expect(integrate(facetMeasure(interiorFacets(mesh)), "jump(u)*n.x", { u })).toBeCloseTo(1, 13);
  });

  test("a bubble is nodal, and leaves linear functions as they are", () => {
    const space = lagrange(cells, { order: 1, bubble: true });
    expect(space.size).toBe(mesh.vertexCount + mesh.cellCount);
    const u = interpolate(space, "x - y");
    expect(integrate(cellMeasure(cells), "(u - x + y)^2", { u })).toBeLessThan(1e-28);
  });

  test("a point value is that of the field", () => {
    const u = interpolate(lagrange(cells, { order: 2 }), "x*y");
    const at = (...point) => pointMeasure(cells, point.slice(0, dim));
    expect(integrate(at(0.3, 1, 0.5), "u + grad(u).x", { u })).toBeCloseTo(1.3, 13);
    expect(at(0.3, 1.01, 0.5)).toBeUndefined();
  });

  test("the Jacobian of a nonlinear mixed form on every kind of measure passes a Taylor test", () => {
    const body = cutOf(meshOf(dim, 3), "x^2 + y^2 - 0.6");
    const V = lagrange(body.activeCells, { order: 2, components: dim });
    const Q = lagrange(body.activeCells, { order: 1 });
    const w = interpolate(Q, "1 + x*y");
    const form = weakForm({ u: V, p: Q }, { v: V, q: Q })
      .add(
        body.inside,
        "dot(grad(u)*u, v) + (1 + p^2)*w*inner(sym(grad(u)), grad(v)) - p*div(v) + exp(x*p)*q",
        { w },
      )
      .add(body.inside, "c*(div(u) - w*p)/(1 + x)*q", { w, c: 3 })
      .add(body.boundary, "sin(dot(u, n))*q + dot(dn(u), v)*p/h")
      .add(body.onBoundaryFacets(boundaryFacets(body.mesh)), "p^3*dot(v, n)")
      .add(body.onInteriorFacets(body.ghostFacets), "avg(p)*dot(jump(dn(u)), jump(dn(v)))*h")
      .add(body.ghostPatches, "jump(p^2)*jump(q) + jump(u.x)*avg(q)");
    const assembler = new Assembler(form);
    const random = seeded(dim);
    const vector = () => Float64Array.from({ length: assembler.layout.size }, random);
    const [state, direction, base, change, shifted] = Array.from({ length: 5 }, vector);
    const jacobian = zeroMatrix(assembler.pattern);
    assembler.residual(state, base);
    assembler.jacobian(state, jacobian);
    multiply(jacobian, direction, change);
    const remainder = (step) => {
      assembler.residual(
        state.map((x, i) => x + step * direction[i]),
        shifted,
      );
      return maxNorm(shifted.map((r, i) => r - base[i] - step * change[i]));
    };
    expect(Math.log10(remainder(1e-4) / remainder(1e-5))).toBeCloseTo(2, 2);
  });
});

test("splitting a term into parts changes nothing: the residual is the integral", () => {
  const body = cutOf(meshOf(2, 4), "x + y/2 - 0.9");
  const V = lagrange(body.activeCells, { order: 2 });
  const [u, v, w] = ["x*y", "1 - x^2", "y"].map((text) => interpolate(V, text));
  const text = "(2*(u - x) - w*u)/3*v - dot(grad(u - w), grad(v))/h + u^2*v";
  const residual = new Float64Array(V.size);
  new Assembler(weakForm({ u: V }, { v: V }).add(body.inside, text, { w })).residual(
    u.values,
    residual,
  );
  const tested = residual.reduce((sum, r, i) => sum + r * v.values[i], 0);
  expect(tested).toBeCloseTo(integrate(body.inside, text, { u, v, w }), 13);
});

test("an assembler that follows a moving cut agrees with a fresh one", () => {
  const mesh = meshOf(2, 9);
  const V = lagrange(allCells(mesh), { order: 2 });
  const formAt = (centre, rate) => {
    const body = cutOf(mesh, `hypot(x - ${centre}, y - 0.5) - 0.3`);
    return weakForm({ u: V }, { v: V })
      .add(body.inside, "rate*u*v + dot(grad(u), grad(v))", { rate })
      .add(body.ghostPatches, "jump(u)*jump(v)");
  };
  const pattern = patternOf(formAt(0.3, 1), interiorFacets(mesh));
  const following = new Assembler(formAt(0.3, 1), pattern);
  for (const [centre, rate] of [
    [0.4, 1],
    [0.7, 1],
    [0.6, 5],
  ]) {
    const [expected, actual] = [zeroMatrix(pattern), zeroMatrix(pattern)];
    following.use(formAt(centre, rate));
    following.jacobian(new Float64Array(V.size), actual);
    new Assembler(formAt(centre, rate), pattern).jacobian(new Float64Array(V.size), expected);
    expect(maxNorm(actual.values.map((value, i) => value - expected.values[i]))).toBeLessThan(
      1e-13,
    );
  }
});

test("a nonlinear form is solved by Newton's method", () => {
  const cells = allCells(meshOf(2, 3));
  const V = lagrange(cells, { order: 2 });
  const { u } = solve(
    weakForm({ u: V }, { v: V }).add(cellMeasure(cells), "(u^3 + u - f^3 - f)*v", { f: "1 + x*y" }),
  );
  expect(integrate(cellMeasure(cells), "(u - 1 - x*y)^2", { u })).toBeLessThan(1e-9);
});

describe("a mistake in a form is named", () => {
  const body = cutOf(meshOf(2, 4), "x - 0.4");
  const V = lagrange(body.activeCells, { order: 1 });
  const form = weakForm({ u: V }, { v: V });

  test.each([
    ["inside", "u*v - 1", /needs v as a factor/],
    ["inside", "u*v*v", /exactly once/],
    ["inside", "grad(u)*v", /must be a scalar/],
    ["inside", "dn(u)*v", /needs a normal/],
    ["inside", "t*u*v", /t has no value/],
    ["inside", "u*v + f*v", /unknown name "f".*\nu\*v \+ f\*v\n {6}\^/],
    ["boundary", "jump(u)*v", /needs facets or patches/],
    ["ghostPatches", "u*jump(v)", /write jump\(u\) or avg\(u\)/],
  ])("%s: %s", (measure, text, message) =>
    expect(() => form.add(body[measure], text)).toThrow(message),
  );

  test("a field outside its space", () => {
    expect(() => solve(form.add(body.outside, "u*v"))).toThrow(/space is not defined/);
  });
});
