// Follows the boundaries of overlapping meshes through each other's cells. The cell on either side of
// a facet is the one that a parallel line a tolerance away runs through, so edges that coincide need no care.
import { type Bounds, boundsOf, growBounds, meets, meshBounds } from "./bounds.js";
import { boxTree, searchTree } from "./box-tree.js";
import type { Layer, Mesh, Span, Stack } from "./mesh.js";

/** A facet, in coordinates along it from its start, and across it to the right. */
class Ruler {
  readonly length: number;
  readonly normal: readonly number[];
  readonly box: Bounds;

  constructor(
    readonly from: readonly number[],
    readonly to: readonly number[],
    readonly tolerance: number,
  ) {
    this.length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    this.normal = [(to[1] - from[1]) / this.length, (from[0] - to[0]) / this.length];
    this.box = growBounds(boundsOf(2, [...from, ...to]), 0, 2 * tolerance, new Float64Array(4));
  }

  private across(x: number, y: number): number {
    return (x - this.from[0]) * this.normal[0] + (y - this.from[1]) * this.normal[1];
  }

  private along(x: number, y: number): number {
    return (y - this.from[1]) * this.normal[0] - (x - this.from[0]) * this.normal[1];
  }

  pointAt(distance: number): readonly number[] {
    return this.from.map((x, axis) => x + (distance / this.length) * (this.to[axis] - x));
  }

  /** Adds where the line on one side, −1 or 1, crosses the edge between two points, if it does. */
  cross(points: Float64Array, a: number, b: number, side: number, out: number[]): void {
    const first = this.across(points[2 * a], points[2 * a + 1]) - side * this.tolerance;
    const second = this.across(points[2 * b], points[2 * b + 1]) - side * this.tolerance;
    if (first < 0 === second < 0) return;
    const start = this.along(points[2 * a], points[2 * a + 1]);
    const end = this.along(points[2 * b], points[2 * b + 1]);
    out.push(start + (first / (first - second)) * (end - start));
  }

  /** The cells of a mesh that the facet may touch. */
  cellsNear(mesh: Mesh): number[] {
    const found: number[] = [];
    if (!meets(this.box, meshBounds(mesh))) return found;
    const tree = boxTree(mesh);
    const isNear = (node: number): boolean => {
      if (!meets(this.box, tree.bounds, 4 * node)) return false;
      const { bounds } = tree;
      const halfWidth = (bounds[4 * node + 2] - bounds[4 * node]) / 2;
      const halfHeight = (bounds[4 * node + 3] - bounds[4 * node + 1]) / 2;
      const reach = Math.abs(this.normal[0]) * halfWidth + Math.abs(this.normal[1]) * halfHeight;
      const gap = this.across(bounds[4 * node] + halfWidth, bounds[4 * node + 1] + halfHeight);
      return Math.abs(gap) <= reach + 2 * this.tolerance;
    };
    searchTree(tree, isNear, (cell) => found.push(cell));
    return found;
  }
}

/** What lies along a stretch of one side of a facet. */
interface Cover {
  readonly start: number;
  readonly end: number;
  readonly side: number;
  readonly layer: number;
  /** In the stack's numbering; −1 for a hole. */
  readonly cell: number;
}

/** In tolerances: crossings this close are one. */
const leastLength = 16;

const boundsOfHoles = new WeakMap<Float64Array, Bounds>();

/** From the background up. The facet's own mesh is left out. */
function coversOf(ruler: Ruler, layers: readonly Layer[], own: number): Cover[] {
  const covers: Cover[] = [];
  function add(crossings: number[], side: number, layer: number, cell: number): void {
    crossings.sort((a, b) => a - b);
    for (let i = 0; i < crossings.length; i += 2) {
      const [start, end] = [Math.max(0, crossings[i]), Math.min(ruler.length, crossings[i + 1])];
      if (start < end) covers.push({ start, end, side, layer, cell });
    }
  }
  for (let layer = layers.length - 1; layer >= 0; layer--) {
    if (layer === own) continue;
    const { mesh, firstCell, holes } = layers[layer];
    for (const cell of ruler.cellsNear(mesh)) {
      // A cell's vertices ascend, so its neighbours find the very same crossings.
      const { cells, vertices } = mesh;
      for (let side = -1, at = 3 * cell; side <= 1; side += 2) {
        const crossings: number[] = [];
        ruler.cross(vertices, cells[at], cells[at + 1], side, crossings);
        ruler.cross(vertices, cells[at], cells[at + 2], side, crossings);
        ruler.cross(vertices, cells[at + 1], cells[at + 2], side, crossings);
        if (crossings.length > 0) add(crossings, side, layer, firstCell + cell);
      }
    }
    for (const { points, facets } of holes) {
      if (!boundsOfHoles.has(points)) boundsOfHoles.set(points, boundsOf(2, points));
      for (const side of meets(ruler.box, boundsOfHoles.get(points) as Bounds) ? [-1, 1] : []) {
        const crossings: number[] = [];
        facets.forEach((_, i) => ruler.cross(points, i, (i + 1) % facets.length, side, crossings));
        add(crossings, side, layer, -1);
      }
    }
  }
  return covers;
}

