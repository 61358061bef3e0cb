// Divides a simplex by a condition: exactly along planes, then by bisection until the curved level
// sets are graphs over a face.
import { assign, type Condition, exits, leavesOf, mapLeaves } from "../condition.js";
import { append, type Division, emptyDivision, isEmpty } from "./division.js";
import { flushNormal, flushSigns } from "./flush.js";
import type { Leaf } from "./leaf.js";
import {
  centroid,
  edgeCount,
  edges,
  type CellFrame,
  type Simplex,
  splitEdge,
  wholeCell,
} from "../simplex.js";

/** A simplex on which every leaf is strictly monotone along one edge. */
export interface Graphs {
  readonly simplex: Simplex;
  readonly condition: Condition<Leaf>;
  readonly leaves: readonly Leaf[];
  /** The index of that edge. */
  readonly upright: number;
  /** For each leaf, 1 if it rises along that edge and −1 if it falls. */
  readonly rising: readonly number[];
}

export interface DivisionTask {
  readonly frame: CellFrame;
  /** How many more simplices bisection may make, shared by the tasks of one cut. */
  readonly budget: { left: number };
  /** Divides a simplex by graphs, or gives undefined to ask for smaller simplices. */
  readonly divideCurved: (graphs: Graphs) => Division | undefined;
}

/** Adds both sides of a simplex to `out`, and the boundary if the simplex has full dimension. */
export function divide(
  task: DivisionTask,
  simplex: Simplex,
  condition: Condition<Leaf>,
  out: Division = emptyDivision(),
): Division {
  const planes = leavesOf(condition).filter((leaf) => leaf.flat);
  const clip = (piece: Simplex, outer: Condition<Leaf>): void => {
    const rest = assign(outer, (leaf) => leaf.signOn(piece));
    const plane = leavesOf(rest).find((leaf) => leaf.flat);
    if (plane) {
      for (const half of splitOnPlane(piece, plane, planes)) clip(half, rest);
      return;
    }
    if (rest !== false && piece.length > task.frame.dim) addFaces(task, piece, condition, out);
    if (typeof rest === "boolean") out[rest ? "inside" : "outside"].simplices.push(piece);
    else bisect(task, piece, rest, out);
  };
  clip(simplex, condition);
  return out;
}

/** As `divide`, with every leaf replaced by its linear interpolant. */
export function divideLinearly(
  task: DivisionTask,
  simplex: Simplex,
  condition: Condition<Leaf>,
  out: Division,
): void {
  const planes = mapLeaves(condition, (leaf) => leaf.interpolant(simplex));
  divide(task, simplex, planes, out);
}

function splitOnPlane(simplex: Simplex, plane: Leaf, planes: readonly Leaf[]): Simplex[] {
  const values = simplex.map((vertex) => plane.atVertex(vertex));
  let from = values.findIndex((value) => value < 0);
  let to = values.findIndex((value) => value > 0);
  // Measured from the nearer end, a vertex very close to it keeps its digits.
  if (values[to] < -values[from]) [from, to] = [to, from];
  const share = values[from] / (values[from] - values[to]);
  const halves = splitEdge(simplex, from, to, share);
  for (const each of planes) each.inherit(halves[0][to], simplex[from], simplex[to], share);
  return halves;
}

/** A face is boundary where the region holds on this side of it and not on the other. */
function addFaces(
  task: DivisionTask,
  simplex: Simplex,
  condition: Condition<Leaf>,
  out: Division,
): void {
  const leaves = leavesOf(condition).filter((leaf) => leaf.zerosOn(simplex) >= simplex.length - 1);
  if (leaves.length === 0) return;
  for (let opposite = 0; opposite < simplex.length; opposite++) {
    const flush = flushSigns(simplex, opposite, leaves, out.doubts);
    if (!flush) continue;
    for (const { part, where } of exits(condition, flush.near, flush.far)) {
      const { inside, doubts } = divide(task, simplex.toSpliced(opposite, 1), where);
      const normal = flushNormal(task.frame, simplex, opposite, flush);
      // A simplex that round-off has flattened has no normal.
      if (!normal.every(Number.isFinite)) out.doubts.push(centroid(simplex));
      else if (!isEmpty(inside)) out.faces.push({ region: inside, normal, part });
      out.doubts.push(...doubts.slice(0, 1));
    }
  }
}

/** The smallest simplex, as a share of the cell's diameter, by the simplex's count of vertices. */
const smallestShare = [0, 0, 0, 2 ** -22, 2 ** -10];
/** In one bisection: while the budget lasts, and after that. */
const [mostSimplices, fewSimplices] = [4000, 32];
/** Off the middle, so that no flat boundary comes to lie on a face that bisection made. */
const splitShare = 0.4837;

/** Works level by level, so that the limit on simplices leaves only small ones unresolved. */
function bisect(
  task: DivisionTask,
  simplex: Simplex,
  condition: Condition<Leaf>,
  out: Division,
): void {
  const { frame } = task;
  const queue = [{ piece: simplex, rest: condition }];
  for (const { piece, rest } of queue) {
    const graphs = asGraphs(piece, rest);
    const division = graphs && task.divideCurved(graphs);
    if (division) {
      append(out, division);
      continue;
    }
    const smallest = smallestShare[piece.length] * frame.diameter(wholeCell(frame.dim));
    const most = task.budget.left-- > 0 ? mostSimplices : fewSimplices;
    if (queue.length >= most || frame.diameter(piece) < smallest) {
      out.doubts.push(centroid(piece));
      divideLinearly(task, piece, rest, out);
      continue;
    }
    for (const half of splitEdge(piece, ...edges[frame.longestEdge(piece)], splitShare)) {
      const left = assign(rest, (leaf) => leaf.signOn(half));
      if (typeof left === "boolean") out[left ? "inside" : "outside"].simplices.push(half);
      else queue.push({ piece: half, rest: left });
    }
  }
}

/**
 * For each edge, the least slope along it as a share of the greatest along any: 0 unless the leaf
 * is monotone.
 */
export function steepness(leaf: Leaf, simplex: Simplex): number[] {
  const { slopeLow, slopeHigh } = leaf.bounds(simplex);
  const least: number[] = [];
  let greatest = 0;
  for (let edge = 0; edge < edgeCount(simplex); edge++) {
    const length = leaf.frame.edgeLength(simplex, edge);
    const slope = Math.max(slopeHigh[edge], -slopeLow[edge]) / length;
    least.push(Math.max(0, slopeLow[edge], -slopeHigh[edge]) / length);
    if (slope < Infinity) greatest = Math.max(greatest, slope);
  }
  return least.map((slope) => (slope > 0 ? slope / Math.max(slope, greatest) : 0));
}

/** Below this, a leaf is too near to turning along an edge to be a graph over the others. */
export const leastSteepness = 0.1;

function asGraphs(simplex: Simplex, condition: Condition<Leaf>): Graphs | undefined {
  const leaves = leavesOf(condition);
  const scores = leaves
    .map((leaf) => steepness(leaf, simplex))
    .reduce((worst, next) => worst.map((score, edge) => Math.min(score, next[edge])));
  const best = Math.max(...scores);
  if (simplex.length > 2 && best < leastSteepness / leaves.length) return undefined;
  const upright = scores.indexOf(best);
  const rising = leaves.map((leaf) => (leaf.bounds(simplex).slopeLow[upright] > 0 ? 1 : -1));
  return { simplex, condition, leaves, upright, rising };
}
