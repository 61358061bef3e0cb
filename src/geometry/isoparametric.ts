// Lehrenfeld, "High order unfitted finite element methods on level set domains using isoparametric
// mappings": a displacement D of the mesh with φ(x + D(x)) = φ̂(x) at the nodes of the cut cells takes
// the zero set of the linear interpolant φ̂ close to that of φ.
import { coordinateRoundOff } from "../mesh/bounds.js";
import { boundaryNormalsAt } from "../mesh/adjacency.js";
import { cellJacobian, cellSize, determinant, toPhysical } from "../mesh/cell-map.js";
import { deformAt } from "../mesh/deformation.js";
import { formatPoint } from "../mesh/errors.js";
import { latticeExtension } from "../mesh/lattice-extension.js";
import { latticePoints } from "../mesh/lattice.js";
import type { Mesh } from "../mesh/mesh.js";
import { numberLattice } from "../mesh/numbering.js";
import { cellSetOf, growCells } from "../mesh/sets.js";
import { along, dot, orthogonalPart } from "../mesh/vectors.js";
import type { Cut } from "./cut.js";
import { GeometryError } from "./errors.js";
import type { Pieces } from "./measure.js";
import { type Probe, probeOf } from "./probe.js";

/** A node moves along its search direction by at most this share of the cell size. */
const longestMove = 0.3;
/** A curved cell keeps at least this share of its volume everywhere. */
const leastStretch = 0.15;

/** The level sets whose zero sets make up the boundary in each cut cell. */
type Carriers = ReadonlyMap<number, readonly Probe[]>;

/** A displacement by its values at the continuous lattice nodes of some cells. */
interface NodalDisplacement {
  readonly mesh: Mesh;
  readonly order: number;
  readonly cells: Int32Array;
  readonly nodesOf: (cell: number) => Int32Array;
  readonly values: Float64Array;
  /** The cells in which the displacement falls short of the level set. */
  readonly limited: Set<number>;
}

/** The mesh of a linear cut, deformed by a map of the given order. */
export function isoparametricMesh(
  { mesh, shape, boundary }: Cut,
  order: number,
): { mesh: Mesh; warnings: string[] } {
  if (!Number.isInteger(order) || order < 1) {
    throw new GeometryError(`The order of an isoparametric map is 1, 2, 3 or more, not ${order}.`);
  }
  if (order === 1) return { mesh, warnings: [] };
  const carriers = carriersOf(mesh, probeOf(shape, mesh).leaves, boundary.pieces);
  const displacement = displacementOnto(mesh, carriers, order);
  const deformed = withoutInversions(displacement);
  const { limited } = displacement;
  if (limited.size === 0) return { mesh: deformed, warnings: [] };
  const [cell] = limited;
  const warning =
    `The isoparametric map cannot follow the boundary in ${limited.size} of the cells, the first near ` +
    `${formatPoint(cornerOf(mesh, cell, 0))}, so its order is lower there. The boundary bends too sharply for ` +
    `h = ${cellSize(mesh, cell).toPrecision(2)}, or grazes the edge of the mesh: refine, or use the method "curved".`;
  return { mesh: deformed, warnings: [warning] };
}

function carriersOf(
  mesh: Mesh,
  leaves: readonly Probe[],
  { entities, offsets, points }: Pieces,
): Carriers {
  const carriers = new Map<number, Probe[]>();
  entities.forEach((cell, piece) => {
    const found = carriers.get(cell) ?? [];
    carriers.set(cell, found);
    const interpolants = leaves.map((leaf) => vertexValues(mesh, cell, leaf));
    for (let q = offsets[piece]; q < offsets[piece + 1]; q++) {
      const xi = points.subarray(q * mesh.dim);
      const misses = interpolants.map((values) => {
        const miss =
          Math.abs(interpolate(values, xi)) / (Math.max(...values) - Math.min(...values));
        return Number.isNaN(miss) ? Infinity : miss;
      });
      const leaf = leaves[misses.indexOf(Math.min(...misses))];
      if (!found.includes(leaf)) found.push(leaf);
    }
  });
  return carriers;
}

/**
 * Edges come first, then faces, then interiors. Each starts from the smooth extension of those
 * before and is corrected if it belongs to a cut cell. The order then survives although nodes on
 * the mesh's boundary search in another direction, and the neighbours of cut cells bend gently.
 */
function displacementOnto(mesh: Mesh, carriers: Carriers, order: number): NodalDisplacement {
  const { dim } = mesh;
  const band = growCells(cellSetOf(mesh, carriers.keys()), 1);
  const { count, cellNodes } = numberLattice(band, order);
  const lattice = latticeExtension(dim, order);
  const nodesOf = (cell: number): Int32Array =>
    cellNodes.subarray(cell * lattice.length, (cell + 1) * lattice.length);
  const values = new Float64Array(count * dim);
  const limited = new Set<number>();
  const owners = new Array<Probe | null | undefined>(count);
  const cutFirst = [...carriers.keys(), ...band.indices.filter((cell) => !carriers.has(cell))];
  for (let size = 2; size <= dim + 1; size++) {
    for (const cell of cutFirst) {
      const nodes = nodesOf(cell);
      const leaves = carriers.get(cell) ?? [];
      lattice.forEach(({ support, weights }, point) => {
        if (support.length !== size) return;
        const node = nodes[point];
        const isNew = owners[node] === undefined;
        for (let source = 0; isNew && source < nodes.length; source++) {
          for (let i = 0; i < dim; i++)
            values[node * dim + i] += weights[source] * values[nodes[source] * dim + i];
        }
        owners[node] ??= null;
        for (const leaf of leaves) {
          if (owners[node] === leaf) continue;
          const xi = latticePoints(dim, order).subarray(point * dim);
          const shift = values.subarray(node * dim, (node + 1) * dim);
          const { moved, arrived } = moveNode(mesh, cell, support, xi, leaf, shift);
          if (owners[node] && (moved || !arrived)) throw cornerError(mesh, cell);
          if (!arrived) limited.add(cell);
          owners[node] ??= leaf;
        }
      });
    }
  }
  return { mesh, order, cells: band.indices, nodesOf, values, limited };
}

