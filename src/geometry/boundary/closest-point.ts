// The distance from a point to the true boundary of a cut, after Saye, "High-order methods for
// computing distances to implicitly defined surfaces": the nearest of a cloud of points on the
// boundary is slid along it to the foot of the perpendicular.
import { Cache } from "../../formula/cache.js";
import { cellSize, toPhysical } from "../../mesh/cell-map.js";
import { nearestImages } from "../../mesh/periodic.js";
import { along, dot } from "../../mesh/vectors.js";
import type { Cut } from "../cut.js";
import type { LevelSet } from "../level-sets/level-set.js";
import type { Measure } from "../measure.js";
import { nearestSearch } from "../nearest-search.js";
import { type Probe, probeOf } from "../probe.js";

/** In cell sizes: beyond this the nearest point of the cloud is as good as the foot. */
const nearField = 5;
/** In cell sizes: no point of the boundary is farther than this from the cloud. */
const cloudGap = 0.75;
/** In cell sizes: a foot may leave the mesh, but level sets are not to be trusted far outside it. */
const longestSlide = 2;
/** In cell sizes. The distance's error is the square of the foot's along the boundary. */
const tolerance = { across: 1e-11, along: 1e-6 };
const mostIterations = 12;

/** The point of the cloud that is nearest to a given one, and its number. */
interface Seed {
  readonly point: Float64Array;
  readonly nearest: number;
  readonly seed: Float64Array;
  readonly distance: number;
}

/** The points of the boundary's rule, each with its cell and that cell's size. */
export function boundaryCloud({ mesh, boundary }: Pick<Cut, "mesh" | "boundary">): {
  points: Float64Array;
  cells: Int32Array;
  sizes: Float64Array;
} {
  const { dim } = mesh;
  const { entities, offsets, points: references } = boundary.pieces;
  const points = new Float64Array(references.length);
  const cells = new Int32Array(points.length / dim);
  const sizes = new Float64Array(cells.length);
  entities.forEach((cell, piece) => {
    cells.fill(cell, offsets[piece], offsets[piece + 1]);
    sizes.fill(cellSize(mesh, cell), offsets[piece], offsets[piece + 1]);
    for (let q = offsets[piece]; q < offsets[piece + 1]; q++) {
      toPhysical(mesh, cell, references.subarray(q * dim), points.subarray(q * dim));
    }
  });
  return { points, cells, sizes };
}

/**
 * Infinity everywhere if the cut has no boundary. A distance above `exactWithin` may come out too
 * large, by a fraction of a cell.
 */
export function boundaryDistance(cut: Cut): (point: Float64Array, exactWithin?: number) => number {
  const { mesh } = cut;
  const { dim } = mesh;
  const { points: cloud, sizes } = boundaryCloud(cut);
  if (cloud.length === 0) return () => Infinity;
  const nearestTo = nearestSearch(dim, cloud);
  const probe = probeOf(cut.shape, mesh);
  const seedOf = (point: Float64Array): Seed => {
    const nearest = nearestTo(point);
    const seed = cloud.subarray(nearest * dim, (nearest + 1) * dim);
    return { point, nearest, seed, distance: separation(point, seed) };
  };
  return (given, exactWithin = Infinity) => {
    const { point, nearest, seed, distance } = nearestImages(mesh, given)
      .map(seedOf)
      .reduce((best, each) => (each.distance < best.distance ? each : best));
    const h = sizes[nearest];
    const isFar = distance > Math.min(nearField * h, Math.hypot(exactWithin, cloudGap * h));
    return isFar ? distance : separation(point, slide(probe, point, seed, h));
  };
}

/** The point of a surface that is nearest to another, and a cell of the surface that holds it, or nearly so. */
export interface Foot {
  readonly point: Float64Array;
  readonly cell: number;
  readonly distance: number;
}

/**
 * The feet of points on some of a cut's boundary, which is not empty. With `alongGradient` a point
 * goes there along its level set's gradient, where that is a formula, and not by the shortest way.
 */
