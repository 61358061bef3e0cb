// A wall of no thickness is cut as one whose faces lie a fixed multiple of the round-off to either side.
// It is then some 1e-11 of the coordinates' size thick, and needs no rules of its own.
import { growBounds } from "../../mesh/bounds.js";
import type { LevelSet } from "./level-set.js";

/** Far above the multiples within which the cut takes two zero sets for one. */
const halfThickness = 2 ** 14;
/** As a share of the coordinates' size: no face lies farther from its zero set. */
const farthest = 1e-8;

/** The level set of the face that looks towards where another has some sign. */
export const wallFace = (levelSet: LevelSet, sign: number): LevelSet => ({
  isWall: true,
  signOnNode(tree, node) {
    const { dim, bounds } = tree;
    const margin = farthest * Math.max(...bounds.subarray(0, 2 * dim).map(Math.abs));
    const box = growBounds(bounds, 2 * dim * node, margin, new Float64Array(2 * dim));
    return levelSet.signOnNode({ ...tree, bounds: box }, 0);
  },
  onCell(frame) {
    const own = levelSet.onCell(frame);
    return {
      evaluate: (at, gradient) =>
        own.evaluate(at, gradient) - sign * halfThickness * own.roundOff(at),
      roundOff: (at) => own.roundOff(at),
      bounds(simplex) {
        const bounds = own.bounds(simplex);
        const margin = 2 * halfThickness * own.roundOff(simplex[0]);
        return { ...bounds, low: bounds.low - margin, high: bounds.high + margin };
      },
    };
  },
});
