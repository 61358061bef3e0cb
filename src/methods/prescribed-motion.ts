// The Eulerian treatment of a moving domain (Lehrenfeld and Olshanskii, "An Eulerian finite element
// method for PDEs in time-dependent domains"): each solution is extended to where later steps read it.
import type { Cut } from "../geometry/cut.js";
import { cellsNearBoundary } from "../geometry/distance.js";
import { cellSize } from "../mesh/cell-map.js";
import { type CellSet, difference, growCells, intersection, union } from "../mesh/sets.js";
import { extendTo, type GhostFacetChoice, type Motion, type Placement } from "./extension.js";
import type { Schedule } from "./schedule.js";

/** What a domain does over a whole run. */
export interface Travel {
  readonly everActive: CellSet;
  readonly alwaysInterior: CellSet;
  /** The greatest normal speed of the boundary. */
  readonly speed: number;
}

/** Keeps a width that is a whole number of cells, but for rounding, from counting as one more. */
const rounding = 1e-6;

function layersOf(width: number, { mesh, cutCells }: Cut): number {
  const smallest = cutCells.indices.reduce(
    (h, cell) => Math.min(h, cellSize(mesh, cell)),
    Infinity,
  );
  return Math.max(1, Math.ceil(width / smallest - rounding));
}

/** Spaces and facets that are the same at every step, which is what keeps the pressure smooth. */
function unchangingExtension(
  cutAt: (t: number) => Cut,
  travel: Travel,
  choice: GhostFacetChoice,
): Motion {
  const { everActive, alwaysInterior } = travel;
  const cover = extendTo(growCells(everActive, 1), alwaysInterior, choice);
  return {
    cover,
    changingCells: growCells(difference(everActive, alwaysInterior), 2),
    at: (_, t) => ({ t, cut: cutAt(t), present: cover, lasting: cover, layers: 1 }),
  };
}

/** A strip round the boundary that is as wide as the boundary can move while a solution is needed. */
function followingExtension(
  cutAt: (t: number) => Cut,
  travel: Travel,
  schedule: Schedule,
  choice: GhostFacetChoice,
): Motion {
  const width = schedule.order * schedule.step * travel.speed;
  const cuts = new Map<number, Cut>();
  const cutOf = (level: number): Cut => {
    if (!cuts.has(level)) cuts.set(level, cutAt(schedule.timeOf(level)));
    return cuts.get(level) as Cut;
  };

  const reach = layersOf(width, cutOf(0));
  const cells = growCells(travel.everActive, reach);
  const changing = intersection(growCells(difference(cells, travel.alwaysInterior), reach), cells);
  const at = (level: number, t: number): Placement => {
    for (const earlier of cuts.keys()) if (earlier < level) cuts.delete(earlier);
    const cut = cutOf(level);
    const strip = intersection(cellsNearBoundary(cut, width), changing);
    // The domains to come are taken as they are, so no estimate of the speed can leave a gap.
    const needed = schedule.readersOf(level).map((reader) => cutOf(reader).activeCells);
    const lastingCells = [cut.activeCells, ...needed].reduce(union, strip);
    return {
      t,
      cut,
      present: extendTo(cut.activeCells, cut.interiorCells, choice),
      lasting: extendTo(lastingCells, difference(cut.interiorCells, strip), choice),
      layers: layersOf(width, cut),
    };
  };
  const cover = extendTo(cells, difference(cells, changing), "band");
  return { cover, changingCells: growCells(changing, 1), at };
}

/** The motion of a domain that is known in advance. */
export function prescribedMotion(
  cutAt: (t: number) => Cut,
  travel: Travel,
  schedule: Schedule,
  choice: Exclude<GhostFacetChoice, "none">,
): Motion {
  if (choice === "global" || choice === "swept") return unchangingExtension(cutAt, travel, choice);
  return followingExtension(cutAt, travel, schedule, choice);
}
