// The normal of a cut's boundary away from the points of its rule, from the level sets that carry it.
import { cellJacobian, cellSize, invert } from "../mesh/cell-map.js";
import type { Mesh } from "../mesh/mesh.js";
import { GeometryError } from "./errors.js";
import type { LevelSet } from "./level-sets/level-set.js";
import type { Measure } from "./measure.js";
import { addScaled, CellFrame, dot, newVector, norm, scaled, type Vector } from "./simplex.js";

/** Takes a position relative to a cell's first vertex, and gives φ/|∇φ| and ∇φ/|∇φ| there. */
export type LocalLevelSet = (offset: Vector) => { distance: number; normal: Vector };

export function localLevelSet(levelSet: LevelSet, mesh: Mesh, cell: number): LocalLevelSet {
  const { dim } = mesh;
  const [own, inverse] = [levelSet.onCell(new CellFrame(mesh, cell)), new Array<number>(9).fill(0)];
  cellJacobian(mesh, cell, inverse);
  invert(dim, [...inverse], inverse);
  return (offset) => {
    const [at, gradient] = [[1, -0, -0, -0], newVector()];
    for (let i = 0; i < dim; i++) {
      for (let j = 0; j < dim; j++) at[i + 1] += inverse[i * dim + j] * offset[j];
      at[0] -= at[i + 1];
    }
    const value = own.evaluate(at, gradient);
    const slope = norm(gradient);
    return { distance: value / slope, normal: scaled(gradient, 1 / slope) };
  };
}

/** Of some level sets, the one whose zero set is nearest to a point. */
export function nearestOf(all: readonly LocalLevelSet[], offset: Vector): LocalLevelSet {
  if (all.length === 1) return all[0];
  const gaps = all.map((each) => Math.abs(each(offset).distance) || 0);
  return all[gaps.indexOf(Math.min(...gaps))];
}

export const vectorAt = (values: ArrayLike<number>, dim: number, index: number): Vector => [
  values[index * dim],
  values[index * dim + 1],
  dim > 2 ? values[index * dim + 2] : 0,
];

/** Differences of a higher order would be mostly round-off. */
const highestOrder = 3;

/** The normal's tangential derivatives of some order, by central differences. */
function differences(
  own: LocalLevelSet,
  at: Vector,
  dim: number,
  order: number,
  step: number,
): number[] {
  const { normal } = own(at);
  if (order === 0) return normal.slice(0, dim);
  const out = new Array<number>(dim ** (order + 1));
  for (let axis = 0; axis < dim; axis++) {
    const tangent = scaled(normal, -normal[axis]);
    tangent[axis] += 1;
    const ahead = differences(own, addScaled(at, tangent, step), dim, order - 1, step);
    const behind = differences(own, addScaled(at, tangent, -step), dim, order - 1, step);
    for (let i = 0; i < ahead.length; i++)
      out[i * dim + axis] = (ahead[i] - behind[i]) / (2 * step);
  }
  return out;
}

/** For each order from 1 up, the derivatives of the normal at some points of a measure in one cell. */
export function normalDerivatives(
  { mesh, levelSets }: Measure,
  cell: number,
  points: { count: number; offsets: Float64Array; normals: Float64Array },
  highest: number,
): Float64Array[] {
  const { dim } = mesh;
  const { count, offsets, normals } = points;
  const all = Array.from({ length: highest }, (_, i) => new Float64Array(count * dim ** (i + 2)));
  const carriers = levelSets?.(cell) ?? [];
  if (carriers.length === 0) return all;
  if (carriers.some(({ isFaceted }) => isFaceted))
    throw new GeometryError(
      "A polygon, a spline or a geometry file is made of flat facets, so it has no curvature, and n has no derivatives there. Integrate by parts: curvature*dot(n, v) is sdiv(v) on a closed surface.",
    );
  if (highest > highestOrder)
    throw new GeometryError(
      `The normal has derivatives up to order ${highestOrder}, not ${highest}.`,
    );
  const local = carriers.map((levelSet) => localLevelSet(levelSet, mesh, cell));
  const h = cellSize(mesh, cell);
  for (let q = 0; q < count; q++) {
    const at = vectorAt(offsets, dim, q);
    const own = nearestOf(local, at);
    const sign = Math.sign(dot(own(at).normal, vectorAt(normals, dim, q)));
    all.forEach((out, i) => {
      const step = 4 * h * Number.EPSILON ** (1 / (i + 3));
      const values = differences(own, at, dim, i + 1, step);
      for (let k = 0; k < values.length; k++) out[q * values.length + k] = sign * values[k];
    });
  }
  return all;
}
