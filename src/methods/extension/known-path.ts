// The Eulerian treatment of a moving domain (Lehrenfeld and Olshanskii, "An Eulerian finite element
// method for PDEs in time-dependent domains"): each solution is extended to where later steps read it.
import { cellsNearBoundary } from "../../geometry/boundary/distance.js";
import type { Cut } from "../../geometry/cut.js";
import { sweep, type Sweep } from "../../geometry/motion/sweep.js";
import type { Shape } from "../../geometry/shape.js";
import { cellCentroid } from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import type { Mesh } from "../../mesh/mesh.js";
import {
  type CellSet,
  cellSetOf,
  difference,
  facetsBetween,
  growCells,
  intersection,
  union,
} from "../../mesh/sets.js";
import { smallestSize } from "../boundary-cells.js";
import {
  type ChosenSteps,
  domainsOf,
  posedOn,
  type Schedule,
  scheduleAt,
  stepAt,
} from "../schedule.js";
import { followingPays, followingRegion } from "./changing-region.js";
import {
  type Cover,
  coverBy,
  extendOverSweep,
  extendTo,
  type Extension,
  followsBoundary,
  type GhostFacetChoice,
  layersOf,
  onMesh,
  stripCover,
} from "./extension.js";
import { smoothLayers, taperedExtensions, taperLayers } from "./taper.js";
import { birthplace, strayCells } from "./topology.js";
import { coversInRooms } from "./unknown-path.js";

/** The covers of a region whose whole path is known. */
export interface KnownPath {
  /** The cells whose terms change at some time. */
  readonly changingCells: CellSet;
  at(level: number, chosen?: ChosenSteps): Cover;
}

type CutOf = (level: number) => Cut;

/** The domains to come are taken as they are, so no estimate of the speed can leave a gap. */
const neededAt = (cutOf: CutOf, schedule: Schedule, level: number): CellSet =>
  [...new Set(domainsOf(schedule, level))].map((each) => cutOf(each).activeCells).reduce(union);

/** Spaces and facets that are the same at every step, which is what keeps the pressure smooth. */
function unchangingExtension(
  cutOf: CutOf,
  sweep: Sweep,
  schedule: Schedule,
  choice: GhostFacetChoice,
): KnownPath {
  const { everActive, alwaysInterior } = sweep;
  const reserved = extendOverSweep(sweep, choice);
  const firstCell = cellSetOf(everActive.mesh, everActive.indices.subarray(0, 1));
  const isOnePart = strayCells(reserved.cells, firstCell).indices.length === 0;
  // Nothing would determine the solution where a part of the domain has vanished.
  const withoutVanishedParts = (level: number): Extension => {
    const stray = strayCells(reserved.cells, cutOf(posedOn(schedule, level)).activeCells);
    if (stray.indices.length === 0) return reserved;
    const facets = difference(reserved.facets, facetsBetween(stray, stray));
    return { ...reserved, cells: difference(reserved.cells, stray), facets };
  };
  const at = (level: number): Cover =>
    coverBy(isOnePart ? reserved : withoutVanishedParts(level), cutOf(level), reserved);
  return { changingCells: growCells(difference(everActive, alwaysInterior), 2), at };
}

/** A strip round the boundary that is as wide as the boundary can move while a solution is needed. */
function followingExtension(
  cutOf: CutOf,
  sweep: Sweep,
  schedule: Schedule,
  choice: GhostFacetChoice,
): KnownPath {
  const width = schedule.order * schedule.step * sweep.speed;
  const reach = layersOf(width, cutOf(0));
  const cells = growCells(sweep.everActive, reach);
  const changing = intersection(growCells(difference(cells, sweep.alwaysInterior), reach), cells);
  const at = (level: number): Cover => {
    const [cut, posed] = [cutOf(level), cutOf(posedOn(schedule, level))];
    const strip = intersection(cellsNearBoundary(cut, width), changing);
    const wanted = union(strip, neededAt(cutOf, schedule, level));
    const tied = difference(wanted, strayCells(wanted, posed.activeCells));
    return { ...stripCover(cut, width, strip, tied, choice, posed), reserved };
  };
  const reserved = extendTo(cells, difference(cells, changing), "band");
  return { changingCells: growCells(changing, 1), at };
}

