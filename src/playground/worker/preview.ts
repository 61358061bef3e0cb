// What is known of a case before it is solved: at once a sketch, and a little later the whole truth.
import { coarseMesh, finalMesh } from "../../case/background.js";
import { formulasOf } from "../../case/constants.js";
import { canonical, type CaseData, valueAt, wordsIn } from "../../case/data.js";
import type { DiscreteCase } from "../../case/keys.js";
import { hasRegionMeshes, shapesOf } from "../../case/regions.js";
import type { CommonCase } from "../../case/schema.js";
import { windowOf } from "../../io/plots/view.js";
import { boundaryOf, closeUp, meshSection } from "../../io/report/inspection.js";
import type { Mesh } from "../../mesh/mesh.js";
import { domainAtRest } from "../../model/geometry/domain.js";
import { partitionOf } from "../../model/geometry/partition.js";
import { geometryOf } from "../../model/geometry/read-geometry.js";
import { cellsOfDomain, type DomainCells } from "../../model/inspection.js";
import { fixed } from "../../motions/fixed.js";
import { inspectCase } from "../../study/run.js";
import type { Outline, Source } from "../messages.js";
import { keepOutline } from "./mesh-figures.js";
import { type OpenCase, openCase } from "./open-case.js";
import { checkEstimate, checkLeastSize } from "./size.js";

function outlineOf(cells: DomainCells): Outline {
  const section = meshSection(cells);
  return {
    section,
    closeUp: closeUp(cells, section, windowOf([section.facets])),
    surface: section.plane && boundaryOf(cells),
  };
}

/** The same for parts of cases that are the same, with all that they use from `let`. */
function keyOf({ let: all }: CommonCase, { name, files }: Source, ...parts: unknown[]): string {
  const words = new Set(wordsIn(parts));
  for (const word of words) wordsIn(valueAt(all, [word])).forEach((other) => words.add(other));
  const lets = Object.entries(all).filter(([word]) => words.has(word));
  return canonical([name, parts, lets, [...files.values()].map(({ length }) => length)]);
}

/** A mesh that took longer to grade serves further sketches, though it was graded for another shape. */
const slowMilliseconds = 80;
let slow: { key: string; mesh: Mesh } | undefined;

function sketchMesh(opened: OpenCase, spec: DiscreteCase, key: string): Mesh {
  if (slow?.key === key) return slow.mesh;
  const [{ files }, start] = [opened, performance.now()];
  checkLeastSize({ ...opened, spec });
  const coarse = coarseMesh(spec, files);
  const mesh = finalMesh(spec, coarse, formulasOf(spec, coarse.dim), fixed, files);
  slow = performance.now() - start > slowMilliseconds ? { key, mesh } : undefined;
  return mesh;
}

/** The shapes at t = 0, on a mesh that is graded for that moment alone. In 3D their cut is flat. */
function cellsAtStart(opened: OpenCase, source: Source): DomainCells {
  const { time, ...spec } = opened.spec as DiscreteCase;
  const mesh = sketchMesh(opened, spec, keyOf(spec, source, spec.mesh));
  const options = {
    order: 2,
    ...(mesh.dim === 3 && { method: "linear" as const, subdivisions: 1 }),
  };
  const shapes = { ...shapesOf(spec), mesh, files: opened.files.shape };
  const geometry = geometryOf(shapes, formulasOf(spec, mesh.dim), options);
  // In time, the ghost facets depend on the motion.
  const { facets } = spec.stabilization.ghost;
  const choice = !time && typeof facets === "string" ? facets : "none";
  return cellsOfDomain(domainAtRest(partitionOf(geometry, 0), 0, choice));
}

let sketched: string | undefined;

/** Validates a case. If its geometry has changed, a quick outline of it is kept for `drawMesh`. */
export function sketch(source: Source): { spec: CaseData; isNew: boolean } {
  const opened = openCase(source);
  const spec = opened.spec as DiscreteCase;
  const key = keyOf(
    spec,
    source,
    spec.mesh,
    spec.domain,
    spec.interface,
    spec.regions,
    spec.bodies,
  );
  if (key === sketched || hasRegionMeshes(spec)) return { spec, isNew: false };
  try {
    keepOutline(outlineOf(cellsAtStart(opened, source)));
    sketched = key;
    return { spec, isNew: true };
  } catch {
    // A sketch knows only a part of the case, so it is for `inspect` to find and place the fault.
    return { spec, isNew: false };
  }
}

export interface Inspected {
  readonly outline: Outline;
  readonly counts: Readonly<Record<string, number>>;
  readonly bytes: number;
  readonly warnings: readonly string[];
}

/** What `cutfem check` finds. */
export function inspect(source: Source): Inspected {
  const opened = openCase(source);
  checkLeastSize(opened);
  const warnings: string[] = [];
  try {
    const onWarning = (message: string): void => void warnings.push(message);
    const found = inspectCase(opened.spec, { files: opened.files, onWarning });
    checkEstimate(opened, found);
    const counts = {
      cell: found.cutCells.mesh.cellCount,
      "cut cell": found.cutCells.indices.length,
      "ghost facet": found.ghostFacets.indices.length,
      unknown: found.unknowns,
    };
    return { outline: outlineOf(found), counts, bytes: found.bytes, warnings };
  } catch (error) {
    throw opened.locate(error);
  }
}