function cornerError(mesh: Mesh, cell: number): GeometryError {
  return new GeometryError(
    `The method "isoparametric" cannot follow a corner between curved sides, or two sides within a ` +
      `cell of each other, as near ${formatPoint(cornerOf(mesh, cell, 0))}: use the method "curved".`,
  );
}

/** Adds to a node's shift a step along ∇φ, kept within the mesh's boundary, that solves φ = φ̂. */
function moveNode(
  mesh: Mesh,
  cell: number,
  support: readonly number[],
  xi: Float64Array,
  leaf: Probe,
  shift: Float64Array,
): { moved: boolean; arrived: boolean } {
  const { dim } = mesh;
  const h = cellSize(mesh, cell);
  const tolerance = 1e-13 * h + 16 * coordinateRoundOff(mesh);
  const target = interpolate(vertexValues(mesh, cell, leaf), xi);
  const [start, gradient] = [new Float64Array(dim), new Float64Array(dim)];
  toPhysical(mesh, cell, xi, start);
  for (let i = 0; i < dim; i++) start[i] += shift[i];
  let residual = leaf.evaluate(start, gradient) - target;
  if (Math.abs(residual) <= tolerance * Math.hypot(...gradient))
    return { moved: false, arrived: true };

  const vertices = support.map((local) => mesh.cells[cell * (dim + 1) + local]);
  const walls = boundaryNormalsAt(mesh, vertices);
  const direction = orthogonalPart(gradient, walls);
  const length = Math.hypot(...direction);
  let distance = 0;
  let arrived = false;
  for (let iteration = 0; iteration < 20 && !arrived; iteration++) {
    const step = (-residual * length) / dot(gradient, direction);
    distance = Math.min(longestMove * h, Math.max(-longestMove * h, distance + step));
    arrived = Math.abs(step) < 1e-8 * h + tolerance;
    residual = leaf.evaluate(along(start, direction, distance / length), gradient) - target;
  }
  // Sliding along the mesh's boundary is of no use unless it reaches the level.
  if (!Number.isFinite(distance) || (!arrived && walls.length > 0))
    return { moved: false, arrived: false };
  for (let i = 0; i < dim; i++) shift[i] += (distance * direction[i]) / length;
  return { moved: true, arrived };
}

/** The deformed mesh, after halving the displacement of cells that it would squash, until none is. */
function withoutInversions({
  mesh,
  order,
  cells,
  nodesOf,
  values,
  limited,
}: NodalDisplacement): Mesh {
  const { dim } = mesh;
  const displacements = new Map<number, Float64Array>();
  const deformed = { ...mesh, deformation: { order, displacements } };
  for (let pending = cells; pending.length > 0;) {
    const halved = new Set<number>();
    for (const cell of pending) {
      const nodes = nodesOf(cell);
      const local = new Float64Array(nodes.length * dim).map(
        (_, i) => values[nodes[Math.floor(i / dim)] * dim + (i % dim)],
      );
      if (local.every((component) => component === 0)) continue;
      displacements.set(cell, local);
      if (!isSquashed(deformed, cell, order)) continue;
      limited.add(cell);
      for (const node of nodes) halved.add(node);
    }
    for (const node of halved) for (let i = 0; i < dim; i++) values[node * dim + i] /= 2;
    pending = cells.filter((cell) => nodesOf(cell).some((node) => halved.has(node)));
  }
  return displacements.size > 0 ? deformed : mesh;
}

const image = new Float64Array(3);
const jacobian = new Float64Array(9);

function isSquashed(mesh: Mesh, cell: number, order: number): boolean {
  const { dim } = mesh;
  cellJacobian(mesh, cell, jacobian);
  const straight = determinant(dim, jacobian);
  const points = latticePoints(dim, 3 * (order - 1));
  for (let at = 0; at < points.length; at += dim) {
    deformAt(mesh, cell, points.subarray(at), image, jacobian);
    if (determinant(dim, jacobian) / straight < leastStretch) return true;
  }
  return false;
}

function cornerOf({ dim, cells, vertices }: Mesh, cell: number, local: number): Float64Array {
  const vertex = cells[cell * (dim + 1) + local];
  return vertices.subarray(vertex * dim, (vertex + 1) * dim);
}

function vertexValues(mesh: Mesh, cell: number, leaf: Probe): number[] {
  const values: number[] = [];
  for (let local = 0; local <= mesh.dim; local++)
    values.push(leaf.evaluate(cornerOf(mesh, cell, local)));
  return values;
}

function interpolate(values: readonly number[], xi: Float64Array): number {
  let value = values[0];
  for (let i = 1; i < values.length; i++) value += xi[i - 1] * (values[i] - values[0]);
  return value;
}
