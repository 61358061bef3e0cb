// The path of a crack, as a polygonal line from its mouth to its tip, and what it may run into.
import { boundarySimplices } from "../../geometry/boundary/tessellate.js";
import { directionOf } from "../../geometry/polytope/slit.js";
import { distanceBetween, type PlanePoint } from "../../geometry/polytope/spline.js";
import { probeOf } from "../../geometry/probe.js";
import { cellsAt } from "../../mesh/locate.js";
import { facetVertices } from "../../mesh/mesh.js";
import { boundaryFacets } from "../../mesh/sets.js";
import { type Geometry, partitionOf } from "../geometry/partition.js";

export type CrackPath = readonly PlanePoint[];

export interface Obstacle {
  readonly from: PlanePoint;
  readonly to: PlanePoint;
  /** What it is a piece of, in words. */
  readonly name: string;
}

/** The solid without its crack. */
export interface Surroundings {
  readonly obstacles: readonly Obstacle[];
  holds(point: PlanePoint): boolean;
}

export const tipOf = (path: CrackPath): PlanePoint => path[path.length - 1];
export const headingOf = (path: CrackPath): PlanePoint =>
  directionOf(path[path.length - 2], tipOf(path));
export const lengthOf = (path: CrackPath): number =>
  path.reduce((sum, point, i) => sum + distanceBetween(path[i - 1] ?? point, point), 0);
export const beyond = ([x, y]: PlanePoint, [u, v]: PlanePoint, length: number): PlanePoint => [
  x + length * u,
  y + length * v,
];
export const segmentsOf = (path: CrackPath): Obstacle[] =>
  path.slice(1).map((to, i) => ({ from: path[i], to, name: "itself" }));

/** How many chords stand for a curved boundary in one cell. */
const chordsPerCell = 8;

export function surroundingsOf(geometry: Geometry): Surroundings {
  const { mesh } = geometry;
  const { whole, cuts } = partitionOf({ ...geometry, options: {} }, 0);
  const chords = (cut: typeof whole, name: string): Obstacle[] => {
    const all = boundarySimplices(cut, chordsPerCell);
    return Array.from({ length: all.length / 4 }, (_, i) => {
      const [from, to] = [0, 2].map((at) => [all[4 * i + at], all[4 * i + at + 1]]);
      return { from, to, name };
    });
  };
  const sides = Array.from(boundaryFacets(mesh).indices, (facet) => {
    const [from, to] = facetVertices(mesh, facet).map((at) => [
      ...mesh.vertices.subarray(2 * at, 2 * at + 2),
    ]);
    return { from, to, name: "the boundary" };
  });
  const interfaces = cuts.flatMap((cut) => (cut === whole ? [] : chords(cut, "an interface")));
  const probe = probeOf(whole.shape, mesh);
  return {
    obstacles: [...sides, ...chords(whole, "the boundary"), ...interfaces],
    holds: (point) =>
      cellsAt(mesh, point).length > 0 && probe.evaluate(Float64Array.from(point)) < 0,
  };
}

export function nearestOn({ from, to }: Obstacle, [x, y]: PlanePoint): PlanePoint {
  const [u, v] = [to[0] - from[0], to[1] - from[1]];
  const share = ((x - from[0]) * u + (y - from[1]) * v) / (u * u + v * v) || 0;
  return beyond(from, [u, v], Math.max(0, Math.min(1, share)));
}

export interface Meeting {
  readonly distance: number;
  readonly point: PlanePoint;
  readonly name: string;
}

/** Of two that are as near but for round-off, the earlier counts. */
const firstOf = (meetings: readonly Meeting[]): Meeting =>
  meetings.reduce((best, each) => (each.distance < (1 - 1e-3) * best.distance ? each : best), {
    distance: Infinity,
    point: [],
    name: "",
  });

export const nearestAmong = (obstacles: readonly Obstacle[], x: PlanePoint): Meeting =>
  firstOf(
    obstacles.map((obstacle) => {
      const point = nearestOn(obstacle, x);
      return { distance: distanceBetween(point, x), point, name: obstacle.name };
    }),
  );

