// A shape seen at points and on boxes of space, rather than cell by cell.
import { lazy } from "../formula/cache.js";
import {
  type Bounds,
  growBounds,
  halfOf,
  longestAxis,
  longestSide,
  meshBounds,
  meets,
} from "../mesh/bounds.js";
import { type BoxTree, boxTree, searchTree } from "../mesh/box-tree.js";
import { CellWalker } from "../mesh/locate.js";
import { cachedPerMesh, type Mesh } from "../mesh/mesh.js";
import { assign, type Condition, leavesOf, mapLeaves } from "./condition.js";
import type { CellLevelSet, LevelSet } from "./level-sets/level-set.js";
import { conditionOf, type Shape } from "./shape.js";
import { CellFrame, newVector, norm } from "./simplex.js";

export interface Probe {
  readonly dim: number;
  /** A function that is negative inside, with its gradient if that is asked for. */
  evaluate(point: Float64Array, gradient?: Float64Array): number;
  /** −1 if a box is inside, 1 if it is outside, and 0 if it may hold some of the boundary. */
  sideOf(box: Bounds): number;
  /** Whether the last value came from a face of a wall of no thickness. */
  isAtWall?(): boolean;
}

export interface ShapeProbe extends Probe {
  /** The shape's smooth level sets. */
  readonly leaves: readonly Probe[];
  /** The same shape within a box, without the level sets that do not matter there. */
  within(box: Bounds): Probe;
}

/** The probe of a shape on a mesh. No shape means everywhere. */
export function probeOf(shape: Shape | undefined, mesh: Mesh): ShapeProbe {
  const condition = shape ? conditionOf(shape).condition : true;
  const original = mesh.copies?.original ?? mesh;
  return combined(
    mapLeaves(condition, (levelSet) => new LevelSetProbe(levelSet, cursorOf(original))),
    mesh.dim,
    meshBounds(original),
  );
}

/** For a shape of many level sets: the index of the one on which each of some boundary points lies. */
export function ownersOf(probe: ShapeProbe, points: readonly Float64Array[]): number[] | undefined {
  if (probe.leaves.length <= fewLeaves) return undefined;
  const indices = new Map<Probe | undefined, number>(probe.leaves.map((leaf, i) => [leaf, i]));
  return points.map((point) => (probe.evaluate(point), indices.get(nearest) ?? -1));
}

/** The level set on which a point of a shape's boundary lies. */
export const levelSetAt = (probe: ShapeProbe, point: Float64Array): LevelSet | undefined => (
  probe.evaluate(point),
  nearest?.levelSet
);

/** How many undecided level sets are tried with both signs. */
const mostTrials = 3;

const fewLeaves = 8;

function combined(
  condition: Condition<LevelSetProbe>,
  dim: number,
  region?: Bounds,
  depth = 0,
): ShapeProbe {
  const leaves = leavesOf(condition);
  const restricted = (box: Bounds): Condition<LevelSetProbe> =>
    assign(condition, (leaf) => leaf.sideOf(box) || undefined);
  // Among many level sets, each half of the region has a probe of those that matter there.
  const halves = [0, 1].map((half) =>
    lazy(() => {
      const box = halfOf(region as Bounds, half, new Float64Array(2 * dim));
      const reach = growBounds(box, 0, longestSide(box) / 4, box.slice());
      const own = restricted(reach);
      return {
        reach,
        probe: typeof own === "boolean" ? undefined : combined(own, dim, box, depth + 1),
      };
    }),
  );
  const nearby = (low: Float64Array, high = low): ShapeProbe | undefined => {
    if (!region || leaves.length <= fewLeaves || depth >= 8 * dim) return undefined;
    const axis = longestAxis(region);
    const { reach, probe } =
      halves[Number(low[axis] + high[axis] > region[axis] + region[dim + axis])]();
    for (let i = 0; i < dim; i++)
      if (!(low[i] >= reach[i] && high[i] <= reach[dim + i])) return undefined;
    return probe;
  };
  const around = (box: Bounds): ShapeProbe | undefined =>
    leaves.length > fewLeaves ? nearby(box, box.subarray(dim)) : undefined;
  return {
    dim,
    leaves,
    evaluate(point, gradient) {
      const local = nearby(point);
      if (local) return local.evaluate(point, gradient);
      for (const leaf of leaves) leaf.measure(point);
      const distance = signedDistance(condition);
      for (let i = 0; gradient && i < dim; i++)
        gradient[i] = nearestSign * (nearest?.normal[i] ?? 0);
      return distance;
    },
    isAtWall: () => nearest?.isAtWall() ?? false,
    sideOf: (box) => around(box)?.sideOf(box) ?? settledSide(restricted(box), mostTrials),
    within: (box) => around(box)?.within(box) ?? combined(restricted(box), dim),
  };
}