/** The same strip, with weights that fade beyond it. */
function taperedExtension(cutOf: CutOf, sweep: Sweep, schedule: Schedule): KnownPath {
  const width = schedule.order * schedule.step * sweep.speed;
  const path = difference(sweep.everActive, sweep.alwaysInterior);
  const size = smallestSize(path);
  const changing = growCells(path, taperLayers(width, size));
  const cells = union(sweep.everActive, changing);
  const reserved = extendTo(cells, difference(cells, changing), "band");
  const layers = smoothLayers(width, size);
  const at = (level: number): Cover => {
    const [cut, posed] = [cutOf(level), cutOf(posedOn(schedule, level))];
    const needed = neededAt(cutOf, schedule, level);
    const { current, extended } = taperedExtensions(posed, width, reserved.facets, needed);
    return {
      reserved,
      current: posed === cut ? current : taperedExtensions(cut, 0, reserved.facets).current,
      extended: onMesh(extended, cut.mesh),
      layers,
    };
  };
  return { changingCells: changing, at };
}

/** The strip allows for later steps that are this much longer. */
const stepMargin = 1.25;

/** Where the run chooses its steps, the strip is as wide as each asks. None crosses more than a cell. */
function extensionByStep(
  cutAt: (t: number) => Cut,
  sweep: Sweep,
  schedule: Schedule,
  choice: Exclude<GhostFacetChoice, "none">,
): KnownPath {
  const path = difference(sweep.everActive, sweep.alwaysInterior);
  const size = smallestSize(path);
  const widthFor = (step: number): number =>
    stepMargin * schedule.order * Math.min(step * sweep.speed, size);
  const changingCells = growCells(path, taperLayers(widthFor(schedule.step), size));
  const coverOf = coversInRooms(path, choice, size);
  const at: KnownPath["at"] = (index, chosen) =>
    coverOf(
      changingCells.indices,
      cutAt(chosen?.times[0] ?? 0),
      widthFor(stepAt(schedule, { index, chosen })),
    );
  return { changingCells, at };
}

/** How many moments of a run that chooses its steps are looked at beforehand. */
const sweptMoments = 256;

/** Extends the fields of a region along a path that is known in advance. */
export function knownPath(
  mesh: Mesh,
  region: { shapeAt(t: number): Shape; cutAt(t: number): Cut },
  schedule: Schedule,
  choice: Exclude<GhostFacetChoice, "none">,
  warn: (message: string) => void,
): KnownPath & { readonly speed: number } {
  const { timeOf, step, lastLevel } = schedule;
  const times = schedule.choice
    ? Float64Array.from(
        { length: sweptMoments + 1 },
        (_, i) => (timeOf(lastLevel) * i) / sweptMoments,
      )
    : Float64Array.from({ length: lastLevel + 1 }, (_, level) => timeOf(level));
  const swept = sweep(mesh, region.shapeAt, times);
  const cutOf: CutOf = (level) => region.cutAt(timeOf(level));
  const following = choice === "tapered" ? taperedExtension : followingExtension;
  const extension = followsBoundary(choice) ? following : unchangingExtension;
  const path = schedule.choice
    ? extensionByStep(region.cutAt, swept, schedule, choice)
    : extension(cutOf, swept, schedule, choice);
  const { changingCells } = path;
  const stepsPerCell = smallestSize(cutOf(0).cutCells) / (step * swept.speed);
  const regionFor = followingRegion(changingCells);

  function at(level: number, chosen?: ChosenSteps): Cover {
    const [t, earlier] = [level, level - 1].map(
      scheduleAt(schedule, { index: level, chosen }).timeOf,
    );
    const [cover, cut] = [path.at(level, chosen), region.cutAt(t)];
    const before = level > 0 && earlier !== undefined && { t: earlier, cut: region.cutAt(earlier) };
    const cell = before ? birthplace(region.cutAt, before, { t, cut }) : undefined;
    if (cell !== undefined) {
      warn(
        `At t = ${t} a part of the domain has appeared near ${formatPoint(cellCentroid(mesh, cell))}. It has no past, so its first values can only be continued from the rest.`,
      );
    }
    if (schedule.choice) return cover;
    const follows = followingPays(changingCells, cover.reserved.cells, stepsPerCell);
    return { ...cover, changing: follows ? regionFor(cut, cover.layers) : changingCells };
  }

  return { changingCells, speed: swept.speed, at };
}