/** The first obstacle on a ray. */
export function firstAhead(
  obstacles: readonly Obstacle[],
  start: PlanePoint,
  [u, v]: PlanePoint,
): Meeting {
  const inFrame = ([x, y]: PlanePoint): number[] => [
    u * (x - start[0]) + v * (y - start[1]),
    u * (y - start[1]) - v * (x - start[0]),
  ];
  return firstOf(
    obstacles.flatMap(({ from, to, name }) => {
      const [a, b] = [inFrame(from), inFrame(to)];
      const distance = a[0] + ((b[0] - a[0]) * a[1]) / (a[1] - b[1]);
      return a[1] * b[1] <= 0 && distance > 0
        ? [{ distance, point: beyond(start, [u, v], distance), name }]
        : [];
    }),
  );
}

/** The path's last stretch, which leads away from the tip all along, and the segments before that. */
export function partedAtTurn(path: CrackPath): { near: CrackPath; far: Obstacle[] } {
  const tip = tipOf(path);
  let first = path.length - 2;
  for (; first > 0; first--) {
    const [[a, b], [u, v]] = [
      directionOf(tip, path[first]),
      directionOf(path[first], path[first - 1]),
    ];
    if (a * u + b * v <= 0) break;
  }
  return { near: path.slice(first), far: segmentsOf(path.slice(0, first + 1)) };
}

/** As shares of a step: how near to an obstacle a crack is grown, and how near it has then met it. */
const [ligament, met] = [0.1, 0.15];

/** A path, and the curvature of its last step. Before the first there is none. */
export interface Growth {
  readonly path: CrackPath;
  readonly curvature?: number;
}

/** Where a step's chords end. The last is short, so that it has the arc's final direction. */
const chordEnds = [0.3, 0.6, 0.85, 0.98, 1];
/** In radians: the most by which one step bends. */
const mostBend = 0.5;

/**
 * One more step, or else what the crack has run into. The step is an arc that sets out where the hoop stress is
 * greatest (Erdogan and Sih). A kink shows that the last arc bent too little, so the next takes it up. K_II then
 * stays near 0, and the path's error is of second order in the step where straight steps leave one of first.
 */
export function grown(
  { path, curvature: before }: Growth,
  { KI, KII }: Readonly<Record<string, number>>,
  step: number,
  { obstacles }: Surroundings,
): Growth | Meeting {
  const [tip, [u, v]] = [tipOf(path), headingOf(path)];
  const kink = 2 * Math.atan2(-2 * KII, KI + Math.hypot(KI, Math.sqrt(8) * KII));
  const bend = before === undefined ? 0 : before * step + kink;
  const curvature = Math.max(-mostBend, Math.min(mostBend, bend)) / step;
  const chordTo = (length: number): PlanePoint => {
    const angle = Math.atan2(v, u) + kink + (curvature * length) / 2;
    return [Math.cos(angle), Math.sin(angle)];
  };
  const arcOf = (length: number): CrackPath =>
    chordEnds.map((end) => {
      const half = (curvature * end * length) / 2;
      return beyond(tip, chordTo(end * length), end * length * (Math.sin(half) / half || 1));
    });
  const all = [...obstacles, ...partedAtTurn(path).far];
  const [nearest, ahead] = [nearestAmong(all, tip), firstAhead(all, tip, chordTo(0))];
  if (ahead.distance < met * step) return ahead;
  if (nearest.distance < (ligament / 2) * step) return nearest;
  // A step that would cross or graze an obstacle ends before it.
  const isClear = (arc: CrackPath): boolean =>
    segmentsOf([tip, ...arc]).every(
      ({ from, to }) =>
        firstAhead(all, from, directionOf(from, to)).distance > distanceBetween(from, to) &&
        nearestAmong(all, to).distance > (ligament / 4) * step,
    );
  let length = Math.min(step, ahead.distance - ligament * step);
  while (!isClear(arcOf(length))) length *= 0.9;
  return { path: [...path, ...arcOf(length)], curvature };
}

/** As a share of the distance from the tip: how far a path may be straightened. */
const unnoticed = 3e-4;

/** The path without the points that the tip does not feel, by the method of Douglas and Peucker. */
export function straightened(path: CrackPath, tip = tipOf(path)): CrackPath {
  const chord = { from: path[0], to: tipOf(path), name: "" };
  const offsets = path.map((point, i) =>
    i % (path.length - 1) === 0
      ? 0
      : distanceBetween(nearestOn(chord, point), point) / distanceBetween(point, tip),
  );
  const worst = offsets.reduce((best, offset, i) => (offset > offsets[best] ? i : best), 0);
  if (offsets[worst] <= unnoticed) return [chord.from, chord.to];
  return [
    ...straightened(path.slice(0, worst + 1), tip),
    ...straightened(path.slice(worst), tip).slice(1),
  ];
}
