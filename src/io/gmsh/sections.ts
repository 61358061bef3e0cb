import type { Lines } from "./gmsh-lines.js";

/** The elements of one dimension, by the file's node numbers. */
export interface GmshSimplices {
  readonly nodes: number[];
  /** Per element: the physical groups that it belongs to. */
  readonly groups: (readonly number[])[];
  readonly lines: number[];
}

/** What a Gmsh file says, whichever its version. Arrays of four are indexed by dimension. */
export interface GmshContent {
  /** From a node's number to its position in `coordinates`, which has three numbers per node. */
  readonly nodes: Map<number, number>;
  readonly coordinates: number[];
  readonly simplices: readonly GmshSimplices[];
  readonly groupNames: readonly Map<number, string>[];
  readonly entityGroups: readonly Map<number, number[]>[];
}

type SectionReader = (lines: Lines, content: GmshContent) => void;

const dimensions = [0, 1, 2, 3];
/** Gmsh's numbers for the point, line, triangle and tetrahedron. */
const simplexTypes = [15, 1, 2, 4];
const otherShapes: [name: string, types: number[]][] = [
  ["quadrilaterals", [3, 10, 16, 36, 37]],
  ["hexahedra", [5, 12, 17, 92, 93]],
  ["prisms", [6, 13, 18]],
  ["pyramids", [7, 14, 19]],
];
const curvedTypes = [8, 9, 11, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31];

export function readSections(lines: Lines): GmshContent {
  const content: GmshContent = {
    nodes: new Map(),
    coordinates: [],
    simplices: dimensions.map(() => ({ nodes: [], groups: [], lines: [] })),
    groupNames: dimensions.map(() => new Map()),
    entityGroups: dimensions.map(() => new Map()),
  };
  let readers: Map<string, SectionReader> | undefined;
  for (let header = lines.next(); header !== undefined; header = lines.next()) {
    if (!readers && header !== "$MeshFormat" && header !== "$Comments") {
      lines.fail(
        "this is not a Gmsh mesh of format 2.2 or 4.1, which starts with $MeshFormat: " +
          "write one with `gmsh -2 FILE.geo` (-3 for 3D)",
      );
    }
    if (!/^\$\w+$/.test(header)) lines.unexpected("a section such as $Nodes", header);
    const end = `$End${header.slice(1)}`;
    const reader = readers?.get(header);
    if (header === "$MeshFormat") readers = readFormat(lines);
    reader?.(lines, content);
    for (let text = lines.text(end); text !== end; text = lines.text(end)) {
      if (reader) lines.unexpected(end, text);
    }
  }
  return content;
}

function readFormat(lines: Lines): Map<string, SectionReader> {
  const [version, binary] = lines.numbers("the format's version", 2);
  if (binary !== 0) {
    lines.fail("this Gmsh file is binary: save it as text, without -bin (Mesh.Binary = 0)");
  }
  if (version >= 2 && version < 3) {
    return new Map([
      ["$PhysicalNames", readGroupNames],
      ["$Nodes", readNodeList],
      ["$ParametricNodes", readNodeList],
      ["$Elements", readElementList],
    ]);
  }
  if (version !== 4.1) {
    lines.fail(`Gmsh format ${version} is not read: save the mesh with -format msh41 or msh22`);
  }
  return new Map([
    ["$PhysicalNames", readGroupNames],
    ["$Entities", readEntities],
    ["$PartitionedEntities", () => lines.fail("this mesh is partitioned: save it without -part")],
    ["$Nodes", readNodeBlocks],
    ["$Elements", readElementBlocks],
  ]);
}

function readGroupNames(lines: Lines, { groupNames }: GmshContent): void {
  const [count] = lines.integers("the number of physical names", 1);
  const what = 'a physical name, such as 1 5 "inlet"';
  for (let i = 0; i < count; i++) {
    const text = lines.text(what);
    const [, dim, group, name] =
      /^([0-3])\s+(-?\d+)\s+"(.*)"$/.exec(text) ?? lines.unexpected(what, text);
    if (name !== "") groupNames[Number(dim)].set(Math.abs(Number(group)), name);
  }
}

