// How thick a shape, or the gap in it, is at a point of its boundary.
import { latticeIndices } from "../../mesh/lattice.js";
import { along, dot } from "../../mesh/vectors.js";
import { normalAt, project, separates } from "../boundary/boundary-points.js";
import type { Probe } from "../probe.js";

type PointArray = Float64Array;

/** The way from a point of the boundary, along its normal, to the next point of the boundary. */
export interface Chord {
  /** −1 if it runs through the inside, 1 through the outside. */
  readonly side: number;
  readonly from: PointArray;
  readonly to: PointArray;
  readonly middle: PointArray;
  readonly length: number;
  /** The sum of the two ends' unit normals into the chord. It points to where the gap widens. */
  readonly opening: PointArray;
  /** The length of `opening`: for nearly parallel sides, the angle between them. */
  readonly slope: number;
}

/** Sides that meet at a wider angle than this (about 26°) form a corner, not a wall. */
export const wallSlope = 0.45;
const raySteps = 8;

/** The chord from the boundary near a point, if it is shorter than `reach`. */
export function chordFrom(
  probe: Probe,
  point: PointArray,
  side: number,
  reach: number,
): Chord | undefined {
  const from = point.slice();
  const nudge = 1e-9 * reach + 1e-14 * Math.hypot(...from);
  if (!project(probe, from, nudge) || !separates(probe, from, nudge)) return undefined;
  const direction = normalAt(probe, from).map((component) => side * component);
  const onRay = new Float64Array(probe.dim);
  const isBeyond = (distance: number): boolean => {
    for (let i = 0; i < probe.dim; i++) onRay[i] = from[i] + distance * direction[i];
    return side * probe.evaluate(onRay) < 0;
  };
  let step = 1;
  while (step <= raySteps && !isBeyond((step * reach) / raySteps)) step++;
  if (step > raySteps) return undefined;
  let [near, far] = [Math.max(nudge, ((step - 1) * reach) / raySteps), (step * reach) / raySteps];
  while (far - near > 1e-6 * far) {
    const between = Math.sqrt(near * far);
    if (isBeyond(between)) far = between;
    else near = between;
  }
  const to = along(from, direction, near);
  const opening = along(direction, normalAt(probe, to), side);
  const middle = along(from, direction, near / 2);
  return { side, from, to, middle, length: near, opening, slope: Math.hypot(...opening) };
}

/** Beyond this many chords from a strip's middle, the strip can pass between two directions. */
const finestView = 6;

/**
 * Whether the chord crosses a hole or an island that lies within `reach` of the chord's middle.
 * Growing spheres are tried, since a large one may meet another part of the boundary.
 */
export function isEnclosed(probe: Probe, chord: Chord, reach: number): boolean {
  const { middle, opening, slope, side, length } = chord;
  const directions = [
    ...sphere(probe.dim),
    ...(slope > 1e-3 ? [opening.map((x) => x / slope)] : []),
  ];
  const largest = slope < wallSlope ? Math.min(reach, finestView * length) : reach;
  const surrounds = (radius: number): boolean =>
    directions.every((direction) => side * probe.evaluate(along(middle, direction, radius)) < 0);
  for (let radius = largest; radius > length / 2; radius /= 2) if (surrounds(radius)) return true;
  return false;
}

/** Whether the chord crosses a tunnel: a hole in some plane through it. */
export function isTunnel(probe: Probe, { from, to, middle, length, side }: Chord): boolean {
  if (probe.dim < 3) return false;
  const across = to.map((x, i) => (x - from[i]) / length);
  return sphere(3).some((direction) => {
    if (Math.abs(dot(direction, across)) > 0.15) return false;
    return [0.75, 1.5].some((radius) =>
      sphere(2).every(([a, b]) => {
        const point = along(
          along(middle, across, a * radius * length),
          direction,
          b * radius * length,
        );
        return side * probe.evaluate(point) < 0;
      }),
    );
  });
}

/**
 * Whether the chord lies in a tip: a gap that closes on one side and grows to the cell size h on
 * the other, each within so many cells. The sides of a cusp touch, and those of a wedge cross.
 */
export function tipAt(
  probe: Probe,
  chord: Chord,
  h: number,
  cells = 10,
): "wedge" | "cusp" | undefined {
  const isOpen = ({ length, slope }: Chord): boolean => length > 0.6 * h || slope > 0.6 * wallSlope;
  const tip = walk(probe, chord, -1, h, cells, ({ length }) => length < 1e-5 * h);
  if (!tip || !walk(probe, chord, 1, h, cells, isOpen)) return undefined;
  return tip.slope < 0.05 ? "cusp" : "wedge";
}

/** Follows a gap to where it is wider (sense 1) or narrower (−1), until a chord meets the goal. */
function walk(
  probe: Probe,
  start: Chord,
  sense: number,
  h: number,
  cells: number,
  goal: (chord: Chord) => boolean,
): Chord | undefined {
  let chord: Chord | undefined = start;
  for (let step = 0, travelled = 0; chord && step < 60 && travelled < cells * h; step++) {
    if (goal(chord)) return chord;
    if (!(chord.slope > 1e-6)) return undefined;
    const distance: number = Math.min(h, chord.length / chord.slope / 2);
    const next = along(chord.from, chord.opening, (sense * distance) / chord.slope);
    chord = chordFrom(probe, next, start.side, 4 * chord.length);
    travelled += distance;
  }
  return undefined;
}

const spheres: PointArray[][] = [];

/** Unit vectors in all directions: the lattice points on the faces of an octahedron. */
function sphere(dim: number): PointArray[] {
  return (spheres[dim] ??= latticeIndices(dim - 1, 12).flatMap((index) =>
    Array.from({ length: 2 ** dim }, (_, signs) =>
      Float64Array.from(
        index,
        (entry, i) => ((signs >> i) & 1 ? -entry : entry) / Math.hypot(...index),
      ),
    ),
  ));
}
