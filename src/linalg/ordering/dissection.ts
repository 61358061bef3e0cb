import type { Coordinates, SparsePattern } from "../sparse.js";
import { LEFT, OUTSIDE, RIGHT, trimSeparator, type Bisector, type Part } from "./bisection.js";
import { levelBisector } from "./level-bisector.js";
import { isDense, nodeGraph, type NodeGraph } from "./node-graph.js";
import { planeBisector } from "./plane-bisector.js";

/** A tree of fronts, children first. A front's children are the last subtrees ahead of it. */
export interface Dissection {
  /** The unknowns in the order of elimination. */
  readonly order: Int32Array;
  /** Where each front's pivots start in `order`, and where the last one's end. */
  readonly pivotStart: Int32Array;
  readonly childCounts: Int32Array;
}

/** Parts with no more unknowns than this become one dense front. */
const LEAF_UNKNOWNS = 16;
/** A part that no plane cuts is searched by levels if it has more unknowns than this. */
const LARGEST_UNCUT = 64;
/** Balanced cuts never get this deep; the limit protects the call stack from the others. */
const DEEPEST = 1000;

/** Nested dissection (George, "Nested dissection of a regular finite element mesh"). */
export function dissect(pattern: SparsePattern, coordinates?: Coordinates): Dissection {
  const graph = nodeGraph(pattern, coordinates);
  const { size, start, weights } = graph;
  const sides = new Uint8Array(size);
  const nodes = new Int32Array(size);
  const spare = new Int32Array(size);
  let sparseCount = 0;
  for (let node = 0, last = size; node < size; node++) {
    if (isDense(start[node + 1] - start[node], size)) sides[(nodes[--last] = node)] = OUTSIDE;
    else nodes[sparseCount++] = node;
  }
  const byPlane: Bisector | undefined = coordinates && planeBisector(graph, coordinates, sides);
  const byLevels = levelBisector(graph);
  const nodeStart = [0];
  const childCounts: number[] = [];

  /** Closes a front at `end`, unless it is empty, and returns the number of subtrees left open. */
  function addFront(end: number, children: number): number {
    if (end === nodeStart[nodeStart.length - 1]) return children;
    nodeStart.push(end);
    childCounts.push(children);
    return 1;
  }

  function orderPart(first: number, end: number, depth: number): number {
    const part = { nodes, first, end };
    let weight = 0;
    for (let i = first; i < end && weight <= LARGEST_UNCUT; i++) weight += weights[nodes[i]];
    const isCut =
      weight > LEAF_UNKNOWNS &&
      depth < DEEPEST &&
      (byPlane?.(part, sides) || ((!byPlane || weight > LARGEST_UNCUT) && byLevels(part, sides)));
    if (!isCut) return addFront(end, 0);
    trimSeparator(graph, part, sides);

    const leftEnd = moveToFront(part, LEFT, sides, spare);
    const rightEnd = moveToFront({ nodes, first: leftEnd, end }, RIGHT, sides, spare);
    markOutside({ nodes, first: rightEnd, end }, sides);
    const children = orderPart(first, leftEnd, depth + 1) + orderPart(leftEnd, rightEnd, depth + 1);
    return addFront(end, children);
  }

  addFront(size, orderPart(0, sparseCount, 0));
  return { ...listUnknowns(graph, nodes, nodeStart), childCounts: Int32Array.from(childCounts) };
}

/**
 * Brings one side's nodes to the front of a part, and returns where they end. It keeps the order,
 * and so keeps neighbours in the mesh's numbering next to each other.
 */
function moveToFront(part: Part, side: number, sides: Uint8Array, spare: Int32Array): number {
  const { nodes } = part;
  const others = sift(part, side, sides, spare);
  const boundary = part.end - others;
  for (let i = 0; i < others; i++) nodes[boundary + i] = spare[i];
  return boundary;
}

function sift(
  { nodes, first, end }: Part,
  side: number,
  sides: Uint8Array,
  spare: Int32Array,
): number {
  let others = 0;
  for (let i = first; i < end; i++) {
    const node = nodes[i];
    if (sides[node] === side) nodes[i - others] = node;
    else spare[others++] = node;
  }
  return others;
}

function markOutside({ nodes, first, end }: Part, sides: Uint8Array): void {
  for (let i = first; i < end; i++) sides[nodes[i]] = OUTSIDE;
}

/** Within a front the unknowns keep their order, which puts velocity ahead of pressure. */
function listUnknowns(
  { memberStart, members }: NodeGraph,
  nodes: Int32Array,
  nodeStart: number[],
): Pick<Dissection, "order" | "pivotStart"> {
  const frontOf = new Int32Array(members.length);
  const pivotStart = new Int32Array(nodeStart.length);
  for (let front = 0, count = 0; front + 1 < nodeStart.length; front++) {
    for (let i = nodeStart[front]; i < nodeStart[front + 1]; i++) {
      for (let k = memberStart[nodes[i]]; k < memberStart[nodes[i] + 1]; k++, count++) {
        frontOf[members[k]] = front;
      }
    }
    pivotStart[front + 1] = count;
  }
  const order = new Int32Array(members.length);
  const next = pivotStart.slice();
  for (let unknown = 0; unknown < order.length; unknown++)
    order[next[frontOf[unknown]]++] = unknown;
  return { order, pivotStart };
}
