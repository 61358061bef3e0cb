// An open curve in the plane as a slit of no width.
import { boundsOf, longestSide, meshBounds } from "../../mesh/bounds.js";
import type { Mesh } from "../../mesh/mesh.js";
import type { Shape } from "../shape.js";
import { Polytope } from "./polytope.js";
import { distanceBetween, type PlanePoint } from "./spline.js";

/** Of a slit on a mesh. It is well above what the cut takes for one plane. */
export const slitWidth = (mesh: Mesh): number =>
  4e-11 * Math.max(...meshBounds(mesh).map(Math.abs));

/** A chord stays within this share of its distance from the curve's end, so that the last has the end's direction. */
const flatness = 2e-4;

export function directionOf(from: PlanePoint, to: PlanePoint): PlanePoint {
  const length = distanceBetween(from, to);
  return [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
}

export function slitAlong(line: readonly PlanePoint[], mesh: Mesh): Shape {
  const half = slitWidth(mesh) / 2;
  const directions = line.slice(1).map((to, i) => directionOf(line[i], to));
  const face = (side: number): number[][] =>
    line.map(([x, y], i) => {
      const [a, b] = [directions[Math.max(0, i - 1)], directions[i] ?? directions[i - 1]];
      const reach = (side * half) / (1 + a[0] * b[0] + a[1] * b[1]);
      return [x - reach * (a[1] + b[1]), y + reach * (a[0] + b[0])];
    });
  const vertices = Float64Array.from([...face(-1), ...face(1).reverse()].flat());
  const facets = new Int32Array(vertices.length).map(
    (_, at) => ((at + 1) >> 1) % (2 * line.length),
  );
  const levelSet = Object.assign(new Polytope({ dim: 2, vertices, facets }), { isWall: true });
  return { kind: "levelset", levelSet };
}

/** The second derivatives at the knots of a cubic spline whose second and second last points are no knots. */
function bendsOf(values: readonly number[], spans: readonly number[]): number[] {
  const last = spans.length;
  const slopes = spans.map((span, i) => (values[i + 1] - values[i]) / span);
  if (last < 3) return values.map(() => (2 * (slopes[1] - slopes[0])) / (spans[0] + spans[1]) || 0);
  const rows = spans.slice(1).map((after, i) => {
    const before = spans[i];
    return { before, own: 2 * (before + after), after, load: 6 * (slopes[i + 1] - slopes[i]) };
  });
  // An end's bend is (1 + ratio) times its neighbour's, less ratio times the next.
  const [first, final] = [rows[0], rows[last - 2]];
  const ratios = [spans[0] / spans[1], spans[last - 1] / spans[last - 2]];
  first.own += first.before * (1 + ratios[0]);
  first.after -= first.before * ratios[0];
  final.own += final.after * (1 + ratios[1]);
  final.before -= final.after * ratios[1];
  for (let i = 1; i < rows.length; i++) {
    const factor = rows[i].before / rows[i - 1].own;
    rows[i].own -= factor * rows[i - 1].after;
    rows[i].load -= factor * rows[i - 1].load;
  }
  const bends = values.map(() => 0);
  for (let i = rows.length - 1; i >= 0; i--)
    bends[i + 1] = (rows[i].load - rows[i].after * bends[i + 2]) / rows[i].own;
  bends[0] = (1 + ratios[0]) * bends[1] - ratios[0] * bends[2];
  bends[last] = (1 + ratios[1]) * bends[last - 1] - ratios[1] * bends[last - 2];
  return bends;
}

/** The open cubic spline through some points, by chord length, as chords. A point that is given twice in a row is a corner. */
export function openSpline(given: readonly PlanePoint[]): PlanePoint[] {
  const [size, end] = [longestSide(boundsOf(2, given.flat())), given[given.length - 1]];
  const runs: PlanePoint[][] = [];
  given.forEach((point, i) => {
    if (i === 0 || distanceBetween(given[i - 1], point) <= 1e-12 * size) runs.push([point]);
    else runs[runs.length - 1].push(point);
  });
  const line = [given[0]];
  for (const knots of runs.filter(({ length }) => length > 1)) {
    const spans = knots.slice(1).map((knot, i) => distanceBetween(knots[i], knot));
    const bends = [0, 1].map((axis) =>
      bendsOf(
        knots.map((knot) => knot[axis]),
        spans,
      ),
    );
    /** `s` counts the knots. */
    const pointAt = (s: number): PlanePoint => {
      const i = Math.min(Math.floor(s), spans.length - 1);
      const r = s - i;
      return bends.map((own, axis) => {
        const sag = (spans[i] ** 2 * r * (1 - r) * ((2 - r) * own[i] + (1 + r) * own[i + 1])) / 6;
        return (1 - r) * knots[i][axis] + r * knots[i + 1][axis] - sag;
      });
    };
    function follow(start: number, stop: number): void {
      const [from, to] = [pointAt(start), pointAt(stop)];
      const [u, v] = directionOf(from, to);
      const tolerance =
        flatness * Math.max(distanceBetween(to, end), distanceBetween(from, to) / 4);
      const count = 4 * Math.ceil(stop - start);
      const isOff = (_: unknown, i: number): boolean => {
        const [x, y] = pointAt(start + ((stop - start) * i) / count);
        return !(Math.abs(u * (y - from[1]) - v * (x - from[0])) <= tolerance);
      };
      if (stop - start < 1e-6 || !Array.from({ length: count }).some(isOff)) line.push(to);
      else [start, (start + stop) / 2].forEach((at) => follow(at, at + (stop - start) / 2));
    }
    follow(0, spans.length);
  }
  return line;
}
