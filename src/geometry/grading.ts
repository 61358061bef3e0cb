import { bisectMesh, type BisectionTest, tooManyCells } from "../mesh/bisect.js";
import { type Bounds, boundsOf, growBounds, longestSide, meshBounds } from "../mesh/bounds.js";
import { largestCell } from "../mesh/cell-map.js";
import { MeshError } from "../mesh/errors.js";
import type { Mesh } from "../mesh/mesh.js";
import { type Coverage, Occupancy } from "../mesh/occupancy.js";
import { keyframes } from "./motion/keyframes.js";
import { type Probe, probeOf } from "./probe.js";
import type { Shape } from "./shape.js";

/** Cells of size at most `h` within `width` of the region `where`, or else of the boundary's path. */
export interface Grade {
  readonly h: number;
  readonly width: number;
  readonly where?: Shape;
}

/** A shape from t = 0 to `end`. */
export interface ShapeMotion {
  readonly shapeAt: (t: number) => Shape;
  readonly end: number;
}

/** A size that is h but for rounding is small enough. */
const rounding = 1 + 1e-9;
/** A trial mesh of this many cells shows how the count grows. */
const trialCells = 4000;

/** Refines a mesh until it meets every grade. Throws `MeshError` beyond `maxCells`. */
export function gradeMesh(
  mesh: Mesh,
  grades: readonly Grade[],
  motion: ShapeMotion | undefined,
  maxCells: number,
  periodicAxes: readonly number[] = [],
): Mesh {
  for (const { h, width } of grades) {
    if (!(h > 0 && width >= 0)) {
      throw new MeshError(`A grade needs h > 0 and width ≥ 0, not h = ${h} and width = ${width}.`);
    }
  }
  const coarsest = largestCell(mesh);
  const unmet = grades.filter(({ h }) => coarsest > h * rounding);
  for (const grade of unmet) {
    const ifEverywhere = 2 * mesh.cellCount * (coarsest / grade.h) ** mesh.dim;
    if (ifEverywhere > maxCells && leastCellCount(mesh, grade, motion, coarsest) > maxCells) {
      throw tooManyCells(maxCells);
    }
  }
  const tests = unmet.map((grade) => testFor(mesh, grade, motion));
  return bisectMesh(
    mesh,
    (corners, size) => tests.some((test) => test(corners, size)),
    maxCells,
    periodicAxes,
  );
}

function testFor(mesh: Mesh, grade: Grade, motion: ShapeMotion | undefined): BisectionTest {
  const target = targetOf(mesh, grade, motion);
  const box = new Float64Array(2 * mesh.dim);
  return (corners, size) =>
    size > grade.h * rounding && target.reaches(boundsOf(mesh.dim, corners, box), grade.width);
}

/** The region, or all the places that the boundary passes, rounded outward by less than a cell. */
function targetOf(mesh: Mesh, { h, width, where }: Grade, motion?: ShapeMotion): Occupancy {
  const region = meshBounds(mesh);
  const resolution = Math.max(h / 2, Math.min(width, longestSide(region)) / 32);
  const target = new Occupancy(region, resolution);
  if (where) {
    target.add(coverageBy(probeOf(where, mesh), 0, "all"));
  } else if (motion) {
    const journey = { ...motion, start: 0, mesh, tolerance: () => resolution };
    for (const { probe, drift } of keyframes(journey)) target.add(coverageBy(probe, drift, "none"));
  } else {
    throw new MeshError('A grade needs a boundary to follow, or a region "where".');
  }
  return target;
}

function coverageBy(probe: Probe, margin: number, inside: Coverage): (box: Bounds) => Coverage {
  const grown = new Float64Array(2 * probe.dim);
  return (box) => {
    const side = probe.sideOf(growBounds(box, 0, margin, grown));
    return side === 0 ? "some" : side < 0 ? inside : "none";
  };
}

/**
 * A low estimate of the cells that a grade needs, so that a hopeless one is refused at once. Trials
 * with a larger h show whether the cells fill a volume, a surface or only the space round a point.
 */
function leastCellCount(
  mesh: Mesh,
  grade: Grade,
  motion: ShapeMotion | undefined,
  coarsest: number,
): number {
  const { dim, cellCount } = mesh;
  let before = 0;
  for (let h = coarsest / 2; h > 2 * grade.h; h /= 2) {
    const test = testFor(mesh, { ...grade, h }, motion);
    let count = 0;
    bisectMesh(mesh, (corners, size) => {
      const tooLarge = test(corners, size);
      if (tooLarge && size ** dim <= 2 * (h * rounding) ** dim) count += 2;
      return tooLarge;
    });
    if (before > 0 && count > Math.max(trialCells * dim, cellCount / 10)) {
      const fillsVolume = grade.width >= h || grade.where !== undefined;
      const exponent = Math.min(Math.log2(count / before), fillsVolume ? dim : dim - 1);
      return (count / 4) * (h / grade.h) ** exponent;
    }
    before = count;
  }
  return 0;
}
