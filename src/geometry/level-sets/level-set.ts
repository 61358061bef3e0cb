import type { BoxTree } from "../../mesh/box-tree.js";
import type { CellFrame, Point, Simplex, Vector } from "../simplex.js";

/** A function of space that is smooth within each cell. It need not be a distance. */
export interface LevelSet {
  /**
   * −1 or 1 if the function has that sign, by more than round-off, on all the cells of one node of
   * the mesh's box tree; 0 if it may not.
   */
  signOnNode(tree: BoxTree, node: number): number;
  onCell(frame: CellFrame): CellLevelSet;
  /** Whether its cells give `facets`. */
  readonly isFaceted?: boolean;
  /** Whether it is a finite element field, which need mean nothing away from its zero set. */
  readonly isNodal?: boolean;
  /** Two with the same are the same function. */
  readonly signature?: string;
  /** Whether it bounds a wall of no thickness, whose faces lie only a little more than round-off apart. */
  readonly isWall?: boolean;
}

export interface CellLevelSet {
  /** The value at a point. The physical gradient is written to `gradient`. */
  evaluate(at: Point, gradient: Vector): number;
  /** The size below which a value at this point counts as zero. Neighbouring cells agree on it. */
  roundOff(at: Point): number;
  bounds(simplex: Simplex): SimplexBounds;
  /** Given if the zero set is made of flat facets, and the function not smooth: all that may meet the cell. */
  facets?(): readonly FlatFacet[];
}

/** A segment, or a convex polygon, in the coordinates of one cell. It may reach beyond that cell. */
export interface FlatFacet {
  readonly corners: readonly Point[];
  /** At the cell's vertices: an affine function that is zero on the facet, and negative behind it. */
  readonly plane: readonly number[];
}

/** Enclosures over a simplex within a cell. They may be infinite, but are never NaN. */
export interface SimplexBounds {
  readonly low: number;
  readonly high: number;
  /** For each of the simplex's `edges`, the derivative along the vector from its start to its end. */
  readonly slopeLow: readonly number[];
  readonly slopeHigh: readonly number[];
}

/** A value's round-off is this many times the magnitudes that went into it. */
export const relativeRoundOff = 2 * Number.EPSILON;
