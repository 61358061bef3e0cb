import { describe, expect, it } from "vitest";
import { interpolate } from "../../src/fem/field.js";
import { integrate } from "../../src/fem/integrate.js";
import { lagrange } from "../../src/fem/space.js";
import { cut } from "../../src/library/geometry.js";
import { cellMeasure } from "../../src/geometry/measure.js";
import { boxMesh } from "../../src/mesh/box.js";
import { allCells } from "../../src/mesh/sets.js";
import { cutByField, distortion } from "../../src/methods/level-set/discrete-level-set.js";
import { LevelSetTransport } from "../../src/methods/level-set/transport.js";
import { redistance } from "../../src/methods/level-set/redistance.js";

function field(formula, cells, order, dim = 2, size = 1) {
  const mesh = boxMesh({ box: Array(dim).fill([0, size]), cells: Array(dim).fill(cells) });
  return interpolate(lagrange(allCells(mesh), { order }), formula);
}

/** The root mean square distance of a contour from that of another level set. */
function miss(levelSet, other) {
  const { boundary } = cutByField(levelSet);
  const squares = integrate(boundary, "(other/norm(grad(other)))^2", { other });
  return Math.sqrt(squares / integrate(boundary, "1"));
}

const volume = (levelSet) => integrate(cutByField(levelSet).inside, "1");
const twenty = (levelSet) => Array.from({ length: 20 }).reduce((f) => redistance(f), levelSet);
const skewDisc = "((x - 0.51)^2 + (y - 0.48)^2 - 0.09)*exp(2*x)";

describe("redistancing", () => {
  it.each([
    [1, 1.7],
    [2, 2.5],
  ])("twenty times moves a contour of order %i at order %f or better", (order, rate) => {
    const drift = (cells) => {
      const start = field(skewDisc, cells, order);
      return miss(twenty(start), start);
    };
    expect(Math.log2(drift(10) / drift(20))).toBeGreaterThan(rate);
  });

  it.each([1, 2])("keeps a rod two cells wide at order %i", (order) => {
    const [along, across] = ["0.8*(x - 0.5) + 0.6*(y - 0.51)", "0.6*(x - 0.5) - 0.8*(y - 0.51)"];
    const rod = field(`max(abs(${along}) - 0.3, 0)^2 + (${across})^2 - 1/16^2`, 16, order);
    expect(Math.abs(volume(twenty(rod)) / volume(rod) - 1)).toBeLessThan(order > 1 ? 1e-3 : 1e-2);
  });

  it("gives the distance to an exact contour, in any unit of length", () => {
    for (const size of [1, 1000]) {
      const formula = `(x/${size} - 0.51)^2 + (y/${size} - 0.48)^2 - 0.09`;
      const start = field(`(${formula})*exp(2*x/${size})`, 16, 2, 2, size);
      const exact = cut(start.space.mesh, formula);
      const distance = redistance(start, exact);
      const error = `(distance/${size} - hypot(x/${size} - 0.51, y/${size} - 0.48) + 0.3)^2`;
      expect(Math.sqrt(integrate(exact.outside, error, { distance })) / size).toBeLessThan(5e-5);
      expect(distortion(distance, exact)).toBeLessThan(1.01);
    }
  });

  it.each([
    ["0.6*x + 0.8*y - 0.63", 2],
    ["x - 0.5", 2],
    ["(x + 2*y + 2*z)/3 - 0.8", 3],
  ])("is exact near the plane %s", (plane, dim) => {
    const start = field(`3*(${plane})`, 4, 2, dim);
    expect(distortion(start, cutByField(start))).toBeCloseTo(3, 10);
    const distance = redistance(start);
    const band = cellMeasure(cutByField(start).cutCells);
    expect(integrate(band, `(distance - (${plane}))^2`, { distance })).toBeLessThan(1e-20);
  });

  it("keeps a ball's volume", () => {
    const ball = field("((x - 0.51)^2 + (y - 0.48)^2 + (z - 0.5)^2 - 0.1)*exp(x)", 5, 1, 3);
    expect(volume(redistance(ball)) / volume(ball)).toBeCloseTo(1, 2);
  });

  it("leaves a level set with no contour alone", () => {
    const positive = field("1 + x", 2, 1);
    expect(redistance(positive)).toBe(positive);
  });
});

describe("level-set transport", () => {
  function advanced(start, velocity, duration, steps, options) {
    const transport = new LevelSetTransport(start.space, options);
    const end = transport.advance(start, velocity, duration, steps);
    transport.dispose();
    return end;
  }

  const swirl = "[0.5 - y, x - 0.5]";
  const blob = (x, y) => `0.5 - exp(-25*((x - ${x})^2 + (y - ${y})^2))`;
  const turned = blob(0.5 + 0.15 * Math.cos(1), 0.5 + 0.15 * Math.sin(1));
  const error = (cells, order, steps) =>
    miss(advanced(field(blob(0.65, 0.5), cells, order), swirl, 1, steps), turned);

  it.each([
    [1, 1.8],
    [2, 2.5],
  ])("converges in space with elements of order %i", (order, rate) => {
    expect(Math.log2(error(8, order, 24) / error(16, order, 24))).toBeGreaterThan(rate);
  });

  it("is of second order in time", () => {
    const start = field(blob(0.65, 0.5), 10, 2);
    const [coarse, middle, fine] = [8, 16, 32].map((steps) => advanced(start, swirl, 1, steps));
    expect(Math.log2(miss(coarse, middle) / miss(middle, fine))).toBeCloseTo(2, 1);
  });

  it("takes a velocity field and a fixed penalty in three dimensions", () => {
    const start = field("x - 0.4", 3, 2, 3);
    const velocities = lagrange(start.space.cells, { order: 2, components: 3 });
    // Nothing enters the cube, and a point of this flow has x/(1 − x) growing like exp(t).
    const velocity = interpolate(velocities, "[x*(1 - x), 0, 0]");
    const end = advanced(start, velocity, 0.5, 5, { penalty: 0.01 });
    expect(volume(end)).toBeCloseTo(1 / (1 + 1.5 * Math.exp(-0.5)), 3);
  });

  it("lets in what was on the inflow boundary", () => {
    const end = advanced(field("y - 0.4 - 0.2*x^2", 8, 2), "[1, 0]", 3, 30);
    expect(miss(end, "y - 0.4")).toBeLessThan(1e-3);
  });
});
