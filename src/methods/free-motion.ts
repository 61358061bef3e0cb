// The extension of fields round a body whose way is not known beforehand.
import type { Cut } from "../geometry/cut.js";
import { cellsNearBoundary } from "../geometry/boundary/distance.js";
import { sweepThrough, type SweptCells } from "../geometry/motion/sweep.js";
import type { Shape } from "../geometry/shape.js";
import type { Mesh } from "../mesh/mesh.js";
import {
  allCells,
  type CellSet,
  difference,
  growCells,
  intersection,
  union,
} from "../mesh/sets.js";
import {
  extendOverSweep,
  extendTo,
  type Extension,
  followsBoundary,
  type GhostFacetChoice,
  layersOf,
  type Motion,
  type Placement,
  placementIn,
} from "./extension.js";
import { type BodyState, distance, type FreeBody, type Vector } from "./free-body.js";
import type { Schedule } from "./schedule.js";
import { smoothLayers, taperedExtensions } from "./tapered-extension.js";

/** The displacements within `radius` of a segment. */
export interface Corridor {
  readonly from: Vector;
  readonly to: Vector;
  readonly radius: number;
}

export interface TranslatedShape {
  readonly mesh: Mesh;
  shapeAt(offset: Vector): Shape;
  cutAt(offset: Vector): Cut;
}

/** The strip allows for this many times the present speed, as von Wahl and Richter's does. */
const speedMargin = 2;
/** A new corridor is at least this many cells and strips long, and is wider by this share of that. */
const foresight = { length: 10, width: 1 / 8 };

const between = ({ from, to }: Corridor, share: number): number[] =>
  from.map((start, axis) => start + share * (to[axis] - start));

function holds(corridor: Corridor, centre: Vector, radius: number): boolean {
  const { from, to } = corridor;
  const along = from.reduce((sum, x, axis) => sum + (centre[axis] - x) * (to[axis] - x), 0);
  const share = Math.min(1, Math.max(0, along / distance(from, to) ** 2 || 0));
  return distance(centre, between(corridor, share)) + radius <= corridor.radius;
}

/**
 * The swept cells are those that the boundary meets anywhere in some corridors. One is added when
 * the body is about to leave them. Each is at least as long as the way so far, so there are few.
 */
export class FreeMotion implements Motion {
  readonly corridors: Corridor[] = [];
  readonly changingCells: CellSet;
  changingSoon: CellSet;
  cover: Extension;
  private sweep?: SweptCells;
  private swept: Extension;
  private last?: { level: number; offset: Vector; width: number; placement: Placement };

  constructor(
    private readonly shape: TranslatedShape,
    private readonly body: FreeBody,
    private readonly schedule: Schedule,
    private readonly choice: Exclude<GhostFacetChoice, "none">,
    corridors: readonly Corridor[] = [],
  ) {
    const everything = allCells(shape.mesh);
    this.changingCells = this.changingSoon = everything;
    this.cover = this.swept = extendTo(everything, everything, "none");
    for (const corridor of corridors) this.add(corridor);
    this.at(0, 0);
  }

  /** The placement for the body's present state at a level. */
  at(level: number, t: number): Placement {
    const state = this.body.at(level);
    const { offset, velocity } = state;
    const { last } = this;
    if (last?.level === level && last.offset === offset)
      return { ...last.placement, bodyVelocity: velocity };
    // Within a level the strip keeps its width, so that the force is as smooth as it can be.
    const width = last?.level === level ? last.width : this.widthFor(velocity);
    if (!this.corridors.some((corridor) => holds(corridor, offset, width)))
      this.add(this.corridorFrom(state, width));
    const placement = this.place(t, this.shape.cutAt(offset), width);
    this.last = { level, offset, width, placement };
    return { ...placement, bodyVelocity: velocity };
  }

  private widthFor(velocity: Vector): number {
    const { order, step } = this.schedule;
    const speed = Math.max(
      Math.hypot(...velocity),
      step * Math.hypot(...this.body.options.gravity),
    );
    return speedMargin * order * step * speed;
  }

  private corridorFrom({ offset, velocity }: BodyState, width: number): Corridor {
    const { gravity, cellSize } = this.body.options;
    const heading = Math.hypot(...velocity) > 0 ? velocity : gravity;
    const length = Math.max(foresight.length * Math.max(width, cellSize), Math.hypot(...offset));
    const scale = length / Math.hypot(...heading);
    return {
      from: offset,
      to: offset.map((x, axis) => x + (scale * heading[axis] || 0)),
      radius: 2 * width + foresight.width * length,
    };
  }

  private add(corridor: Corridor): void {
    const { mesh, shapeAt } = this.shape;
    const length = distance(corridor.from, corridor.to);
    const count = Math.max(1, Math.ceil((2 * length) / corridor.radius));
    const shapes = Array.from({ length: count + 1 }, (_, i) =>
      shapeAt(between(corridor, i / count)),
    );
    const added = sweepThrough(mesh, shapes, corridor.radius + length / count / 2);
    const before = this.sweep ?? added;
    const everActive = union(before.everActive, added.everActive);
    const alwaysInterior = intersection(before.alwaysInterior, added.alwaysInterior);
    this.corridors.push(corridor);
    this.sweep = { everActive, alwaysInterior };
    this.changingSoon = growCells(
      difference(everActive, alwaysInterior),
      this.choice === "tapered" ? 2 : 1,
    );
    const cells = this.changingCells;
    this.swept = followsBoundary(this.choice)
      ? extendTo(cells, difference(cells, this.changingSoon), "band")
      : extendOverSweep(this.sweep, this.choice);
    this.cover = { cells, facets: this.swept.facets };
  }

  private place(t: number, cut: Cut, width: number): Placement {
    const { choice } = this;
    if (!followsBoundary(choice)) return placementIn(this.swept, t, cut);
    if (choice === "tapered") {
      const layers = smoothLayers(width, this.body.options.cellSize);
      return { t, cut, layers, ...taperedExtensions(cut, width, this.cover.facets) };
    }
    const strip = intersection(cellsNearBoundary(cut, width), this.changingSoon);
    return {
      t,
      cut,
      present: extendTo(cut.activeCells, cut.interiorCells, choice),
      lasting: {
        ...extendTo(union(cut.activeCells, strip), difference(cut.interiorCells, strip), choice),
        strip: width,
      },
      layers: layersOf(width, cut),
    };
  }
}
