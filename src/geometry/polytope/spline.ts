// Curves as polygons that are close enough to stand for them.
import { boundsOf, longestSide } from "../../mesh/bounds.js";
import { GeometryError } from "../errors.js";

/** A point of the plane. */
export type PlanePoint = readonly number[];

/** As a share of a figure's size: how far a chord may be from its arc. */
export const flatness = 2e-6;

/** A smooth arc, from 0 to 1. */
export type Arc = (s: number) => PlanePoint;

export const distanceBetween = (a: PlanePoint, b: PlanePoint): number =>
  Math.hypot(b[0] - a[0], b[1] - a[1]);

/** Twice the area of a triangle; positive if it runs anticlockwise. */
const area = (a: PlanePoint, b: PlanePoint, c: PlanePoint): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/**
 * The corners of chords along arcs that join smoothly, without the last. They stand a little off the
 * curve, so that the chords cut off as much area as they add.
 */
export function flattened(arcs: readonly Arc[], tolerance: number, isClosed = false): PlanePoint[] {
  const chords: { from: PlanePoint; to: PlanePoint; bulge: number }[] = [];
  function follow(arc: Arc, start: number, end: number): void {
    const [from, first, middle, last, to] = [0, 1, 2, 3, 4].map((i) =>
      arc(start + (i * (end - start)) / 4),
    );
    const length = distanceBetween(from, to);
    const isOff = (point: PlanePoint): boolean =>
      Math.abs(area(from, point, to)) > tolerance * length ||
      distanceBetween(from, point) > length + tolerance;
    if (end - start > 1e-4 && [first, middle, last].some(isOff)) {
      follow(arc, start, (start + end) / 2);
      follow(arc, (start + end) / 2, end);
    } else if (length > 0) chords.push({ from, to, bulge: (2 / 3) * area(from, middle, to) });
  }
  for (const arc of arcs) follow(arc, 0, 1);
  return chords.map(({ from, to, bulge }, i) => {
    const before = chords.at(i - 1) as (typeof chords)[number];
    const across = [to[1] - before.from[1], before.from[0] - to[0]];
    const share = (before.bulge + bulge) / (across[0] ** 2 + across[1] ** 2);
    const isSmall = Math.abs(share) * Math.hypot(...across) < 2 * tolerance;
    return (i > 0 || isClosed) && isSmall
      ? [from[0] + share * across[0], from[1] + share * across[1]]
      : from;
  });
}

/** The closed cubic spline through some points, by chord length. A point that is given twice in a row is a corner. */
export function splineThrough(given: readonly PlanePoint[]): PlanePoint[] {
  const size = longestSide(boundsOf(2, given.flat()));
  const repeats = (i: number): boolean =>
    i > 0 && i < given.length && distanceBetween(given[i - 1], given[i]) <= 1e-12 * size;
  const knots = given.flatMap((point, i) =>
    repeats(i) ? [] : [{ point, isCorner: repeats(i + 1) }],
  );
  if (
    knots.length > 1 &&
    distanceBetween(knots[0].point, knots[knots.length - 1].point) <= 1e-12 * size
  ) {
    const [last] = knots.splice(-1);
    knots[0].isCorner ||= last.isCorner;
  }
  const count = knots.length;
  if (count < 3) throw new GeometryError("A spline needs three or more different points.");
  const pointAt = (i: number): PlanePoint => knots[(i + count) % count].point;
  const spans = knots.map((_, i) => distanceBetween(pointAt(i), pointAt(i + 1)));
  // The second derivatives. Their equations are so dominated by the diagonal that each sweep halves the error.
  const bends = [0, 1].map((axis) => {
    const own = new Float64Array(count);
    for (let sweep = 0; sweep < 55; sweep++) {
      for (let i = 0; i < count; i++) {
        const [before, after] = [(i + count - 1) % count, (i + 1) % count];
        const [a, b, x] = [spans[before], spans[i], pointAt(i)[axis]];
        const turn = (pointAt(after)[axis] - x) / b - (x - pointAt(before)[axis]) / a;
        own[i] = knots[i].isCorner
          ? 0
          : (6 * turn - a * own[before] - b * own[after]) / (2 * (a + b));
      }
    }
    return own;
  });
  const arcOf =
    (i: number): Arc =>
    (s) =>
      bends.map((own, axis) => {
        const sag =
          (spans[i] ** 2 * s * (1 - s) * ((2 - s) * own[i] + (1 + s) * own[(i + 1) % count])) / 6;
        return (1 - s) * pointAt(i)[axis] + s * pointAt(i + 1)[axis] - sag;
      });
  const corners = [...knots.keys()].filter((i) => knots[i].isCorner);
  return (corners.length > 0 ? corners : [0]).flatMap((start, k) => {
    const length = (corners[k + 1] ?? (corners[0] ?? 0) + count) - start;
    const arcs = Array.from({ length }, (_, i) => arcOf((start + i) % count));
    return flattened(arcs, flatness * size, corners.length === 0);
  });
}