/** The level set, and its orientation, that decided the last signed distance. */
let nearest: LevelSetProbe | undefined;
let nearestSign = 0;

/** Combines the level sets' first-order distances, so that their scales do not matter. */
function signedDistance(condition: Condition<LevelSetProbe>): number {
  if (typeof condition === "boolean") {
    nearest = undefined;
    return condition ? -Infinity : Infinity;
  }
  if (condition.kind === "literal") {
    nearest = condition.leaf;
    nearestSign = -condition.sign;
    return nearestSign * nearest.distance;
  }
  const orientation = condition.kind === "and" ? 1 : -1;
  let best = -Infinity;
  let bestLeaf: LevelSetProbe | undefined;
  let bestSign = 0;
  for (const term of condition.terms) {
    const distance = orientation * signedDistance(term);
    if (distance < best) continue;
    best = distance;
    bestLeaf = nearest;
    bestSign = nearestSign;
  }
  nearest = bestLeaf;
  nearestSign = bestSign;
  return orientation * best;
}

/** A level set that only chooses between the branches of a formula is no boundary: both signs agree. */
function settledSide(condition: Condition<LevelSetProbe>, trials: number): number {
  if (typeof condition === "boolean") return condition ? -1 : 1;
  if (condition.kind === "literal" || trials === 0) return 0;
  const [first] = leavesOf(condition);
  const sideIf = (sign: number): number =>
    settledSide(
      assign(condition, (leaf) => (leaf === first ? sign : undefined)),
      trials - 1,
    );
  const side = sideIf(-1);
  return side !== 0 && side === sideIf(1) ? side : 0;
}

class LevelSetProbe implements Probe {
  readonly dim: number;
  /** Set by `measure`: value/|gradient|, and the gradient's direction. */
  distance = NaN;
  readonly normal = newVector();
  private frame: CellFrame | undefined;
  private onCell: CellLevelSet | undefined;

  constructor(
    readonly levelSet: LevelSet,
    private readonly cursor: Cursor,
  ) {
    this.dim = cursor.mesh.dim;
  }

  evaluate(point: Float64Array, gradient?: Float64Array): number {
    const frame = this.cursor.frameAt(point);
    if (frame !== this.frame || !this.onCell) this.onCell = this.levelSet.onCell(frame);
    this.frame = frame;
    const value = this.onCell.evaluate(this.cursor.walker.barycentric, this.normal);
    for (let i = 0; gradient && i < this.dim; i++) gradient[i] = this.normal[i];
    return value;
  }

  isAtWall(): boolean {
    return this.levelSet.isWall === true;
  }

  measure(point: Float64Array): void {
    const value = this.evaluate(point);
    const slope = norm(this.normal);
    const isRegular = slope > 0 && slope < Infinity;
    this.distance = isRegular ? value / slope : value && value * Infinity;
    for (let i = 0; i < this.dim; i++) this.normal[i] = isRegular ? this.normal[i] / slope : 0;
  }

  sideOf(box: Bounds): number {
    return this.levelSet.signOnNode(new SingleBox(this.cursor.mesh, box), 0);
  }
}

/** Where on a mesh the probes last looked. Successive points are usually close together. */
class Cursor {
  readonly walker: CellWalker;
  private frame: CellFrame;

  constructor(readonly mesh: Mesh) {
    this.walker = new CellWalker(mesh);
    this.frame = new CellFrame(mesh, 0);
  }

  frameAt(point: Float64Array): CellFrame {
    const cell = this.walker.moveTo(point);
    if (cell !== this.frame.cell) this.frame = new CellFrame(this.mesh, cell);
    return this.frame;
  }
}

const cursorOf = cachedPerMesh((mesh) => new Cursor({ ...mesh, deformation: undefined }));

const [noChild, fromFirst] = [Int32Array.of(-1), Int32Array.of(0)];

/** A box as a tree of one node. The cells near it are found only if a level set asks for them. */
class SingleBox implements BoxTree {
  readonly dim: number;
  readonly nodeCount = 1;
  readonly secondChild = noChild;
  readonly start = fromFirst;
  private found: Int32Array | undefined;

  constructor(
    private readonly mesh: Mesh,
    readonly bounds: Bounds,
  ) {
    this.dim = mesh.dim;
  }

  get end(): Int32Array {
    return Int32Array.of(this.cells.length);
  }

  get cells(): Int32Array {
    if (this.found) return this.found;
    const tree = boxTree(this.mesh);
    const cells: number[] = [];
    const overlaps = (node: number): boolean =>
      meets(this.bounds, tree.bounds, 2 * this.dim * node);
    searchTree(tree, overlaps, (cell) => cells.push(cell));
    return (this.found = Int32Array.from(cells));
  }
}
