// The room for the extension of fields round a body that translates, along its heading.
import type { Cut } from "../../geometry/cut.js";
import { sweepThrough, type SweptCells } from "../../geometry/motion/sweep.js";
import type { Shape } from "../../geometry/shape.js";
import { type CellSet, difference, growCells, intersection, union } from "../../mesh/sets.js";
import {
  type Cover,
  extendOverSweep,
  extendTo,
  type Extension,
  followsBoundary,
  type GhostFacetChoice,
} from "./extension.js";
import { coverWithin } from "./unknown-path.js";

type Displacement = readonly number[];

const distance = (a: Displacement, b: Displacement): number =>
  Math.hypot(...a.map((x, axis) => x - b[axis]));

/** The displacements within `radius` of a segment. */
export interface Corridor {
  readonly from: Displacement;
  readonly to: Displacement;
  readonly radius: number;
}

/** A new corridor is at least this many cells and strips long, and is wider by this share of that. */
const foresight = { length: 10, width: 1 / 8 };

const between = ({ from, to }: Corridor, share: number): number[] =>
  from.map((start, axis) => start + share * (to[axis] - start));

function holds(corridor: Corridor, centre: Displacement, radius: number): boolean {
  const { from, to } = corridor;
  const along = from.reduce((sum, x, axis) => sum + (centre[axis] - x) * (to[axis] - x), 0);
  const share = Math.min(1, Math.max(0, along / distance(from, to) ** 2 || 0));
  return distance(centre, between(corridor, share)) + radius <= corridor.radius;
}

/**
 * The same corridors if one holds a strip of some width round the body, or else one more, along the
 * body's heading. Each is at least as long as the way so far, so there are few.
 */
export function corridorsFor(
  corridors: readonly Corridor[],
  body: Record<"offset" | "heading", Displacement> & Record<"width" | "cellSize", number>,
): readonly Corridor[] {
  const { offset, heading, width, cellSize } = body;
  if (corridors.some((corridor) => holds(corridor, offset, width))) return corridors;
  const length = Math.max(foresight.length * Math.max(width, cellSize), Math.hypot(...offset));
  const scale = length / Math.hypot(...heading);
  const to = offset.map((x, axis) => x + (scale * heading[axis] || 0));
  return [...corridors, { from: offset, to, radius: 2 * width + foresight.width * length }];
}

/**
 * Gives the cover of a cut round a translated shape, with a strip of some width. It reserves every
 * cell, and the facets that the boundary meets anywhere in the corridors.
 */
export function corridorCovers(
  everything: CellSet,
  shapeAt: (offset: Displacement) => Shape,
  choice: Exclude<GhostFacetChoice, "none">,
  cellSize: number,
): (corridors: readonly Corridor[], cut: Cut, width: number) => Cover {
  const sweeps = new WeakMap<Corridor, SweptCells>();
  function sweepOf(corridor: Corridor): SweptCells {
    const length = distance(corridor.from, corridor.to);
    const count = Math.max(1, Math.ceil((2 * length) / corridor.radius));
    const shapes = Array.from({ length: count + 1 }, (_, i) =>
      shapeAt(between(corridor, i / count)),
    );
    const swept =
      sweeps.get(corridor) ??
      sweepThrough(everything.mesh, shapes, corridor.radius + length / count / 2);
    sweeps.set(corridor, swept);
    return swept;
  }

  let last: { corridors: readonly Corridor[]; changing: CellSet; swept: Extension } | undefined;
  function roomIn(corridors: readonly Corridor[]): NonNullable<typeof last> {
    const all = corridors.map(sweepOf);
    const everActive = all.map((each) => each.everActive).reduce(union);
    const alwaysInterior = all.map((each) => each.alwaysInterior).reduce(intersection);
    const changing = growCells(
      difference(everActive, alwaysInterior),
      choice === "tapered" ? 2 : 1,
    );
    const swept = followsBoundary(choice)
      ? extendTo(everything, difference(everything, changing), "band")
      : extendOverSweep({ everActive, alwaysInterior }, choice);
    return { corridors, changing, swept };
  }

  return (corridors, cut, width) => {
    if (last?.corridors !== corridors) last = roomIn(corridors);
    return coverWithin(last, choice, cut, width, cellSize);
  };
}
