import { type Bounds, halfOf, longestSide, squaredGap } from "./bounds.js";

/** How much of a box a set takes up. "some" may also mean that this is not known. */
export type Coverage = "none" | "some" | "all";

const empty = -1;
const full = -2;

/** A growing set of points, kept as a union of small boxes in a binary tree. */
export class Occupancy {
  private root = empty;
  /** Two children per node: another node, `empty` or `full`. */
  private readonly children: number[] = [];
  /** The box being visited at each depth. */
  private readonly boxes: Bounds[];
  private readonly leafDepth: number;

  /** The small boxes have sides of at most `resolution`. */
  constructor(region: Bounds, resolution: number) {
    this.boxes = [region];
    const deepest = (): Bounds => this.boxes[this.boxes.length - 1];
    const deepen = (): number => this.boxes.push(halfOf(deepest(), 0, region.slice()));
    while (longestSide(deepest()) > resolution) deepen();
    this.leafDepth = this.boxes.length - 1;
    // A small box in doubt is looked at twice as closely before it counts.
    for (let i = 0; i < region.length / 2; i++) deepen();
  }

  /** Adds a set. What is occupied already costs nothing. */
  add(coverage: (box: Bounds) => Coverage): void {
    const { boxes, children, leafDepth } = this;
    const visit = (node: number, depth: number): number => {
      if (node === full) return full;
      const covered = coverage(boxes[depth]);
      if (covered === "none") return node;
      if (covered === "all" || depth === boxes.length - 1) return full;
      halfOf(boxes[depth], 0, boxes[depth + 1]);
      const lower = visit(node === empty ? empty : children[node], depth + 1);
      if (lower === full && depth >= leafDepth) return full;
      halfOf(boxes[depth], 1, boxes[depth + 1]);
      const upper = visit(node === empty ? empty : children[node + 1], depth + 1);
      if (depth >= leafDepth || (lower === upper && lower < 0)) return upper;
      if (node === empty) return children.push(lower, upper) - 2;
      children[node] = lower;
      children[node + 1] = upper;
      return node;
    };
    this.root = visit(this.root, 0);
  }

  /** Whether some of the set is within `distance` of a box. */
  reaches(box: Bounds, distance: number): boolean {
    const { boxes, children } = this;
    const squared = distance * distance;
    const visit = (node: number, depth: number): boolean => {
      if (node < 0) return node === full;
      const here = boxes[depth];
      const below = boxes[depth + 1];
      const lowerGap =
        children[node] === empty ? Infinity : squaredGap(box, halfOf(here, 0, below));
      const upperGap =
        children[node + 1] === empty ? Infinity : squaredGap(box, halfOf(here, 1, below));
      for (let turn = 0; turn < 2; turn++) {
        const half = upperGap < lowerGap ? 1 - turn : turn;
        if ((half === 0 ? lowerGap : upperGap) > squared) return false;
        halfOf(here, half, below);
        if (visit(children[node + half], depth + 1)) return true;
      }
      return false;
    };
    return visit(this.root, 0);
  }
}
