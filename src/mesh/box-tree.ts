import { cachedPerMesh } from "./mesh.js";

/**
 * A binary hierarchy of bounding boxes over simplices. Node 0 is the root, and the first child of
 * a node is the node after it.
 */
export interface BoxTree {
  readonly dim: number;
  readonly nodeCount: number;
  /** Per node: `dim` lower bounds, then `dim` upper bounds. */
  readonly bounds: Float64Array;
  /** Per node: its second child, or −1 for a leaf. */
  readonly secondChild: Int32Array;
  /** A node holds `cells[start[node]]` up to `cells[end[node]]`. */
  readonly start: Int32Array;
  readonly end: Int32Array;
  readonly cells: Int32Array;
}

const leafSize = 8;

/** The tree over a mesh's straight cells. */
export const boxTree = cachedPerMesh((mesh) =>
  buildBoxTree(mesh.dim, mesh.vertices, mesh.cells, mesh.dim + 1),
);

/** Calls `visit` for the cells of every leaf that is reached through nodes that `enter` accepts. */
export function searchTree(
  tree: BoxTree,
  enter: (node: number) => boolean,
  visit: (cell: number) => void,
): void {
  const pending = [0];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (!enter(node)) continue;
    if (tree.secondChild[node] >= 0) pending.push(tree.secondChild[node], node + 1);
    else for (let i = tree.start[node]; i < tree.end[node]; i++) visit(tree.cells[i]);
  }
}

/** A tree over simplices of `size` vertices each. */
export function buildBoxTree(
  dim: number,
  vertices: ArrayLike<number>,
  simplices: ArrayLike<number>,
  size: number,
): BoxTree {
  const count = simplices.length / size;
  const cells = new Int32Array(count);
  const centres = new Float64Array(count * dim);
  for (let cell = 0; cell < count; cell++) {
    cells[cell] = cell;
    for (let axis = 0; axis < dim; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = cell * size; i < (cell + 1) * size; i++) {
        const x = vertices[simplices[i] * dim + axis];
        if (x < low) low = x;
        if (x > high) high = x;
      }
      centres[cell * dim + axis] = (low + high) / 2;
    }
  }
  const start: number[] = [];
  const end: number[] = [];
  const secondChild: number[] = [];
  const addNode = (from: number, to: number): void => {
    const node = start.push(from) - 1;
    end.push(to);
    secondChild.push(-1);
    if (to - from <= leafSize) return;
    const middle = partition(dim, centres, cells, from, to);
    addNode(from, middle);
    secondChild[node] = start.length;
    addNode(middle, to);
  };
  addNode(0, count);
  const tree = {
    dim,
    nodeCount: start.length,
    bounds: new Float64Array(2 * dim * start.length),
    secondChild: Int32Array.from(secondChild),
    start: Int32Array.from(start),
    end: Int32Array.from(end),
    cells,
  };
  fitBounds(tree, vertices, simplices, size);
  return tree;
}

/** Splits a range of cells, with their centres, across the middle of its longest extent. */
function partition(
  dim: number,
  centres: Float64Array,
  cells: Int32Array,
  from: number,
  to: number,
): number {
  // A few hundred centres tell the extent well enough.
  const stride = 1 + 2 * ((to - from) >> 9);
  let longest = 0;
  let splitAxis = 0;
  let split = -Infinity;
  for (let axis = 0; axis < dim; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = from; i < to; i += stride) {
      const x = centres[i * dim + axis];
      if (x < low) low = x;
      if (x > high) high = x;
    }
    if (high - low <= longest) continue;
    longest = high - low;
    splitAxis = axis;
    split = (low + high) / 2;
  }
  let left = from;
  for (let right = to - 1; ;) {
    while (left <= right && centres[left * dim + splitAxis] < split) left++;
    while (left <= right && !(centres[right * dim + splitAxis] < split)) right--;
    if (left > right) break;
    const cell = cells[left];
    cells[left] = cells[right];
    cells[right] = cell;
    for (let axis = 0; axis < dim; axis++) {
      const x = centres[left * dim + axis];
      centres[left * dim + axis] = centres[right * dim + axis];
      centres[right * dim + axis] = x;
    }
  }
  return left > from && left < to ? left : (from + to) >> 1;
}

function fitBounds(
  { dim, nodeCount, bounds, secondChild, start, end, cells }: BoxTree,
  vertices: ArrayLike<number>,
  simplices: ArrayLike<number>,
  size: number,
): void {
  for (let node = nodeCount - 1; node >= 0; node--) {
    for (let axis = 0; axis < dim; axis++) {
      let low = Infinity;
      let high = -Infinity;
      if (secondChild[node] >= 0) {
        const first = 2 * dim * (node + 1) + axis;
        const second = 2 * dim * secondChild[node] + axis;
        low = Math.min(bounds[first], bounds[second]);
        high = Math.max(bounds[first + dim], bounds[second + dim]);
      } else {
        for (let i = start[node]; i < end[node]; i++) {
          for (let corner = 0; corner < size; corner++) {
            const x = vertices[simplices[cells[i] * size + corner] * dim + axis];
            if (x < low) low = x;
            if (x > high) high = x;
          }
        }
      }
      bounds[2 * dim * node + axis] = low;
      bounds[2 * dim * node + dim + axis] = high;
    }
  }
}
