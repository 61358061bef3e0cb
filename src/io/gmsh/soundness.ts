// Faults of a mesh that a solve would not show: flat cells, overlaps, and parts that are not joined.
import { facetNeighbours } from "../../mesh/adjacency.js";
import {
  cellJacobian,
  cellSize,
  facetNormal,
  localFacet,
  shortestEdge,
} from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import { cellsAt } from "../../mesh/locate.js";
import { facetVertices, type Mesh } from "../../mesh/mesh.js";
import { boundaryFacets } from "../../mesh/sets.js";
import { along, dot } from "../../mesh/vectors.js";
import { GmshError } from "./reader.js";

/** Where each cell stands in the file. */
export interface Places {
  readonly ofCells: readonly number[];
  readonly unit: "line" | "byte";
}

const fuse = "join the parts with BooleanFragments, or with Coherence, before meshing";

/** No cell may be flat, and the two cells of a facet must lie on opposite sides of it. */
export function checkCells(mesh: Mesh, { ofCells, unit }: Places): void {
  const { dim, facetCells } = mesh;
  const edges = new Array<number>(dim * dim).fill(0);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    cellJacobian(mesh, cell, edges);
    if (!((cellSize(mesh, cell) / Math.hypot(...edges)) ** dim > 1e-14)) {
      throw new GmshError(`this element has no ${dim === 2 ? "area" : "volume"}`, ofCells[cell]);
    }
  }
  const normal: number[] = [];
  const otherNormal: number[] = [];
  for (let facet = 0; facet < mesh.facetCount; facet++) {
    const [cell, other] = [facetCells[2 * facet], facetCells[2 * facet + 1]];
    if (other < 0) continue;
    facetNormal(mesh, cell, localFacet(mesh, cell, facet), normal);
    facetNormal(mesh, other, localFacet(mesh, other, facet), otherNormal);
    if (dot(normal, otherNormal) <= 0) continue;
    const fault =
      ofCells[cell] === ofCells[other]
        ? "this element is folded over itself"
        : `this element overlaps the one at ${unit} ${ofCells[cell]}`;
    throw new GmshError(fault, ofCells[other]);
  }
}

/** For each cell, the first of those that facets join it to. */
function partsOf(mesh: Mesh): Int32Array {
  const parts = new Int32Array(mesh.cellCount).fill(-1);
  for (let first = 0; first < mesh.cellCount; first++) {
    const open = [first];
    for (let cell = open.pop(); cell !== undefined; cell = open.pop()) {
      if (parts[cell] >= 0) continue;
      parts[cell] = first;
      open.push(...facetNeighbours(mesh, cell));
    }
  }
  return parts;
}

/** The middle of a facet, and a point near each of its corners. */
function pointsOn(mesh: Mesh, facet: number): Float64Array[] {
  const { dim, vertices } = mesh;
  const corners = facetVertices(mesh, facet).map((v) => vertices.subarray(v * dim, (v + 1) * dim));
  const middle = corners[0].map(
    (_, i) => corners.reduce((sum, corner) => sum + corner[i], 0) / dim,
  );
  return [middle, ...corners.map((corner) => corner.map((x, i) => 0.9 * x + 0.1 * middle[i]))];
}

/** Of a cell's shortest edge: far above the rounding of coordinates, and below any real gap. */
const probeDepth = 1e-5;

/**
 * No cell may lie just beyond the boundary. If one does, parts overlap, or they touch without
 * sharing nodes. Within one part that may be a slit that is meant, so it is only a warning.
 */
export function checkBoundary(mesh: Mesh, places: Places, warn: (message: string) => void): void {
  const normal: number[] = [];
  const contacts: { cell: number; other: number; point: Float64Array }[] = [];
  for (const facet of boundaryFacets(mesh).indices) {
    const cell = mesh.facetCells[2 * facet];
    facetNormal(mesh, cell, localFacet(mesh, cell, facet), normal);
    const depth = probeDepth * shortestEdge(mesh, cell);
    for (const point of pointsOn(mesh, facet)) {
      const [other] = cellsAt(mesh, along(point, normal, depth)).filter((each) => each !== cell);
      if (other === undefined) continue;
      if (!cellsAt(mesh, along(point, normal, -depth)).includes(other)) {
        contacts.push({ cell, other, point });
        continue;
      }
      throw new GmshError(
        `this element overlaps the one at ${places.unit} ${places.ofCells[other]}, near ` +
          `${formatPoint(point)}: ${fuse}`,
        places.ofCells[cell],
      );
    }
  }
  if (contacts.length === 0) return;
  const parts = partsOf(mesh);
  const apart = contacts.find(({ cell, other }) => parts[cell] !== parts[other]);
  if (apart) {
    throw new GmshError(
      `two parts of the mesh touch near ${formatPoint(apart.point)} without sharing their nodes, ` +
        `so nothing would pass between them: ${fuse}`,
      places.ofCells[apart.cell],
    );
  }
  warn(
    `cells touch near ${formatPoint(contacts[0].point)} without sharing their nodes, so the mesh ` +
      `has a slit there. If that is not meant, ${fuse}`,
  );
}
