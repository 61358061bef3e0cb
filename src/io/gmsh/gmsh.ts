// A mesh of simplices from the elements of a Gmsh file.
import { formatPoint, MeshError } from "../../mesh/errors.js";
import { createMesh, type Mesh } from "../../mesh/mesh.js";
import { dot } from "../../mesh/vectors.js";
import { decodeText } from "../decode.js";
import { InputError } from "../errors.js";
import { BinaryReader, GmshError, isBinary, TextReader } from "./reader.js";
import { type GmshContent, type GmshElement, readSections } from "./sections.js";
import { checkBoundary, checkCells } from "./soundness.js";
import { splitFace, splitSolid } from "./split.js";

export interface MeshFileOptions {
  /** Hears of what the file says and the mesh leaves out. */
  readonly onWarning?: (message: string) => void;
  /** The axes along which the caller joins the mesh's sides, such as ["x"]. */
  readonly periodic?: readonly unknown[];
}

type Warn = (message: string) => void;

/** The mesh in a Gmsh file's bytes. Throws `InputError`, naming the file and the line or byte. */
export function meshIn(file: string, bytes: Uint8Array, options: MeshFileOptions = {}): Mesh {
  const onWarning = (message: string): void => options.onWarning?.(`${file}: ${message}.`);
  try {
    return parseGmsh(bytes, { ...options, onWarning });
  } catch (error) {
    if (!(error instanceof GmshError)) throw error;
    const place = isBinary(bytes) ? ` at byte ${error.place}` : error.place;
    throw new InputError(`${file}:${place}: ${error.message}`);
  }
}

/**
 * The mesh in a Gmsh file of format 2.2 or 4.1. Physical groups on its boundary become named
 * boundaries; a group without a name goes by its number. Throws `GmshError`.
 */
export function parseGmsh(bytes: Uint8Array, options: MeshFileOptions = {}): Mesh {
  const { onWarning: warn = () => {}, periodic = [] } = options;
  const file = isBinary(bytes) ? new BinaryReader(bytes) : new TextReader(decodeText(bytes));
  const content = readSections(file);
  const dim = content.elements[3].length > 0 ? 3 : 2;
  const elements = distinct(content.elements[dim]);
  if (elements.length === 0) {
    file.fail(
      "the file has no cells of a surface or a volume. Once there are physical groups, Gmsh saves " +
        "only their elements: add a Physical Surface (or Volume), and mesh with -2 (or -3)",
    );
  }

  // Nodes that are no cell's corner are dropped.
  const vertexOf = new Map<number, number>();
  const points: number[] = [];
  const [cells, ofCells]: number[][] = [[], []];
  for (const element of elements) {
    const { type, place } = element;
    const nodes = cornersOf(element);
    for (const node of nodes.toSorted((a, b) => a - b)) {
      if (vertexOf.has(node)) continue;
      vertexOf.set(node, points.length / 3);
      points.push(...pointOf(content, node, place));
    }
    const corners = nodes.map((node) => vertexOf.get(node) as number);
    const flat = dim === 2 ? splitFace(points, corners) : [corners];
    for (const simplex of type.faces ? splitSolid(points, corners, type.faces) : flat) {
      cells.push(...simplex);
      ofCells.push(place);
    }
  }
  if (dim === 2) checkPlanar(points, cells, ofCells);
  const named = namedFacets(content, dim, vertexOf, points);
  let mesh: Mesh;
  try {
    mesh = createMesh(
      dim,
      points.filter((_, i) => i % 3 < dim),
      cells,
      named,
    );
  } catch (error) {
    throw error instanceof MeshError ? new GmshError(error.message, ofCells[0]) : error;
  }
  const places = { ofCells, unit: isBinary(bytes) ? "byte" : "line" } as const;
  checkCells(mesh, places);
  checkBoundary(mesh, places, warn);
  warnOfEmptyGroups(mesh, [...named.keys(), ...content.groupNames[dim - 1].values()], warn);
  warnOfCurves(content, elements, warn);
  warnOfPeriodicity(content, dim, periodic, warn);
  return mesh;
}

const cornersOf = ({ nodes, type }: GmshElement): number[] => nodes.slice(0, type.corners);

/** Format 2.2 repeats a cell for each physical group that it belongs to. */
function distinct(elements: readonly GmshElement[]): GmshElement[] {
  const seen = new Set<string>();
  return elements.filter((element) => {
    const corners = cornersOf(element).sort((a, b) => a - b);
    if (corners.some((node, i) => node === corners[i + 1]))
      throw new GmshError("this element names a node twice", element.place);
    const key = corners.join();
    return !seen.has(key) && seen.add(key);
  });
}

function pointOf({ nodes, coordinates }: GmshContent, node: number, place: number): number[] {
  const position = nodes.get(node);
  if (position === undefined) throw new GmshError(`node ${node} is not among the $Nodes`, place);
  return coordinates.slice(3 * position, 3 * position + 3);
}

