import { meshBounds } from "./bounds.js";
import { formatPoint, MeshError } from "./errors.js";
import { gridMesh, product } from "./grid.js";
import { facetVertices, type Mesh } from "./mesh.js";
import { boundaryFacets } from "./sets.js";

export interface BoxOptions {
  /** [min, max] per axis. */
  readonly box: readonly (readonly number[])[];
  /** The number of squares or cubes along each axis. */
  readonly cells: readonly number[];
}

/** The names of the lower and upper side of each axis. */
export const boxSides = [
  ["left", "right"],
  ["bottom", "top"],
  ["back", "front"],
] as const;

/** Names the facets that lie on a side of the bounding box, unless the mesh uses that name itself. */
export function withBoxSides(mesh: Mesh): Mesh {
  const { dim, vertices } = mesh;
  const bounds = meshBounds(mesh);
  const { indices } = boundaryFacets(mesh);
  const boundaries = new Map(mesh.boundaries);
  for (let axis = 0; axis < dim; axis++) {
    // Files round their coordinates.
    const tolerance = 1e-9 * (bounds[dim + axis] - bounds[axis]);
    boxSides[axis].forEach((name, end) => {
      const isOnSide = (vertex: number): boolean =>
        Math.abs(vertices[vertex * dim + axis] - bounds[end * dim + axis]) <= tolerance;
      const facets = indices.filter((facet) => facetVertices(mesh, facet).every(isOnSide));
      if (facets.length > 0 && !boundaries.has(name)) boundaries.set(name, facets);
    });
  }
  return { ...mesh, boundaries };
}

/** Beyond this the tables of a mesh outgrow 32-bit indices. */
const mostCells = 2 ** 27;

/** Kuhn's triangulation of a box, with its sides named. */
export function boxMesh({ box, cells }: BoxOptions): Mesh {
  checkOptions({ box, cells });
  const ticks = box.map(([min, max], axis) => axisTicks(min, max, cells[axis]));
  return gridMesh(ticks, boxSides.flat());
}

/** This form of the interpolation keeps a symmetric interval symmetric to the last bit. */
function axisTicks(min: number, max: number, count: number): Float64Array {
  const ticks = new Float64Array(count + 1).map((_, i) => (min * (count - i) + max * i) / count);
  ticks[0] = min;
  ticks[count] = max;
  if (ticks.some((tick, i) => i > 0 && !(tick > ticks[i - 1]))) {
    throw new MeshError(
      `${count} cells in [${min}, ${max}] are lost in round-off: move the box to the origin.`,
    );
  }
  return ticks;
}

function checkOptions({ box, cells }: BoxOptions): void {
  const dim = box.length;
  if (dim !== 2 && dim !== 3) throw new MeshError(`A box has 2 or 3 axes, not ${dim}.`);
  for (const range of box) {
    if (range.length !== 2 || !range.every(Number.isFinite) || range[0] >= range[1]) {
      throw new MeshError(
        `Each axis of a box is [min, max] with min < max, not [${range.join(", ")}].`,
      );
    }
  }
  if (cells.length !== dim || !cells.every((n) => Number.isInteger(n) && n > 0)) {
    throw new MeshError(
      `This box needs ${dim} positive whole numbers of cells, not ${formatPoint(cells)}.`,
    );
  }
  checkCellCount(product(cells) * (dim === 2 ? 2 : 6));
}

/** Refuses a mesh that is too large to index, before any memory is spent on it. */
export function checkCellCount(count: number): void {
  if (count > mostCells) {
    throw new MeshError(
      `The mesh would have ${count.toPrecision(3)} cells, and ${mostCells} is the most that it ` +
        "can index: use larger cells, and grade the mesh where it must be fine.",
    );
  }
}
