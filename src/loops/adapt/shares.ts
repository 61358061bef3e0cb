// Shares a weighted residual among the vertices by their hat functions (Richter and Wick, "Variational
// localizations of the dual weighted residual estimator"), with sums over the nodes in place of integrals.
import {
  cellSize,
  forEachNode,
  forEachWeight,
  type Layout,
  type Mesh,
  type Space,
} from "../../toolkit.js";
import { inLayout } from "./enriched.js";

/** A residual of the enriched equations, and the adjoint that weighs it. Their product is an error. */
export interface WeightedResidual {
  readonly residual: Float64Array;
  readonly adjoint: Float64Array;
}

/** For each vertex, its part of r·z. */
export interface VertexErrors {
  /** Of r·(z − Iz), where I interpolates in the first spaces. */
  readonly ofElements: Float64Array;
  /** Of r·Iz. It would vanish if both models had the same geometry and quadrature. */
  readonly ofRules: Float64Array;
}

/** In the mesh as it was before any split along a thin wall. */
function vertexOf(mesh: Mesh, cell: number, corner: number): number {
  const { dim, cells, seams, copies } = mesh;
  if (copies) return vertexOf(copies.original, copies.cellOrigins[cell], corner);
  return seams?.roots[cells[cell * (dim + 1) + corner]] ?? cells[cell * (dim + 1) + corner];
}

/** Adds the product at each node to the vertices of a cell that has it. */
function spread(space: Space, a: Float64Array, b: Float64Array, out: Float64Array): void {
  const { mesh, element, components } = space;
  forEachNode(space, (node, cell, local) => {
    let product = 0;
    for (let i = node * components; i < (node + 1) * components; i++) product += a[i] * b[i];
    let rest = 1;
    for (let axis = 0; axis < mesh.dim; axis++) {
      const hat = element.nodes[local * mesh.dim + axis];
      out[vertexOf(mesh, cell, axis + 1)] += hat * product;
      rest -= hat;
    }
    out[vertexOf(mesh, cell, 0)] += rest * product;
  });
}

export function vertexErrors(
  rich: Layout,
  own: Layout,
  weighted: readonly WeightedResidual[],
): VertexErrors {
  const { mesh } = rich.blocks[0].space;
  const { vertexCount } = mesh.copies?.original ?? mesh;
  const [ofElements, ofRules] = [0, 1].map(() => new Float64Array(vertexCount));
  for (const { residual, adjoint } of weighted) {
    const interpolant = inLayout(own, rich, adjoint);
    const rest = inLayout(rich, own, interpolant).map((value, i) => adjoint[i] - value);
    for (const { name, space, first } of rich.blocks) {
      const block = own.blocks.find((each) => each.name === name);
      if (!block || space.isGlobal || space.isHub) continue;
      spread(space, residual.subarray(first), rest.subarray(first), ofElements);
      const [{ components }, tested] = [space, new Float64Array(block.space.size)];
      forEachWeight(block.space, space, (from, to, weight) => {
        for (let c = 0; c < components; c++)
          tested[from * components + c] += weight * residual[first + to * components + c];
      });
      spread(block.space, tested, interpolant.subarray(block.first), ofRules);
    }
  }
  return { ofElements, ofRules };
}

/** Each vertex's size, in equal parts for the given cells round it. */
export function byCells(mesh: Mesh, cells: Int32Array, values: Float64Array): Float64Array {
  const [counts, shares] = [new Int32Array(mesh.vertexCount), new Float64Array(mesh.cellCount)];
  for (const cell of cells) for (let i = 0; i <= mesh.dim; i++) counts[vertexOf(mesh, cell, i)]++;
  for (const cell of cells) {
    for (let i = 0; i <= mesh.dim; i++) {
      const vertex = vertexOf(mesh, cell, i);
      shares[cell] += Math.abs(values[vertex]) / counts[vertex];
    }
  }
  return shares;
}

/** Shares for an error of which nothing is known. */
export function bySize(mesh: Mesh, cells: Int32Array): Float64Array {
  const shares = new Float64Array(mesh.cellCount);
  for (const cell of cells) shares[cell] = cellSize(mesh, cell) ** (mesh.dim + 2);
  return shares;
}
