import type { Equation } from "../model/equation.js";
import { componentsIn } from "../model/unknowns.js";
import type { RunSize } from "./problem.js";

/** Set so that the guess lies above what an inspection estimates for the shipped cases. */
const bytesPerFill = 20;

/** A run's size as if every cell were active and every field of the highest order. */
export function roughSize({ fields }: Equation, dim: number, k: number, cells: number): RunSize {
  const local = Object.values(fields).filter(({ on }) => on !== "global");
  const order = Math.max(
    k,
    ...local.map(({ order = k }) => (typeof order === "number" ? order : order(k))),
  );
  const count = local.reduce((sum, { components }) => sum + componentsIn(dim, components), 0);
  const components = count === 1 ? 1 : Math.max(dim + 1, count);
  const nodesPerCell = ((order + 1) * (order + 2) * (dim === 2 ? 3 : order + 3)) / 6;
  const nonzeros = cells * (components * nodesPerCell) ** 2;
  // Nested dissection fills in by a factor of log n in 2D, and of the cube root of n in 3D.
  const fill = dim === 2 ? Math.log2(cells) : Math.cbrt(cells);
  return { nonzeros, bytes: bytesPerFill * fill * nonzeros };
}
