import type { Simplices } from "../../fem/snapshot.js";
import { boundarySimplices } from "../../geometry/boundary/tessellate.js";
import { cellSize } from "../../mesh/cell-map.js";
import { facetVertices, type Mesh } from "../../mesh/mesh.js";
import { difference, union } from "../../mesh/sets.js";
import type { DomainCells, Inspection } from "../../model/inspection.js";
import { meshPanel, type MeshSection } from "../plots/mesh.js";
import { middlePlane, type Plane, sliceSimplices } from "../plots/section.js";
import { longerSide, overlap, viewOf, widened, type Window, windowOf } from "../plots/view.js";
import { type Page, pictureOf } from "./page.js";
import { cellText, counted } from "./wording.js";

/** Cut cells of fewer pixels than this get a close-up, in which they have about twice as many. */
const legiblePixels = 10;

function cellsOf({ dim, vertices, cells }: Mesh, indices: Int32Array): Simplices {
  const corners = new Int32Array(indices.length * (dim + 1));
  indices.forEach((cell, i) =>
    corners.set(cells.subarray(cell * (dim + 1), (cell + 1) * (dim + 1)), i * (dim + 1)),
  );
  return { points: vertices, cells: corners };
}

function facetsOf(mesh: Mesh, facets: Int32Array): Simplices {
  const corners = new Int32Array(facets.length * mesh.dim);
  facets.forEach((facet, i) => corners.set(facetVertices(mesh, facet), i * mesh.dim));
  return { points: mesh.vertices, cells: corners };
}

export function boundaryOf({ cuts }: DomainCells): Simplices {
  const { dim } = cuts[0].mesh;
  const points = Float64Array.from(
    cuts.flatMap((cut) => [...boundarySimplices(cut, dim === 2 ? 4 : 2)]),
  );
  return { points, cells: new Int32Array(points.length / dim).map((_, i) => i) };
}

/** In 3D the slice is by default through the middle of the cut. */
export function meshSection(inspection: DomainCells, chosen?: Plane): MeshSection {
  const { cuts, cutCells, activeCells, ghostFacets } = inspection;
  const { mesh } = cutCells;
  const inside = difference(cuts.map((cut) => cut.interiorCells).reduce(union), cutCells);
  const boundary = boundaryOf(inspection);
  const whole = { points: mesh.vertices, cells: mesh.cells };
  const plane =
    mesh.dim === 3
      ? (chosen ?? middlePlane([boundary.cells.length > 0 ? boundary : whole]))
      : undefined;
  const flat = (simplices: Simplices, corners: number): Simplices =>
    plane ? sliceSimplices(simplices, corners, plane) : simplices;
  // What one mesh hides of another would only blur it.
  const isShown = (facet: number): boolean =>
    !mesh.stack || [0, 1].some((side) => activeCells.mask[mesh.facetCells[2 * facet + side]]);
  const allFacets = new Int32Array(mesh.facetCount).map((_, facet) => facet).filter(isShown);
  const outside = difference(activeCells, union(inside, cutCells));
  return {
    inside: flat(cellsOf(mesh, inside.indices), 4),
    cut: flat(cellsOf(mesh, cutCells.indices), 4),
    extension: flat(cellsOf(mesh, outside.indices), 4),
    facets: flat(facetsOf(mesh, allFacets), 3),
    ghostFacets: flat(facetsOf(mesh, ghostFacets.indices), 3),
    boundary: flat(boundary, 3),
    plane,
  };
}

/** All of the ghost facets if they are legible so, or else a stretch of the boundary. */
export function closeUp(
  { cutCells }: DomainCells,
  section: MeshSection,
  whole: Window,
): Window | undefined {
  const { points, cells } = section.boundary;
  if (cells.length === 0) return undefined;
  const sizes = Float64Array.from(cutCells.indices, (cell) => cellSize(cutCells.mesh, cell)).sort();
  const size = sizes[sizes.length >> 1];
  const isLegible = (window: Window): boolean =>
    size * viewOf(window).pixelsPerUnit >= legiblePixels;
  if (isLegible(whole)) return undefined;
  const around = [[section.boundary, section.ghostFacets], [section.boundary]]
    .map((parts) => windowOf(parts))
    .map((window) => overlap(widened(window, 2 * size + 0.05 * longerSide(window)), whole))
    .find(isLegible);
  if (around) return around;
  // Off the axes, a boundary cuts cells in more varied ways.
  const reach = (point: number): number => 2 * points[2 * point] + points[2 * point + 1];
  const centre = cells.reduce((best, point) => (reach(point) > reach(best) ? point : best));
  const spot = windowOf([{ points, cells: Int32Array.of(centre) }]);
  return overlap(widened(spot, 10 * size), whole);
}

export function inspectionPage(inspection: Inspection, warnings: readonly string[]): Page {
  const { cutCells, activeCells, ghostFacets, unknowns, nonzeros, bytes } = inspection;
  const section = meshSection(inspection);
  const whole = windowOf([section.facets]);
  const near = closeUp(inspection, section, whole);
  const counts = {
    cells: cutCells.mesh.cellCount,
    "active cells": activeCells.indices.length,
    "cut cells": cutCells.indices.length,
    "ghost facets": ghostFacets.indices.length,
    unknowns,
    nonzeros,
    "memory in MB, estimated": Math.ceil(bytes / 1e6),
  };
  const rows = Object.entries(counts).map(([name, count]) => [name, cellText(name, count)]);
  return {
    title: "The cut mesh",
    facts: [counted(unknowns, "unknown"), "nothing is solved"],
    warnings,
    tables: [
      { name: "mesh", columns: [{ heading: "name" }, { heading: "count", numeric: true }], rows },
    ],
    pictures: [
      pictureOf("mesh", [meshPanel(section, whole)]),
      ...(near
        ? [{ ...pictureOf("mesh-close-up", [meshPanel(section, near)]), caption: "Close-up" }]
        : []),
    ],
  };
}
