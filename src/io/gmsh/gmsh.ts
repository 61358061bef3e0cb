import { cellJacobian, cellSize, facetNormal, localFacet } from "../mesh/cell-map.js";
import { MeshError } from "../mesh/errors.js";
import { createMesh, type Mesh } from "../mesh/mesh.js";
import { InputError } from "./errors.js";
import { GmshError, Lines } from "./gmsh-lines.js";
import { type GmshContent, readSections, type GmshSimplices } from "./gmsh-sections.js";
import { readText } from "./text.js";

/** Reads a Gmsh file. Throws `InputError`, naming file and line. */
export function readMesh(file: string): Mesh {
  const text = readText(file);
  try {
    return parseGmsh(text);
  } catch (error) {
    if (!(error instanceof GmshError)) throw error;
    throw new InputError(`${file}:${error.line}: ${error.message}`);
  }
}

/**
 * The mesh in a Gmsh text file of format 2.2 or 4.1. Physical groups on its boundary become named
 * boundaries; a group without a name goes by its number. Throws `GmshError`.
 */
export function parseGmsh(text: string): Mesh {
  const lines = new Lines(text);
  const content = readSections(lines);
  const dim = content.simplices[3].lines.length > 0 ? 3 : 2;
  const cells = distinctCells(content.simplices[dim], dim + 1);
  if (cells.lines.length === 0) {
    lines.fail(
      "the file has no triangles or tetrahedra. Once there are physical groups, Gmsh saves only " +
        "their elements: add a Physical Surface (or Volume), and mesh with -2 (or -3)",
    );
  }

  // Nodes that no cell uses are dropped.
  const vertexOf = new Map<number, number>();
  const points: number[] = [];
  const cellVertices = cells.nodes.map((node, i) => {
    const known = vertexOf.get(node);
    if (known !== undefined) return known;
    const at = 3 * positionOf(content, node, cells.lines[Math.floor(i / (dim + 1))]);
    points.push(...content.coordinates.slice(at, at + 3));
    vertexOf.set(node, vertexOf.size);
    return vertexOf.size - 1;
  });
  if (dim === 2) checkPlanar(points, cellVertices, cells.lines);
  const vertices = points.filter((_, i) => i % 3 < dim);
  try {
    const mesh = createMesh(dim, vertices, cellVertices, namedFacets(content, dim, vertexOf));
    checkCells(mesh, cells.lines);
    return mesh;
  } catch (error) {
    throw error instanceof MeshError ? new GmshError(error.message, cells.lines[0]) : error;
  }
}

/** Format 2.2 repeats a cell for each physical group that it belongs to. */
function distinctCells(
  { nodes, lines }: GmshSimplices,
  size: number,
): Omit<GmshSimplices, "groups"> {
  const seen = new Set<string>();
  const distinct = { nodes: [] as number[], lines: [] as number[] };
  lines.forEach((line, cell) => {
    const corners = nodes.slice(cell * size, (cell + 1) * size).sort((a, b) => a - b);
    if (corners.some((node, i) => node === corners[i + 1])) {
      throw new GmshError("this element names a node twice", line);
    }
    const key = corners.join();
    if (seen.has(key)) return;
    seen.add(key);
    distinct.nodes.push(...corners);
    distinct.lines.push(line);
  });
  return distinct;
}

function positionOf({ nodes }: GmshContent, node: number, line: number): number {
  const position = nodes.get(node);
  if (position === undefined) throw new GmshError(`node ${node} is not among the $Nodes`, line);
  return position;
}

function namedFacets(
  content: GmshContent,
  dim: number,
  vertexOf: ReadonlyMap<number, number>,
): Map<string, number[]> {
  const { nodes, groups, lines } = content.simplices[dim - 1];
  const named = new Map<string, number[]>();
  lines.forEach((line, facet) => {
    const corners = nodes.slice(facet * dim, (facet + 1) * dim);
    for (const node of corners) positionOf(content, node, line);
    const vertices = corners.flatMap((node) => vertexOf.get(node) ?? []);
    if (vertices.length < dim) return;
    // A group's sign gives an orientation, which does not matter here.
    for (const group of groups[facet].map(Math.abs)) {
      const name = content.groupNames[dim - 1].get(group) ?? String(group);
      const list = named.get(name);
      if (list) list.push(...vertices);
      else named.set(name, [...vertices]);
    }
  });
  return named;
}

function checkPlanar(points: number[], cells: number[], lines: readonly number[]): void {
  const extent = points.reduce((most, x, i) => Math.max(most, Math.abs(x - points[i % 3])), 0);
  const off = cells.findIndex(
    (vertex) => Math.abs(points[3 * vertex + 2] - points[2]) > 1e-9 * extent,
  );
  if (off < 0) return;
  throw new GmshError(
    "the triangles do not lie in one plane z = constant. Draw a 2D mesh in x and y; " +
      "for a 3D mesh add a Physical Volume and mesh with -3",
    lines[Math.floor(off / 3)],
  );
}

/** No cell may be flat, and the two cells of a facet must lie on opposite sides of it. */
function checkCells(mesh: Mesh, lines: readonly number[]): void {
  const { dim, facetCells } = mesh;
  const edges = new Array<number>(dim * dim).fill(0);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    cellJacobian(mesh, cell, edges);
    if (!((cellSize(mesh, cell) / Math.hypot(...edges)) ** dim > 1e-14)) {
      throw new GmshError(`this element has no ${dim === 2 ? "area" : "volume"}`, lines[cell]);
    }
  }
  const normal: number[] = [];
  const otherNormal: number[] = [];
  for (let facet = 0; facet < mesh.facetCount; facet++) {
    const [cell, other] = [facetCells[2 * facet], facetCells[2 * facet + 1]];
    if (other < 0) continue;
    facetNormal(mesh, cell, localFacet(mesh, cell, facet), normal);
    facetNormal(mesh, other, localFacet(mesh, other, facet), otherNormal);
    if (normal.reduce((sum, n, i) => sum + n * otherNormal[i], 0) > 0) {
      throw new GmshError(`this element overlaps the one on line ${lines[cell]}`, lines[other]);
    }
  }
}
