// Chooses how to slice a tetrahedron, and finds the slices at which their pattern changes.
import { type Graphs, steepness } from "./divide.js";
import type { Leaf } from "./leaf.js";
import { commonZeros, type LeafEquation } from "./newton.js";
import { partitionOfUnit, signPattern } from "./roots.js";
import {
  centroid,
  cross,
  dot,
  edges,
  newVector,
  norm,
  type Point,
  scaled,
  type Vector,
} from "../simplex.js";

/** The column over a corner of the triangle that the tetrahedron projects to. */
interface Corner {
  readonly foot: Point;
  readonly top: Point;
  /** 1 for the upright edge, 0 for the other two vertices. */
  readonly height: number;
  /** The vertices that it holds, in the tetrahedron's numbering. */
  readonly vertices: readonly [foot: number, top: number];
}

/** Slices between which the integrand is smooth. */
export interface SliceSpan {
  readonly from: number;
  readonly to: number;
  /** Whether a curve is tangent to the slice at that end. */
  readonly turnsAtStart: boolean;
  readonly turnsAtEnd: boolean;
}

/** Slice 0 reaches from the corner `start` to `end`, and slice 1 has shrunk to `apex`. */
interface SliceDirection {
  readonly start: Corner;
  readonly end: Corner;
  readonly apex: Corner;
}

export interface SlicePlan extends SliceDirection {
  readonly spans: readonly SliceSpan[];
  /** Whether bounds prove that the spans miss nothing. */
  readonly certain: boolean;
  /** The least steepness of a curve across the slices: 0 if one turns back. */
  readonly steepness: number;
}

/** A leaf that may cross the lower (side 0) or the upper face (side 1). */
interface FaceCurve {
  readonly leaf: Leaf;
  readonly side: number;
  /** Along each edge of the face, whose vertices come in the order of the corners. */
  readonly steepness: readonly number[];
}

export function planSlices(graphs: Graphs): SlicePlan {
  const { simplex, leaves, upright } = graphs;
  const others = [0, 1, 2, 3].filter((vertex) => !edges[upright].includes(vertex));
  const corners = [edges[upright], ...others.map((i) => [i, i] as const)].map((vertices, i) => ({
    foot: simplex[vertices[0]],
    top: simplex[vertices[1]],
    height: Number(i === 0),
    vertices,
  }));
  const curves: FaceCurve[] = [0, 1].flatMap((side) => {
    const face = corners.map(({ vertices }) => simplex[vertices[side]]);
    return leaves
      .filter((leaf) => leaf.signOn(face) === undefined && !leaf.vanishesOn(face))
      .map((leaf) => ({ leaf, side, steepness: steepness(leaf, face) }));
  });
  const directions = edges.slice(0, 3).map(([a, b]) => ({
    start: corners[a],
    end: corners[b],
    apex: corners[3 - a - b],
  }));
  const scores = directions.map((direction, edge) =>
    Math.min(creaseSteepness(graphs, direction), ...curves.map((curve) => curve.steepness[edge])),
  );
  const best = scores.indexOf(Math.max(...scores));
  const direction = directions[best];
  const turning = curves.filter((curve) => curve.steepness[best] === 0);
  const { places, complete } = edgeCrossings(leaves, direction);
  const turns = faceTurns(graphs, direction, turning);
  if (leaves.length > 1) {
    turns.push(...creaseTurns(graphs, direction));
    places.push(...junctions(graphs, direction));
  }
  const ends = partitionOfUnit(places.concat(turns));
  const isTurn = (place: number): boolean => turns.some((turn) => Math.abs(turn - place) < 1e-12);
  const spans = ends.slice(1).map((to, k) => ({
    from: ends[k],
    to,
    turnsAtStart: isTurn(ends[k]),
    turnsAtEnd: isTurn(to),
  }));
  const certain = complete && leaves.length === 1 && turning.length === 0;
  const { start, end, apex } = direction;
  return { start, end, apex, spans, certain, steepness: scores[best] };
}

