import { constant } from "../formula/expression.js";
import { product } from "../mesh/grid.js";
import { coarseMesh, finalMesh } from "../problems/background.js";
import { CaseFormulas } from "../problems/formulas.js";
import type { DiscreteCase } from "../problems/keys.js";
import type { InputFiles } from "../problems/problem.js";
import { readShape, shapeKey } from "../problems/shapes.js";
import { isMap, valueAt } from "./data.js";
import { timeConstant } from "./resolve.js";

export interface Size {
  readonly nonzeros: number;
  readonly bytes: number;
}

const scalarProblems = [
  "poisson",
  "transport",
  "two-phase-poisson",
  "fictitious-heat",
  "bernoulli",
];

/** Set so that the guess lies above what `inspectCase` estimates for the shipped cases. */
const bytesPerFill = 20;

/** The background mesh's cells, counted without refining it. */
function cellsOf(spec: DiscreteCase, files: InputFiles): { cells: number; formulas: CaseFormulas } {
  const coarse = coarseMesh(spec, files);
  const formulas = new CaseFormulas(spec.let, coarse.dim);
  const key = shapeKey(spec);
  const shape = spec.mesh.grade && spec[key] ? readShape(spec[key], [key], formulas) : undefined;
  const unrefined = { ...spec, mesh: { ...spec.mesh, refine: 0 } };
  const graded = finalMesh(unrefined, coarse, formulas, shape, timeConstant(spec, "end") ?? 0);
  const refinements = formulas.number(spec.mesh.refine, ["mesh", "refine"]);
  return { cells: graded.cellCount * 2 ** (coarse.dim * refinements), formulas };
}

/** The cells of the mesh on which a shape problem computes its data, if it does. */
function dataCellsOf(spec: DiscreteCase, formulas: CaseFormulas): number {
  const path = ["data", "dirichlet", "cells"];
  const given = valueAt(spec, path) as number | string | (number | string)[] | undefined;
  if (given === undefined) return 0;
  const counts = Array.isArray(given) ? given : new Array<typeof given>(formulas.dim).fill(given);
  const cubes = product(counts.map((count) => formulas.number(count, path)));
  return cubes * (formulas.dim === 2 ? 2 : 6);
}

/**
 * A generous guess at a run's size from its mesh alone, as if every cell were active and every
 * field of the highest order. Inspecting a steady case can take as long as solving it; this does not.
 */
export function roughSize(spec: DiscreteCase, files: InputFiles): Size {
  const { cells: own, formulas } = cellsOf(spec, files);
  const cells = Math.max(own, dataCellsOf(spec, formulas));
  const { dim } = formulas;
  const named = valueAt(spec, ["spaces"]);
  const spaces = isMap(named) ? Object.values(named) : [];
  const k = formulas.number(spec.element.order, ["element", "order"]);
  const names = { symbols: new Map([["k", constant(k)]]) };
  const orders = spaces.map((space) =>
    formulas.number((valueAt(space, ["order"]) ?? k) as number | string, ["spaces"], {}, names),
  );
  const order = Math.max(k, ...orders);
  const components = scalarProblems.includes(spec.problem) ? 1 : Math.max(dim + 1, spaces.length);
  const nodesPerCell = ((order + 1) * (order + 2) * (dim === 2 ? 3 : order + 3)) / 6;
  const nonzeros = cells * (components * nodesPerCell) ** 2;
  // Nested dissection fills in by a factor of log n in 2D, and of the cube root of n in 3D.
  const fill = dim === 2 ? Math.log2(cells) : Math.cbrt(cells);
  return { nonzeros, bytes: bytesPerFill * fill * nonzeros };
}
