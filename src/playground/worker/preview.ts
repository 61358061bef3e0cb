// What is known of a case before it is solved: at once a sketch, and a little later the whole truth.
import { coarseMesh, finalMesh } from "../../case/background.js";
import { formulasOf } from "../../case/constants.js";
import { canonical, type CaseData, wordsIn } from "../../case/data.js";
import type { DiscreteCase } from "../../case/keys.js";
import { hasRegionMeshes, shapesOf } from "../../case/regions.js";
import { windowOf } from "../../io/plots/view.js";
import { boundaryOf, closeUp, meshSection } from "../../io/report/inspection.js";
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

/** The shapes at t = 0, on a mesh that is graded for that moment alone. */
function cellsAtStart({ spec: whole, files }: OpenCase): DomainCells {
  const { time, ...spec } = whole as DiscreteCase;
  const coarse = coarseMesh(spec, files);
  const formulas = formulasOf(spec, coarse.dim);
  const mesh = finalMesh(spec, coarse, formulas, fixed, files);
  const geometry = geometryOf({ ...shapesOf(spec), mesh, files: files.shape }, formulas, {
    order: 2,
  });
  // In time, the ghost facets depend on the motion.
  const { facets } = spec.stabilization.ghost;
  const choice = !time && typeof facets === "string" ? facets : "none";
  return cellsOfDomain(domainAtRest(partitionOf(geometry, 0), 0, choice));
}

/** The same for cases whose sketches are the same. */
function geometryKey({ spec }: OpenCase, { name, files }: Source): string {
  const { mesh, domain, interface: between, regions, bodies } = spec as DiscreteCase;
  const shapes = [mesh, domain, between, regions, bodies];
  const words = new Set(wordsIn(shapes));
  for (const word of words) wordsIn(spec.let[word]).forEach((other) => words.add(other));
  const lets = Object.entries(spec.let).filter(([word]) => words.has(word));
  return canonical([name, shapes, lets, [...files.values()].map(({ length }) => length)]);
}

let sketched: string | undefined;

/** Validates a case. If its geometry has changed, a quick outline of it is kept for `drawMesh`. */
export function sketch(source: Source): { spec: CaseData; isNew: boolean } {
  const opened = openCase(source);
  checkLeastSize(opened);
  const [{ spec }, key] = [opened, geometryKey(opened, source)];
  if (key === sketched || hasRegionMeshes(spec as DiscreteCase)) return { spec, isNew: false };
  try {
    keepOutline(outlineOf(cellsAtStart(opened)));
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
