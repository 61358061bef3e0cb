// How many cells a case's mesh will have, found without building it.
import { probeOf } from "../geometry/probe.js";
import { meshBounds } from "../mesh/bounds.js";
import { cellCentroid, cellSize, cellVolume, largestCell } from "../mesh/cell-map.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Formulas } from "../model/formulas.js";
import { geometryOf } from "../model/geometry/read-geometry.js";
import type { Motion } from "../model/motion.js";
import { coarseMesh, divisionsOf, finalMesh } from "./background.js";
import type { DiscreteCase } from "./keys.js";
import type { MeshCounts } from "./least-size.js";
import type { InputFiles } from "./problem.js";
import { shapesOf } from "./regions.js";

/** The mesh before grading and refinement. */
export interface CoarseMesh {
  readonly cells: number;
  /** The squares or cubes along each axis. */
  readonly extents: readonly number[];
  /** The mesh itself, or for a box a stand-in that has at most so many cells along each axis. */
  sample(most: number): Mesh;
}

const product = (numbers: readonly number[]): number => numbers.reduce((a, b) => a * b);
export const cellsPerCube = (dim: number): number => (dim === 2 ? 2 : 6);

function sidesOf(mesh: Mesh): number[] {
  const bounds = meshBounds(mesh);
  return Array.from({ length: mesh.dim }, (_, axis) => bounds[mesh.dim + axis] - bounds[axis]);
}

export function coarseCounts(spec: DiscreteCase, files: InputFiles): CoarseMesh {
  if (spec.mesh.file !== undefined) {
    const mesh = coarseMesh(spec, files);
    const h = largestCell(mesh);
    return {
      cells: mesh.cellCount,
      extents: sidesOf(mesh).map((side) => side / h),
      sample: () => mesh,
    };
  }
  const boxOf = (cells: number | number[]): Mesh =>
    coarseMesh(
      {
        ...spec,
        limits: { ...spec.limits, cells: Number.MAX_VALUE },
        mesh: { box: spec.mesh.box, cells, refine: 0 },
      },
      files,
    );
  const extents = divisionsOf(
    spec,
    sidesOf(boxOf(1)).map((side) => [0, side]),
  );
  return {
    cells: cellsPerCube(extents.length) * product(extents),
    extents,
    sample: (most) => boxOf(extents.map((count) => Math.min(count, most))),
  };
}

const sampledCells = 6000;

/** Where the domain lies at the start, in terms that hold for a finer mesh too. */
export interface DomainShare extends Pick<MeshCounts, "filling"> {
  /** Of the cells, those with their centres inside. */
  readonly inside: number;
  /** A mesh of n cells in d dimensions has this times n^(1 − 1/d) cut cells. */
  readonly surface: number;
  /** The sides of the box round the domain, over those of the mesh. */
  readonly spans: readonly number[];
}

export function domainShare(
  spec: DiscreteCase,
  mesh: Mesh,
  formulas: Formulas,
  files: InputFiles,
): DomainShare {
  const { cellCount } = mesh;
  const probe = probeOf(
    geometryOf({ ...shapesOf(spec), mesh, files: files.shape }, formulas, {}).domain?.at(0),
    mesh,
  );
  const count = Math.min(cellCount, sampledCells);
  const inside: Float64Array[] = [];
  let [volume, near] = [0, 0];
  for (let i = 0; i < count; i++) {
    const cell = Math.floor((i * cellCount) / count);
    const point = Float64Array.from(cellCentroid(mesh, cell));
    const distance = probe.evaluate(point);
    if (Math.abs(distance) < cellSize(mesh, cell) / 2) near++;
    if (!(distance < 0)) continue;
    inside.push(point);
    volume += (cellVolume(mesh, cell) * cellCount) / count;
  }
  const sides = sidesOf(mesh);
  const spans = sides.map((side, axis) => {
    const places = inside.map((point) => point[axis]);
    return Math.max(0, Math.max(...places) - Math.min(...places)) / side;
  });
  const filling = Math.min(1, volume / (product(sides) * product(spans))) || 0;
  const surface = (near / count) * cellCount ** (1 / mesh.dim);
  return { inside: inside.length / count, surface, spans, filling };
}

/** The cells that grading adds grow as its sizes to the power −`exponent`. */
export interface Grading {
  readonly added: number;
  readonly exponent: number;
  /** The finest mesh that was tried. */
  readonly trial: Mesh;
}

/** A trial that adds this many cells shows how their number grows. One along a path is dearer. */
const trialCells = { atRest: 10_000, moving: 2000 };

/**
 * Extrapolates from trials with larger sizes. `sizes` are those of the case's grades. Gives nothing
 * if the trials go on for longer than so many milliseconds.
 */
export function gradingCounts(
  spec: DiscreteCase,
  coarse: Mesh,
  formulas: Formulas,
  motion: Motion,
  files: InputFiles,
  sizes: readonly number[],
  milliseconds = Infinity,
): Grading | undefined {
  const deadline = performance.now() + milliseconds;
  const grades = [spec.mesh.grade ?? []].flat();
  const element = { ...spec.element, family: undefined };
  let grading = { added: 0, exponent: 0, trial: coarse };
  let [last, growth] = [coarse.cellCount, 0];
  const enough = coarse.cellCount + trialCells[spec.time ? "moving" : "atRest"];
  const levels = Math.floor(Math.log2(largestCell(coarse) / Math.min(...sizes)));
  for (let level = levels - 1; level > 0 && last < enough; level--) {
    if (performance.now() > deadline) return undefined;
    const grade = grades.map((each, i) => ({ ...each, h: sizes[i] * 2 ** level }));
    const coarser = { ...spec, element, mesh: { ...spec.mesh, grade, refine: 0 } };
    const trial = finalMesh(coarser, coarse, formulas, motion, files);
    // A boundary at rest that seems to fill the space at this size stops doing so at a finer one.
    const fillsVolume =
      spec.time || grades.some(({ where, width }) => where !== undefined || width !== 0);
    const measured = growth > 0 ? Math.log2((trial.cellCount - last) / growth) : 0;
    const exponent = Math.max(0, Math.min(measured, coarse.dim - (fillsVolume ? 0 : 1)));
    [last, growth] = [trial.cellCount, trial.cellCount - last];
    let added = last - coarse.cellCount;
    for (let more = 1; more <= level; more++) added += growth * 2 ** (exponent * more);
    grading = { added, exponent, trial };
  }
  return grading;
}
