import { addScaled } from "../linalg/vector.js";
import { facetNeighbours } from "../mesh/adjacency.js";
import { undeform } from "../mesh/deformation.js";
import { cellsAt } from "../mesh/locate.js";
import { type Field, fieldEvaluator } from "./field.js";
import { nodePoints, type Space } from "./space.js";

/** Interpolates a field in a space on another mesh. The result is NaN where the field has no value. */
export function transfer(field: Field, space: Space): Field {
  const { mesh, cells, components } = field.space;
  const { dim } = mesh;
  const evaluate = fieldEvaluator(field);
  const points = nodePoints(space);
  const values = new Float64Array(space.size).fill(NaN);
  const xi = new Float64Array(dim);
  for (let node = 0; node < space.nodeCount; node++) {
    const point = points.subarray(node * dim, (node + 1) * dim);
    for (const cell of cellsAt(mesh, point)) {
      if (!cells.mask[cell] || !Number.isNaN(values[node * components])) continue;
      undeform(mesh, cell, point, xi);
      evaluate(cell, xi, values, node * components);
    }
  }
  return { space, values };
}

/** The transpose of the transfer from `space` to the loads' own, for scalars on whole meshes. */
export function transferTransposed({ space: from, values: loads }: Field, space: Space): Field {
  const [{ mesh, element, cellNodes }, points] = [space, nodePoints(from)];
  const [values, basis, xi] = [space.size, element.size, mesh.dim].map((n) => new Float64Array(n));
  loads.forEach((load, node) => {
    const point = points.subarray(node * mesh.dim, (node + 1) * mesh.dim);
    const [cell] = load === 0 ? [] : cellsAt(mesh, point);
    if (cell === undefined) return;
    undeform(mesh, cell, point, xi);
    element.derivatives(0)(1, xi, basis);
    basis.forEach((weight, i) => (values[cellNodes[cell * element.size + i]] += weight * load));
  });
  return { space, values };
}

export const sameNumbers = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  a === b || (a.length === b.length && Array.prototype.every.call(a, (value, i) => value === b[i]));

/**
 * A field in a like space on other cells. If the meshes differ only in where their vertices lie, values
 * stay with their nodes. New cells continue those of the nearest old one, or without any have 0.
 */
export function extrapolatedTo(field: Field, space: Space): Field {
  const { mesh, cells, cellNodes, components, element } = space;
  const from = field.space;
  const isAlike = sameNumbers(from.mesh.cells, mesh.cells);
  const values = isAlike ? new Float64Array(space.size).fill(NaN) : transfer(field, space).values;
  cellNodes.forEach((node, i) => {
    for (let c = 0; isAlike && node >= 0 && from.cellNodes[i] >= 0 && c < components; c++)
      values[node * components + c] = field.values[from.cellNodes[i] * components + c];
  });
  const gapsOf = (cell: number): Int32Array =>
    cellNodes
      .subarray(cell * element.size, (cell + 1) * element.size)
      .filter((node) => Number.isNaN(values[node * components]));
  const [evaluate, points] = [fieldEvaluator({ space, values }), nodePoints(space)];
  const [xi, corner] = [0, 1].map(() => new Float64Array(mesh.dim));
  const own = new Float64Array(components);
  /** Linearly from the corners: a higher degree would magnify the cell's wiggles too much. */
  function extrapolate(source: number, node: number): void {
    undeform(mesh, source, points.subarray(node * mesh.dim, (node + 1) * mesh.dim), xi);
    const out = values.subarray(node * components, (node + 1) * components).fill(0);
    [...xi, xi.reduce((rest, each) => rest - each, 1)].forEach((weight, k) => {
      evaluate(source, corner.fill(0).fill(1, k, k + 1), own, 0);
      addScaled(out, weight, own);
    });
  }
  const sources = new Map(
    [...cells.indices].flatMap((cell) => (gapsOf(cell).length > 0 ? [] : [[cell, cell]])),
  );
  for (const [reached, source] of sources) {
    for (const cell of facetNeighbours(mesh, reached)) {
      if (!cells.mask[cell] || sources.has(cell)) continue;
      sources.set(cell, source);
      for (const node of gapsOf(cell)) extrapolate(source, node);
    }
  }
  return { space, values: values.map((value) => value || 0) };
}
