// The Eulerian treatment of a moving domain (Lehrenfeld and Olshanskii, "An Eulerian finite element
// method for PDEs in time-dependent domains"): each solution is extended to where later steps read it.
import type { Cut } from "../geometry/cut.js";
import { cellsNearBoundary } from "../geometry/boundary/distance.js";
import type { Sweep } from "../geometry/motion/sweep.js";
import { cellCentroid } from "../mesh/cell-map.js";
import { formatPoint } from "../mesh/errors.js";
import {
  type CellSet,
  cellSetOf,
  difference,
  facetsBetween,
  growCells,
  intersection,
  union,
} from "../mesh/sets.js";
import { smallestSize } from "./boundary-cells.js";
import { followingPays, followingRegion } from "./changing-region.js";
import {
  extendOverSweep,
  extendTo,
  type Extension,
  followsBoundary,
  type GhostFacetChoice,
  layersOf,
  type Motion,
  onMesh,
  type Placement,
  placementIn,
} from "./extension.js";
import { domainsOf, posedOn, type Schedule } from "./schedule.js";
import { smoothLayers, taperedExtensions, taperLayers } from "./tapered-extension.js";
import { birthplace, strayCells } from "./topology.js";

type KnownMotion = Motion & { readonly changingCells: CellSet };
type CutOf = (level: number) => Cut;

/** Spaces and facets that are the same at every step, which is what keeps the pressure smooth. */
function unchangingExtension(
  cutOf: CutOf,
  sweep: Sweep,
  schedule: Schedule,
  choice: GhostFacetChoice,
): KnownMotion {
  const { everActive, alwaysInterior } = sweep;
  const cover = extendOverSweep(sweep, choice);
  const firstCell = cellSetOf(everActive.mesh, everActive.indices.subarray(0, 1));
  const isOnePart = strayCells(cover.cells, firstCell).indices.length === 0;
  // Nothing would determine the solution where a part of the domain has vanished.
  const withoutVanishedParts = (level: number): Extension => {
    const stray = strayCells(cover.cells, cutOf(posedOn(schedule, level)).activeCells);
    if (stray.indices.length === 0) return cover;
    const facets = difference(cover.facets, facetsBetween(stray, stray));
    return { ...cover, cells: difference(cover.cells, stray), facets };
  };
  const at = (level: number, t: number): Placement =>
    placementIn(isOnePart ? cover : withoutVanishedParts(level), t, cutOf(level));
  return { cover, changingCells: growCells(difference(everActive, alwaysInterior), 2), at };
}

/** A strip round the boundary that is as wide as the boundary can move while a solution is needed. */
function followingExtension(
  cutOf: CutOf,
  sweep: Sweep,
  schedule: Schedule,
  choice: GhostFacetChoice,
): KnownMotion {
  const width = schedule.order * schedule.step * sweep.speed;
  const reach = layersOf(width, cutOf(0));
  const cells = growCells(sweep.everActive, reach);
  const changing = intersection(growCells(difference(cells, sweep.alwaysInterior), reach), cells);
  const at = (level: number, t: number): Placement => {
    const [cut, posed] = [cutOf(level), cutOf(posedOn(schedule, level))];
    const strip = intersection(cellsNearBoundary(cut, width), changing);
    // The domains to come are taken as they are, so no estimate of the speed can leave a gap.
    const needed = [...new Set(domainsOf(schedule, level))].map((each) => cutOf(each).activeCells);
    const wanted = needed.reduce(union, strip);
    const lastingCells = difference(wanted, strayCells(wanted, posed.activeCells));
    return {
      t,
      cut,
      present: extendTo(cut.activeCells, cut.interiorCells, choice),
      lasting: onMesh(
        { ...extendTo(lastingCells, difference(posed.interiorCells, strip), choice), strip: width },
        cut.mesh,
      ),
      layers: layersOf(width, cut),
    };
  };
  const cover = extendTo(cells, difference(cells, changing), "band");
  return { cover, changingCells: growCells(changing, 1), at };
}

/** The same strip, with weights that fade beyond it. */
function taperedExtension(cutOf: CutOf, sweep: Sweep, schedule: Schedule): KnownMotion {
  const width = schedule.order * schedule.step * sweep.speed;
  const path = difference(sweep.everActive, sweep.alwaysInterior);
  const size = smallestSize(path);
  const changing = growCells(path, taperLayers(width, size));
  const cells = union(sweep.everActive, changing);
  const cover = extendTo(cells, difference(cells, changing), "band");
  const layers = smoothLayers(width, size);
  const at = (level: number, t: number): Placement => {
    const [cut, posed] = [cutOf(level), cutOf(posedOn(schedule, level))];
    const needed = [...new Set(domainsOf(schedule, level))].map((each) => cutOf(each).activeCells);
    const { present, lasting } = taperedExtensions(
      posed,
      width,
      cover.facets,
      needed.reduce(union),
    );
    return {
      t,
      cut,
      present: posed === cut ? present : taperedExtensions(cut, 0, cover.facets).present,
      lasting: onMesh(lasting, cut.mesh),
      layers,
    };
  };
  return { cover, changingCells: changing, at };
}

/** The motion of a domain that is known in advance. */
export function prescribedMotion(
  cutAt: (t: number) => Cut,
  sweep: Sweep,
  schedule: Schedule,
  choice: Exclude<GhostFacetChoice, "none">,
  warn: (message: string) => void = () => {},
): Motion {
  const { timeOf, step } = schedule;
  const cuts = new Map<number, Cut>();
  const cutOf: CutOf = (level) => {
    const t = timeOf(level);
    if (!cuts.has(t)) cuts.set(t, cutAt(t));
    return cuts.get(t) as Cut;
  };
  const following = choice === "tapered" ? taperedExtension : followingExtension;
  const extension = followsBoundary(choice) ? following : unchangingExtension;
  const motion = extension(cutOf, sweep, schedule, choice);

  const { changingCells: path, cover } = motion;
  const stepsPerCell = smallestSize(cutOf(0).cutCells) / (step * sweep.speed);
  const regionFor = followingPays(path, cover.cells, stepsPerCell)
    ? followingRegion(path)
    : undefined;

  function at(level: number, t: number): Placement {
    const placed = motion.at(level, t);
    const placement = { ...placed, changingNow: regionFor?.(placed) };
    if (level === 0) return placement;
    const before = { t: timeOf(level - 1), cut: cutOf(level - 1) };
    for (const time of cuts.keys()) if (time < before.t - step / 4) cuts.delete(time);
    const cell = birthplace(cutAt, before, placement);
    if (cell !== undefined) {
      const point = new Float64Array(placement.cut.mesh.dim);
      cellCentroid(placement.cut.mesh, cell, point);
      warn(
        `At t = ${t} a part of the domain has appeared near ${formatPoint(point)}. It has no past, so its first values can only be continued from the rest.`,
      );
    }
    return placement;
  }
  return { ...motion, at };
}