export function feetOn(surface: Measure, alongGradient = false): (point: Float64Array) => Foot {
  const { mesh } = surface;
  const { dim } = mesh;
  const { points: cloud, cells, sizes } = boundaryCloud({ mesh, boundary: surface });
  const nearestTo = nearestSearch(dim, cloud);
  const seedAt = (i: number): Float64Array => cloud.subarray(i * dim, (i + 1) * dim);
  const probes = new Cache<LevelSet, Probe>();
  const probeFor = (levelSet: LevelSet): Probe =>
    probes.get(levelSet, () => probeOf({ kind: "levelset", levelSet }, mesh));
  return (given) => {
    const [point, nearest] = nearestImages(mesh, given)
      .map((image) => [image, nearestTo(image)] as const)
      .reduce((a, b) => (separation(a[0], seedAt(a[1])) <= separation(b[0], seedAt(b[1])) ? a : b));
    const [seed, h] = [seedAt(nearest), sizes[nearest]];
    const gapOf = (levelSet: LevelSet): number => Math.abs(probeFor(levelSet).evaluate(seed));
    const own = surface.levelSets?.(cells[nearest]).toSorted((a, b) => gapOf(a) - gapOf(b))[0];
    if (!own) return { point: seed, cell: cells[nearest], distance: separation(point, seed) };
    const reached = alongGradient && !own.isNodal && descend(probeFor(own), point, h);
    const isNear = reached && separation(reached, seed) < longestSlide * h;
    const foot = isNear ? reached : slide(probeFor(own), point, seed, h);
    return { point: foot, cell: cells[nearestTo(foot)], distance: separation(point, foot) };
  };
}

/** Follows the gradient to the zero set by the midpoint rule, in steps of a quarter of a cell. */
function descend(probe: Probe, start: Float64Array, h: number): Float64Array | undefined {
  const [normal, point] = [new Float64Array(start.length), start.slice()];
  for (let iteration = 0; iteration < 8 * mostIterations; iteration++) {
    const miss = probe.evaluate(point, normal);
    if (!Number.isFinite(miss)) break;
    if (miss * miss < tolerance.across ** 2 * h * h) return point;
    const step = -Math.sign(miss) * Math.min(Math.abs(miss), h / 4);
    probe.evaluate(along(point, normal, step / 2), normal);
    point.set(along(point, normal, step));
  }
  return undefined;
}

function separation(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return Math.sqrt(sum);
}

/** Moves a point onto the boundary by Newton's method, and tells whether it arrived. */
function project(probe: Probe, point: Float64Array, normal: Float64Array, h: number): boolean {
  for (let iteration = 0; iteration < mostIterations; iteration++) {
    const miss = probe.evaluate(point, normal);
    if (!(Math.abs(miss) < longestSlide * h)) return false;
    for (let i = 0; i < point.length; i++) point[i] -= miss * normal[i];
    if (miss * miss < tolerance.across * h * h) return true;
  }
  return false;
}

/** Only steps that shorten the distance are taken, so corners and kinks do no harm. */
function slide(probe: Probe, point: Float64Array, seed: Float64Array, h: number): Float64Array {
  let foot: Float64Array = seed.slice();
  let normal = new Float64Array(point.length);
  if (!project(probe, foot, normal, h)) return seed;
  let distance = separation(point, foot);
  let damping = 1;
  for (let iteration = 0; iteration < mostIterations; iteration++) {
    const offset = along(point, foot, -1);
    const tangent = along(offset, normal, -dot(offset, normal));
    const squared = dot(tangent, tangent);
    if (damping * Math.sqrt(squared) <= tolerance.along * Math.min(h, distance)) break;
    const [trial, trialNormal] = [along(foot, tangent, damping), new Float64Array(point.length)];
    const arrived =
      project(probe, trial, trialNormal, h) && separation(trial, seed) < longestSlide * h;
    const reached = arrived ? separation(point, trial) : Infinity;
    if (reached >= distance) {
      damping /= 2;
      continue;
    }
    // The parabola through the two squared distances tells how the boundary's bending scales a step.
    const bending = (reached ** 2 - distance ** 2) / (damping ** 2 * squared) + 2 / damping;
    damping = 1 / Math.max(bending, 0.25);
    [foot, normal, distance] = [trial, trialNormal, reached];
  }
  return foot;
}