function namedFacets(
  content: GmshContent,
  dim: number,
  vertexOf: ReadonlyMap<number, number>,
  points: number[],
): Map<string, number[]> {
  const named = new Map<string, number[]>();
  for (const element of content.elements[dim - 1]) {
    const nodes = cornersOf(element);
    for (const node of nodes) pointOf(content, node, element.place);
    const corners = nodes.flatMap((node) => vertexOf.get(node) ?? []);
    const vertices = corners.length < nodes.length ? [] : splitFace(points, corners).flat();
    // A group's sign gives an orientation, which does not matter here.
    for (const group of element.groups.map(Math.abs)) {
      const name = content.groupNames[dim - 1].get(group) ?? String(group);
      const list = named.get(name);
      if (list) list.push(...vertices);
      else named.set(name, [...vertices]);
    }
  }
  return named;
}

function checkPlanar(points: number[], cells: number[], places: readonly number[]): void {
  const extent = points.reduce((most, x, i) => Math.max(most, Math.abs(x - points[i % 3])), 0);
  const off = cells.findIndex(
    (vertex) => Math.abs(points[3 * vertex + 2] - points[2]) > 1e-9 * extent,
  );
  if (off < 0) return;
  throw new GmshError(
    "the cells do not lie in one plane z = constant. Draw a 2D mesh in x and y; " +
      "for a 3D mesh add a Physical Volume and mesh with -3",
    places[Math.floor(off / 3)],
  );
}

function warnOfEmptyGroups({ boundaries }: Mesh, names: readonly string[], warn: Warn): void {
  const empty = [...new Set(names)].filter((name) => !boundaries.has(name));
  if (empty.length === 0) return;
  const list = empty.slice(0, 10).map((name) => JSON.stringify(name));
  warn(
    "a physical group with no facet on the mesh's boundary is ignored: " +
      `${list.join(", ")}${empty.length > list.length ? ", …" : ""}`,
  );
}

const difference = (a: number[], b: number[]): number[] => a.map((x, i) => x - b[i]);

/** The least distance of a point from a line through two of the corners, over their distance. */
function offsetFromEdges(point: number[], corners: readonly number[][]): number {
  const offsets = corners.flatMap((start, i) =>
    corners.slice(i + 1).map((end) => {
      const [edge, arm] = [difference(end, start), difference(point, start)];
      const share = dot(arm, edge) / dot(edge, edge);
      return Math.hypot(...arm.map((x, axis) => x - share * edge[axis])) / Math.hypot(...edge);
    }),
  );
  return Math.min(...offsets);
}

function warnOfCurves(content: GmshContent, elements: readonly GmshElement[], warn: Warn): void {
  for (const { type, nodes, place } of elements.filter(({ type }) => type.order > 1)) {
    const points = nodes
      .slice(0, type.corners + (type.order - 1) * type.edges)
      .map((node) => pointOf(content, node, place));
    const corners = points.splice(0, type.corners);
    const off = points.find((point) => offsetFromEdges(point, corners) > 1e-6);
    if (!off) continue;
    return warn(
      `curved elements are made straight, as near ${formatPoint(off.slice(0, type.dim))}, which ` +
        'limits the order of convergence to 2. To keep a curve, cut it from a larger mesh with "domain"',
    );
  }
}

/** The axis along which each node lies from its partner, all at the same distance. */
function axisOfPairs(shifts: readonly number[][]): string | undefined {
  const [first] = shifts;
  const size = Math.hypot(...first);
  const axis = first.findIndex((part) => Math.abs(part) > (1 - 1e-12) * size);
  const isShift = shifts.every((shift) => Math.hypot(...difference(shift, first)) <= 1e-6 * size);
  return isShift ? "xyz"[axis] : undefined;
}

function warnOfPeriodicity(
  content: GmshContent,
  dim: number,
  joined: readonly unknown[],
  warn: Warn,
): void {
  const links = content.periodic.filter((link) => link.dim === dim - 1);
  const axes = links.flatMap(({ pairs, place }) => {
    // Gmsh also lists nodes that it has not saved.
    const shifts = pairs
      .filter((pair) => pair.every((node) => content.nodes.has(node)))
      .map(([a, b]) => difference(pointOf(content, a, place), pointOf(content, b, place)));
    return shifts.length > 0 ? [axisOfPairs(shifts)] : [];
  });
  const paired = ["x", "y", "z"].filter((axis) => axes.includes(axis));
  if (paired.some((axis) => !joined.includes(axis)))
    warn(
      `the $Periodic section is ignored; "mesh.periodic: [${paired.join(", ")}]" joins the sides that it pairs`,
    );
  if (axes.includes(undefined))
    warn(
      "the $Periodic section is ignored where it pairs sides by a map other than a shift along an axis, which mesh.periodic cannot join",
    );
}
