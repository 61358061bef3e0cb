import { toPhysical } from "../mesh/cell-map.js";
import { deformAt } from "../mesh/deformation.js";
import type { Copies, Mesh } from "../mesh/mesh.js";
import { numberLattice } from "../mesh/numbering.js";
import { joinedAcrossSeams } from "../mesh/periodic.js";
import { allCells, type CellSet, cellSet } from "../mesh/sets.js";
import { type Element, lagrangeElement } from "./element.js";

/** Piecewise polynomials on some cells. Component c at node i is unknown `i * components + c`. */
export interface Space {
  readonly mesh: Mesh;
  readonly cells: CellSet;
  readonly element: Element;
  readonly components: number;
  readonly continuous: boolean;
  readonly nodeCount: number;
  /** The number of unknowns. */
  readonly size: number;
  /** `element.size` nodes for every cell of the mesh; −1 for cells outside the space. */
  readonly cellNodes: Int32Array;
  /** Whether all cells share one node. Its unknowns border the sparse matrix. */
  readonly isGlobal?: boolean;
  /** The same, but its terms lie in few cells, as on a body's wall, so that the sparse matrix holds it. */
  readonly isHub?: boolean;
}

export interface SpaceOptions {
  readonly order: number;
  /** 1 for a scalar, the default. */
  readonly components?: number;
  /** By default true, except at order 0. */
  readonly continuous?: boolean;
  /** Adds one interior function to each cell, as the mini element does. */
  readonly bubble?: boolean;
}

export const maxOrder = 4;

export function checkSpaceOptions(dim: number, options: Required<SpaceOptions>): void {
  const { order, components, continuous, bubble } = options;
  if (!Number.isInteger(order) || order < 0 || order > maxOrder) {
    throw new RangeError(`The order must be a whole number from 0 to ${maxOrder}, not ${order}.`);
  }
  if (!Number.isInteger(components) || components < 1) {
    throw new RangeError(`The number of components must be 1 or more, not ${components}.`);
  }
  if (order === 0 && continuous) throw new RangeError("A space of order 0 cannot be continuous.");
  if (bubble && (order < 1 || order > dim)) {
    throw new RangeError(`A bubble needs an order from 1 to ${dim}, not ${order}.`);
  }
}

/** Lagrange elements on the given cells. */
export function lagrange(cells: CellSet, options: SpaceOptions): Space {
  const { mesh } = cells;
  const { order, components = 1, continuous = order > 0, bubble = false } = options;
  checkSpaceOptions(mesh.dim, { order, components, continuous, bubble });
  const element = lagrangeElement(mesh.dim, order, bubble);
  const lattice = continuous
    ? joinedAcrossSeams(cells, order, numberLattice(cells, order))
    : undefined;
  const shared = continuous ? element.size - Number(bubble) : 0;
  let nodeCount = lattice?.count ?? 0;
  let cellNodes = lattice?.cellNodes;
  if (!cellNodes || shared < element.size) {
    cellNodes = new Int32Array(mesh.cellCount * element.size).fill(-1);
    for (const cell of cells.indices) {
      for (let i = 0; i < element.size; i++) {
        const isShared = lattice && i < shared;
        cellNodes[cell * element.size + i] = isShared
          ? lattice.cellNodes[cell * shared + i]
          : nodeCount++;
      }
    }
  }
  if (mesh.copies?.twins.size) nodeCount = joinTwins(cells, cellNodes, element.size, nodeCount);
  const size = nodeCount * components;
  return { mesh, cells, element, components, continuous, nodeCount, size, cellNodes };
}

/** Gives each twin the nodes of its cell, and returns how many nodes are left. */
function joinTwins(
  { mesh, mask }: CellSet,
  cellNodes: Int32Array,
  size: number,
  nodeCount: number,
): number {
  for (const [twin, cell] of mesh.copies?.twins ?? [])
    if (mask[twin] && mask[cell]) cellNodes.copyWithin(twin * size, cell * size, (cell + 1) * size);
  const numbers = new Int32Array(nodeCount).fill(-1);
  let count = 0;
  cellNodes.forEach((node, i) => {
    if (node >= 0) cellNodes[i] = numbers[node] < 0 ? (numbers[node] = count++) : numbers[node];
  });
  return count;
}

const copiedSpaces = new WeakMap<Copies, WeakMap<Space, Space>>();

/** A space of a split mesh's original as one of that mesh: all copies of a cell have its nodes. */
export function onCopies(space: Space, mesh: Mesh): Space {
  const { copies } = mesh;
  if (copies?.original.cells !== space.mesh.cells) return space;
  const known = copiedSpaces.get(copies) ?? new WeakMap<Space, Space>();
  copiedSpaces.set(copies, known);
  if (!known.has(space)) {
    const [{ cellOrigins }, { size }] = [copies, space.element];
    const mask = Uint8Array.from(cellOrigins, (cell) => space.cells.mask[cell]);
    const cellNodes = new Int32Array(size * mesh.cellCount).map(
      (_, i) => space.cellNodes[size * cellOrigins[Math.floor(i / size)] + (i % size)],
    );
    known.set(space, { ...space, mesh, cells: cellSet(mesh, mask), cellNodes });
  }
  return known.get(space) as Space;
}

/** One number, or one vector, for the whole mesh. */
export function globalSpace(mesh: Mesh, components = 1): Space {
  const space = lagrange(allCells(mesh), { order: 0, components });
  const cellNodes = space.cellNodes.fill(0);
  return { ...space, cellNodes, continuous: true, nodeCount: 1, size: components, isGlobal: true };
}

export const hubSpace = (mesh: Mesh, components: number): Space => ({
  ...globalSpace(mesh, components),
  isGlobal: false,
  isHub: true,
});

/** Calls `visit` once per node, with a cell that has it and its place in that cell's element. */
export function forEachNode(
  space: Space,
  visit: (node: number, cell: number, local: number) => void,
  cells: CellSet = space.cells,
): void {
  const { size } = space.element;
  const { indices } = cells;
  const seen = new Uint8Array(space.nodeCount);
  for (let i = 0; i < indices.length; i++) {
    for (let local = 0; local < size; local++) {
      const node = space.cellNodes[indices[i] * size + local];
      if (node < 0 || seen[node]) continue;
      seen[node] = 1;
      visit(node, indices[i], local);
    }
  }
}

/** The physical position of each node. */
export function nodePoints(space: Space): Float64Array {
  const { dim } = space.mesh;
  const points = new Float64Array(space.nodeCount * dim);
  const references = Array.from({ length: space.element.size }, (_, local) =>
    space.element.nodes.slice(local * dim, (local + 1) * dim),
  );
  const [point, jacobian] = [new Float64Array(dim), new Float64Array(dim * dim)];
  forEachNode(space, (node, cell, local) => {
    if (space.mesh.deformation) deformAt(space.mesh, cell, references[local], point, jacobian);
    else toPhysical(space.mesh, cell, references[local], point);
    for (let axis = 0; axis < dim; axis++) points[node * dim + axis] = point[axis];
  });
  return points;
}