/** The slices at which a zero set meets an edge. */
function edgeCrossings(
  leaves: readonly Leaf[],
  { start, end, apex }: SliceDirection,
): { places: number[]; complete: boolean } {
  const patterns = [start, end].flatMap((corner) => {
    const rails = [[corner.foot, apex.foot]];
    if (corner.height + apex.height > 0) rails.push([corner.top, apex.top]);
    return rails.flatMap(([from, to]) => leaves.map((leaf) => signPattern(leaf, from, to)));
  });
  return {
    places: patterns.flatMap(({ breaks }) => breaks),
    complete: patterns.every(({ complete }) => complete),
  };
}

/** The slices through the common zeros of some equations on the face with the given vertices. */
function slicesOfZeros(
  { simplex }: Graphs,
  { apex }: SliceDirection,
  vertices: readonly number[],
  equations: readonly LeafEquation[],
): number[] {
  const face = vertices.map((vertex) => simplex[vertex]);
  return commonZeros(face, equations).map((weights) =>
    weights.reduce((sum, weight, i) => sum + (apex.vertices.includes(vertices[i]) ? weight : 0), 0),
  );
}

const valueOf = (leaf: Leaf): LeafEquation => {
  return (at) => leaf.field.evaluate(at, newVector());
};

function gradientOf(leaf: Leaf, at: Point): Vector {
  const gradient = newVector();
  leaf.field.evaluate(at, gradient);
  return gradient;
}

/** The slices that touch the curves on the lower and upper face. */
function faceTurns(
  graphs: Graphs,
  direction: SliceDirection,
  curves: readonly FaceCurve[],
): number[] {
  const { start, end, apex } = direction;
  return curves.flatMap(({ leaf, side }) => {
    const face = [start, end, apex].map(({ vertices }) => vertices[side]);
    const along = leaf.frame.vector(graphs.simplex[face[0]], graphs.simplex[face[1]]);
    const slope: LeafEquation = (at) => dot(gradientOf(leaf, at), along);
    return slicesOfZeros(graphs, direction, face, [valueOf(leaf), slope]);
  });
}

function choices<Item>(items: readonly Item[], count: number): Item[][] {
  if (count === 0) return [[]];
  return items.flatMap((item, i) =>
    choices(items.slice(i + 1), count - 1).map((rest) => [item, ...rest]),
  );
}

/** For the crease where two zero sets meet: the sine of its angle with the slices. */
function creaseSlope(
  { simplex, upright }: Graphs,
  direction: SliceDirection,
  pair: Leaf[],
): LeafEquation {
  const { frame } = pair[0];
  const across = cross(
    frame.edgeVector(simplex, upright),
    frame.vector(direction.start.foot, direction.end.foot),
  );
  return (at) => {
    const [first, second] = [gradientOf(pair[0], at), gradientOf(pair[1], at)];
    const tangent = cross(scaled(first, 1 / norm(first)), scaled(second, 1 / norm(second)));
    return dot(tangent, across) / (norm(tangent) * norm(across));
  };
}

function creaseSteepness(graphs: Graphs, direction: SliceDirection): number {
  const sines = choices(graphs.leaves, 2).map((pair) =>
    Math.abs(creaseSlope(graphs, direction, pair)(centroid(graphs.simplex))),
  );
  return Math.min(1, ...sines.filter((sine) => sine >= 0));
}

function creaseTurns(graphs: Graphs, direction: SliceDirection): number[] {
  return choices(graphs.leaves, 2).flatMap((pair) => {
    const equations = [...pair.map(valueOf), creaseSlope(graphs, direction, pair)];
    return slicesOfZeros(graphs, direction, [0, 1, 2, 3], equations);
  });
}

/** The slices where a crease meets a face or a third zero set. */
function junctions(graphs: Graphs, direction: SliceDirection): number[] {
  return [2, 3].flatMap((count) =>
    choices(graphs.leaves, count).flatMap((group) =>
      choices([0, 1, 2, 3], count + 1).flatMap((vertices) =>
        slicesOfZeros(graphs, direction, vertices, group.map(valueOf)),
      ),
    ),
  );
}