function readEntities(lines: Lines, { entityGroups }: GmshContent): void {
  const counts = lines.integers("the numbers of points, curves, surfaces and volumes", 4);
  for (const dim of dimensions) {
    // A point gives its place before its groups, and the others give a bounding box.
    const countAt = dim === 0 ? 4 : 7;
    for (let i = 0; i < counts[dim]; i++) {
      const text = lines.text("an entity");
      const entity = text.split(/\s+/).map(Number);
      const groups = entity.slice(countAt + 1, countAt + 1 + entity[countAt]);
      if (groups.length !== entity[countAt] || ![entity[0], ...groups].every(Number.isInteger)) {
        lines.unexpected("an entity with its physical groups", text);
      }
      entityGroups[dim].set(entity[0], groups);
    }
  }
}

function readNodeList(lines: Lines, content: GmshContent): void {
  const [count] = lines.integers("the number of nodes", 1);
  for (let i = 0; i < count; i++) {
    const [node, x, y, z] = lines.numbers("a node's number and three coordinates", 4);
    addNode(lines, content, node);
    content.coordinates.push(x, y, z);
  }
}

function readNodeBlocks(lines: Lines, content: GmshContent): void {
  const [blockCount] = lines.integers("the numbers of blocks and nodes", 4);
  for (let block = 0; block < blockCount; block++) {
    const count = lines.integers("the head of a block of nodes", 4)[3];
    for (let i = 0; i < count; i++)
      addNode(lines, content, lines.integers("a node's number", 1)[0]);
    for (let i = 0; i < count; i++) {
      const [x, y, z] = lines.numbers("a node's three coordinates", 3);
      content.coordinates.push(x, y, z);
    }
  }
}

function addNode(lines: Lines, { nodes }: GmshContent, node: number): void {
  if (nodes.has(node)) lines.fail(`node ${node} is defined twice`);
  nodes.set(node, nodes.size);
}

function readElementList(lines: Lines, content: GmshContent): void {
  const [count] = lines.integers("the number of elements", 1);
  for (let i = 0; i < count; i++) {
    const element = lines.integers("an element", 4);
    const [, type, tagCount, group] = element;
    const groups = tagCount > 0 && group !== 0 ? [group] : [];
    addSimplex(lines, content, simplexDimension(lines, type), element.slice(3 + tagCount), groups);
  }
}

function readElementBlocks(lines: Lines, content: GmshContent): void {
  const [blockCount] = lines.integers("the numbers of blocks and elements", 4);
  for (let block = 0; block < blockCount; block++) {
    const [, entity, type, count] = lines.integers("the head of a block of elements", 4);
    const dim = simplexDimension(lines, type);
    const groups = content.entityGroups[dim].get(entity) ?? [];
    for (let i = 0; i < count; i++) {
      addSimplex(lines, content, dim, lines.integers("an element", 2).slice(1), groups);
    }
  }
}

function addSimplex(
  lines: Lines,
  { simplices }: GmshContent,
  dim: number,
  nodes: readonly number[],
  groups: readonly number[],
): void {
  if (nodes.length !== dim + 1) {
    lines.fail(`this element should have ${dim + 1} nodes, but has ${nodes.length}`);
  }
  simplices[dim].nodes.push(...nodes);
  simplices[dim].groups.push(groups);
  simplices[dim].lines.push(lines.line);
}

function simplexDimension(lines: Lines, type: number): number {
  if (simplexTypes.includes(type)) return simplexTypes.indexOf(type);
  if (curvedTypes.includes(type)) {
    lines.fail(
      "this mesh has elements of higher order: mesh it with -order 1, and set element.order in the case",
    );
  }
  const shape = otherShapes.find(([, types]) => types.includes(type))?.[0];
  return lines.fail(
    `this mesh has ${shape ?? `elements of type ${type}`}, but only first-order triangles and ` +
      "tetrahedra are read: mesh it without Recombine, and with -order 1",
  );
}