/** A facet divided wherever the cover of either side changes. Each part has its covers, from the top down. */
function partsOf(ruler: Ruler, covers: readonly Cover[]): { end: number; covers: Cover[] }[] {
  const least = leastLength * ruler.tolerance;
  const ends: number[] = [];
  const partFrom = new Map<number, number>();
  for (const place of Float64Array.from(covers.flatMap(({ start, end }) => [start, end])).sort()) {
    const isLast = place > ruler.length - least;
    if (!isLast && place > (ends.at(-1) ?? 0) + least) ends.push(place);
    partFrom.set(place, ends.length + Number(isLast));
  }
  const parts = [...ends, ruler.length].map((end) => ({ end, covers: [] as Cover[] }));
  for (const cover of covers) {
    const [first, last] = [cover.start, cover.end].map((place) => partFrom.get(place) as number);
    for (let i = first; i < last; i++) parts[i].covers.unshift(cover);
  }
  return parts;
}

/** The cells on the left and on the right of a part of a facet, if it counts as a wall or as a contact. */
function cellsBeside(
  covers: readonly Cover[],
  own: Pick<Cover, "layer" | "cell">,
  background: number,
  isWall: boolean,
): [number, number] | undefined {
  const [left, right] = [-1, 1].map((side) => covers.filter((cover) => cover.side === side));
  const isOpen = (side: readonly Cover[]): boolean =>
    side.every(({ cell }) => cell >= 0) &&
    (own.layer === background || side.at(-1)?.layer === background);
  if (!isOpen(left)) return undefined;
  const top = left[0]?.layer < own.layer ? left[0] : own;
  // Of two holes with an edge in common, the upper one has it.
  if (isWall)
    return right.some(({ cell, layer }) => cell < 0 && layer < own.layer)
      ? undefined
      : [top.cell, -1];
  return top === own && isOpen(right) && right[0].layer > own.layer
    ? [own.cell, right[0].cell]
    : undefined;
}

export function spansOf(
  layers: readonly Layer[],
  tolerance: number,
): Pick<Stack, "contacts" | "walls"> {
  const [contacts, walls]: Span[][] = [[], []];
  const background = layers.length - 1;
  layers.forEach(({ mesh, firstCell, firstFacet, rims, holes }, layer) => {
    for (const loop of [...rims, ...holes]) {
      const isWall = layer === background || holes.includes(loop);
      const pointOf = (i: number): number[] => [...loop.points.subarray(2 * i, 2 * i + 2)];
      loop.facets.forEach((local, i) => {
        const ruler = new Ruler(pointOf(i), pointOf((i + 1) % loop.facets.length), tolerance);
        const own = { layer, cell: firstCell + mesh.facetCells[2 * local] };
        const parts = partsOf(ruler, coversOf(ruler, layers, layer));
        const sides = parts.map(({ covers }) => cellsBeside(covers, own, background, isWall));
        let start = 0;
        parts.forEach(({ end }, k) => {
          if (k + 1 < parts.length && `${sides[k]}` === `${sides[k + 1]}`) return;
          const [cell = -1, partner = -1] = sides[k] ?? [];
          const [from, to] = [ruler.pointAt(start), ruler.pointAt(end)];
          const isWhole = start === 0 && end === ruler.length && cell === own.cell;
          const span = { facet: firstFacet + local, from, to, cell, partner, isWhole };
          if (cell >= 0) (isWall ? walls : contacts).push({ ...span, normal: ruler.normal });
          start = end;
        });
      });
    }
  });
  return { contacts, walls };
}
