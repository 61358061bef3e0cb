// The cuts of overlapping meshes: what hides each mesh, and its cut in the numbering of the stack.
import { lazy } from "../../formula/cache.js";
import { meets, meshBounds } from "../../mesh/bounds.js";
import type { Layer, Loop, Mesh, Stack } from "../../mesh/mesh.js";
import {
  allCells,
  type CellSet,
  cellSet,
  difference,
  facetsBetween,
  facetSetOf,
  union,
} from "../../mesh/sets.js";
import { turnedArea } from "../../mesh/stack.js";
import type { Cut } from "../cut.js";
import { type Measure, patchMeasure } from "../measure.js";
import { Polytope } from "../polytope/polytope.js";
import { allJoined } from "../restrict.js";
import type { Shape } from "../shape.js";
import { viewOf } from "../views.js";

/** What a loop encloses. Facets that go on in a straight line become one. */
function polygonOf({ points, facets }: Loop, tolerance: number): Polytope {
  const pointAt = (i: number): number[] => {
    const at = 2 * ((i + facets.length) % facets.length);
    return [points[at], points[at + 1]];
  };
  const corners = facets.flatMap((_, i) => {
    const [before, here, after] = [i - 1, i, i + 1].map(pointAt);
    const chord = Math.hypot(after[0] - before[0], after[1] - before[1]);
    const offset = Math.abs(turnedArea([...before, ...here, ...after])) / chord;
    return offset > tolerance / 32 ? [here] : [];
  });
  return new Polytope({
    dim: 2,
    vertices: Float64Array.from((turnedArea(points) > 0 ? corners : corners.reverse()).flat()),
    facets: new Int32Array(2 * corners.length).map((_, at) => ((at + 1) >> 1) % corners.length),
  });
}

/** For each mesh, where it counts: within the background, in no hole, and under no other mesh. */
export function visibleShapes({ layers, tolerance }: Stack): Shape[] {
  const [rims, holes] = (["rims", "holes"] as const).map((key) =>
    layers.map((layer) => layer[key].map((loop) => polygonOf(loop, tolerance))),
  );
  const shapeOf = (levelSet: Polytope): Shape => ({ kind: "levelset", levelSet });
  return layers.map(({ mesh }, own): Shape => {
    // A mesh's holes lie within its rims, which hide them from the meshes below.
    const hiding = [...rims.slice(0, own), ...holes.slice(own + 1)]
      .flat()
      .filter(({ bounds }) => meets(bounds, meshBounds(mesh)));
    const shapes = hiding.map((each): Shape => ({ kind: "not", shape: shapeOf(each) }));
    if (own + 1 < layers.length)
      shapes.push({ kind: "union", shapes: rims[layers.length - 1].map(shapeOf) });
    return { kind: "intersect", shapes };
  });
}

type Members = Parameters<typeof viewOf>[1];

/** A cut of a stack with the given cells and members, and otherwise like another. */
function cutOn(mesh: Mesh, like: Cut, members: Members): Cut {
  const view: Cut = viewOf(like, {
    mesh: () => mesh,
    activeCells: () => union(view.interiorCells, view.cutCells),
    exteriorCells: () => difference(allCells(mesh), view.activeCells),
    ghostFacets: () => facetsBetween(view.cutCells, view.activeCells),
    ghostPatches: () => patchMeasure(view.ghostFacets),
    boundary: () => view.boundaryPart(undefined),
    ...members,
  });
  return view;
}

/** The cut of one mesh as a cut of its stack. `onWalls` stands for what lies of it on boundary facets. */
export function cutInStack(
  mesh: Mesh,
  { firstCell, firstFacet, mesh: own }: Layer,
  cut: Cut,
  onWalls: Cut["onBoundaryFacets"],
): Cut {
  const cells = ({ mask }: CellSet): CellSet => {
    const all = new Uint8Array(mesh.cellCount);
    all.set(mask, firstCell);
    return cellSet(mesh, all);
  };
  const lifted = ({ kind, whole, pieces, levelSets }: Measure): Measure => {
    const first = (isCell: boolean): number => (isCell ? firstCell : firstFacet);
    return {
      kind,
      mesh,
      whole: whole.map((entity) => entity + first(kind === "volume")),
      pieces: { ...pieces, entities: pieces.entities.map((at) => at + first(kind !== "facet")) },
      levelSets:
        levelSets &&
        ((cell) =>
          cell >= firstCell && cell < firstCell + own.cellCount ? levelSets(cell - firstCell) : []),
    };
  };
  return cutOn(mesh, cut, {
    interiorCells: () => cells(cut.interiorCells),
    cutCells: () => cells(cut.cutCells),
    inside: () => lifted(cut.inside),
    outside: () => lifted(cut.outside),
    boundaryPart: () => (name, except) => lifted(cut.boundaryPart(name, except)),
    faces: () =>
      cut.faces.map((face) => ({ ...face, measure: lazy(() => lifted(face.measure())) })),
    onBoundaryFacets: () => onWalls,
    onInteriorFacets: () => (facets, side) => {
      const local = facets.indices
        .map((facet) => facet - firstFacet)
        .filter((facet) => facet >= 0 && facet < own.facetCount);
      return lifted(cut.onInteriorFacets(facetSetOf(own, local), side));
    },
    cutCell: () => (cell, isExact) => cut.cutCell(cell - firstCell, isExact),
  });
}

/** The regions of a stack together, as the cut of a shape. */
export function unitedCuts(cuts: readonly Cut[], shape: Shape | undefined): Cut {
  const all = (measureOf: (cut: Cut) => Measure): Measure => allJoined(cuts.map(measureOf));
  const view: Cut = cutOn(cuts[0].mesh, cuts[0], {
    shape: () => shape,
    interiorCells: () => cuts.map((cut) => cut.interiorCells).reduce(union),
    cutCells: () => difference(cuts.map((cut) => cut.cutCells).reduce(union), view.interiorCells),
    inside: () => all((cut) => cut.inside),
    outside: () => all((cut) => cut.outside),
    boundaryPart: () => (name, except) => all((cut) => cut.boundaryPart(name, except)),
    faces: () => cuts.flatMap((cut) => cut.faces),
    onBoundaryFacets: () => (facets) => all((cut) => cut.onBoundaryFacets(facets)),
    onInteriorFacets: () => (facets) => all((cut) => cut.onInteriorFacets(facets)),
    cutCell: () => (cell) => cuts.find((cut) => cut.cutCells.mask[cell])?.cutCell(cell),
  });
  return view;
}
