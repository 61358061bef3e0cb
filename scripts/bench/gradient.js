// What a gradient costs beside a solve, for a plate with holes: by numbers, or by its whole shape.
import * as fem from "../../dist/index.js";
import { Analyst } from "../../dist/model/design/analyst.js";
import { levelSetDesigns } from "../../dist/model/design/level-sets.js";
import { parameterDesigns } from "../../dist/model/design/parameters.js";
import { systemFor } from "../../dist/model/loop.js";
import { readQuantity } from "../../dist/model/quantity-formulas.js";
import { freePart } from "../../dist/motions/free-shape.js";

function timed(work) {
  const start = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(start);
  return [result, (user + system) / 1e6];
}

/** Nine holes have three numbers each, and the source has nine. `count` of them are free, or without it the shape. */
export function gradient({ cells, count }) {
  const holes = [...Array(9).keys()];
  const start = Object.fromEntries(
    holes.flatMap((i) => [
      [`r${i}`, 0.08],
      [`a${i}`, 0.2 + 0.3 * (i % 3)],
      [`b${i}`, 0.2 + 0.3 * Math.floor(i / 3)],
      [`f${i}`, 1],
    ]),
  );
  const names = Object.keys(start).slice(0, count ?? 0);
  const box = [0, 1].map(() => [0, 1]);
  const mesh = fem.boxMesh({ box, cells: [cells, cells] });
  const modelAt = (parameters) => ({
    mesh,
    let: { ...start, ...parameters },
    parameters,
    parametersOfShapes: parameters,
    domain: { intersect: holes.map((i) => `r${i} - hypot(x - a${i}, y - b${i})`) },
    equation: fem.diffusion(),
    physics: { source: holes.map((i) => `f${i}*x^${i % 3}*y^${Math.floor(i / 3)}`).join(" + ") },
    boundary: { cut: { dirichlet: 0 } },
    motion: count ? fem.fixed : freePart(),
    outputs: [fem.functionals({ J: { integral: "u^2" } })],
  });
  const first = modelAt(Object.fromEntries(names.map((name) => [name, start[name]])));
  const system = systemFor(first, { name: "a gradient", gives: ["a cost to lower"] });
  const options = { goals: [{ quantity: readQuantity("J", ["J"], []), path: [] }] };
  const parameters = names.map((name) => ({
    name,
    metric: name,
    reach: name[0] === "f" ? "terms" : "shapes",
  }));
  const designs = count
    ? parameterDesigns(system, { parameters, modelAt }, options)
    : levelSetDesigns(system, {}, options);
  const analyst = new Analyst(options);
  const rounds = [0, 1, 2, 3, 4].map((round) => {
    const design = designs.start.map((value) => value + 1e-3 * round);
    const [analysis, solve] = timed(() => analyst.analyse(designs.place(design)));
    const [, total] = timed(() =>
      designs.stepFor(designs.gradients(design, analysis)[0], analysis),
    );
    return { unknowns: analysis.solution.vector.length, solve, total, ratio: total / solve };
  });
  return rounds.slice(2).toSorted((a, b) => a.ratio - b.ratio)[1];
}
