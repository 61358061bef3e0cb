// What the sections of a Gmsh file say, in format 2.2 or 4.1.
import { type ElementType, elementTypes } from "./element-types.js";
import type { Reader } from "./reader.js";

export interface GmshElement {
  readonly type: ElementType;
  /** By the file's numbers. */
  readonly nodes: readonly number[];
  /** The physical groups that it belongs to. */
  readonly groups: readonly number[];
  readonly place: number;
}

/** Arrays of four are indexed by dimension. */
export interface GmshContent {
  /** From a node's number to its position in `coordinates`, which has three numbers per node. */
  readonly nodes: Map<number, number>;
  readonly coordinates: number[];
  readonly elements: readonly GmshElement[][];
  readonly groupNames: readonly Map<number, string>[];
  readonly entityGroups: readonly Map<number, number[]>[];
  /** For each two periodic curves or surfaces: their pairs of nodes. */
  readonly periodic: { readonly dim: number; readonly pairs: number[][]; readonly place: number }[];
}

type SectionReader = (file: Reader, content: GmshContent) => void;

const dimensions = [0, 1, 2, 3];

export function readSections(file: Reader): GmshContent {
  const content: GmshContent = {
    nodes: new Map(),
    coordinates: [],
    elements: dimensions.map(() => []),
    groupNames: dimensions.map(() => new Map()),
    entityGroups: dimensions.map(() => new Map()),
    periodic: [],
  };
  let readers: Map<string, SectionReader> | undefined;
  for (let header = file.next(); header !== undefined; header = file.next()) {
    if (!readers && header !== "$MeshFormat" && header !== "$Comments") {
      file.fail(
        "this is not a Gmsh mesh of format 2.2 or 4.1, which starts with $MeshFormat: " +
          "write one with `gmsh -2 FILE.geo` (-3 for 3D)",
      );
    }
    if (!/^\$\w+$/.test(header)) file.unexpected("a section such as $Nodes", header);
    const end = `$End${header.slice(1)}`;
    const reader = readers?.get(header);
    if (header === "$MeshFormat") readers = readFormat(file);
    reader?.(file, content);
    for (let text = file.text(end); text !== end; text = file.text(end)) {
      if (reader) file.unexpected(end, text);
    }
  }
  return content;
}

function readFormat(file: Reader): Map<string, SectionReader> {
  const line = file.asText();
  const [version, binary] = line.record("the format's version").numbers("double", 2);
  if (binary !== 0 && line === file)
    file.fail("this binary Gmsh file has been changed as if it were text: save it again");
  if (version >= 2 && version < 3) {
    return new Map<string, SectionReader>([
      ["$PhysicalNames", readGroupNames],
      ["$Nodes", readNodeList],
      ["$ParametricNodes", (from, content) => readNodeList(from, content, true)],
      ["$Elements", readElementList],
      ["$Periodic", readPeriodicList],
    ]);
  }
  if (version !== 4.1) {
    file.fail(`Gmsh format ${version} is not read: save the mesh with -format msh41 or msh22`);
  }
  return new Map([
    ["$PhysicalNames", readGroupNames],
    ["$Entities", readEntities],
    ["$PartitionedEntities", () => file.fail("this mesh is partitioned: save it without -part")],
    ["$Nodes", readNodeBlocks],
    ["$Elements", readElementBlocks],
    ["$Periodic", readPeriodicBlocks],
  ]);
}

/** A number on a line of its own, which is text even in a binary file. */
const countOf = (file: Reader, what: string): number =>
  file.asText().record(`the number of ${what}`).number("int");

function readGroupNames(file: Reader, { groupNames }: GmshContent): void {
  const what = 'a physical name, such as 1 5 "inlet"';
  for (let left = countOf(file, "physical names"); left > 0; left--) {
    const text = file.text(what);
    const [, dim, group, name] =
      /^([0-3])\s+(-?\d+)\s+"(.*)"$/.exec(text) ?? file.unexpected(what, text);
    if (name !== "") groupNames[Number(dim)].set(Math.abs(Number(group)), name);
  }
}

function readEntities(file: Reader, { entityGroups }: GmshContent): void {
  const counts = file
    .record("the numbers of points, curves, surfaces and volumes")
    .numbers("size", 4);
  for (const dim of dimensions) {
    for (let i = 0; i < counts[dim]; i++) {
      const entity = file.record("an entity with its physical groups").number("int");
      // A point gives its place, and the others a bounding box, which may be infinite.
      file.skipDoubles(dim === 0 ? 3 : 6);
      entityGroups[dim].set(entity, file.numbers("int", file.number("size")));
      if (dim > 0 && file.left() !== 0) file.numbers("int", file.number("size"));
    }
  }
}

function addNode(file: Reader, { nodes }: GmshContent, node: number): void {
  if (nodes.has(node)) file.fail(`node ${node} is defined twice`);
  nodes.set(node, nodes.size);
}

function readNodeList(file: Reader, content: GmshContent, isParametric = false): void {
  for (let left = countOf(file, "nodes"); left > 0; left--) {
    const node = file.record("a node's number and three coordinates").number("int");
    content.coordinates.push(...file.numbers("double", 3));
    addNode(file, content, node);
    if (isParametric) file.skipDoubles(file.numbers("int", 2)[0] % 3);
  }
}

function readNodeBlocks(file: Reader, content: GmshContent): void {
  const [blockCount] = file.record("the numbers of blocks and nodes").numbers("size", 4);
  for (let block = 0; block < blockCount; block++) {
    const [dim, , isParametric] = file.record("the head of a block of nodes").numbers("int", 3);
    const count = file.number("size");
    for (let i = 0; i < count; i++)
      addNode(file, content, file.record("a node's number").number("size"));
    for (let i = 0; i < count; i++) {
      content.coordinates.push(...file.record("a node's three coordinates").numbers("double", 3));
      if (isParametric) file.skipDoubles(dim);
    }
  }
}

function typeOf(file: Reader, type: number): ElementType {
  return (
    elementTypes.get(type) ??
    file.fail(`elements of type ${type} are not read: mesh it with -order 1 or 2`)
  );
}

function readElement(
  file: Reader,
  { elements }: GmshContent,
  kind: "int" | "size",
  type: ElementType,
  groups: readonly number[],
): void {
  const count = file.left() ?? type.nodes;
  if (count !== type.nodes)
    file.fail(`this element should have ${type.nodes} nodes, but has ${count}`);
  elements[type.dim].push({ type, nodes: file.numbers(kind, count), groups, place: file.place });
}

function readElementList(file: Reader, content: GmshContent): void {
  const isText = file.asText() === file;
  for (let left = countOf(file, "elements"); left > 0;) {
    // A binary file gives the type and the number of tags once for a block of elements.
    const head = isText ? undefined : file.record("a block of elements").numbers("int", 3);
    const count = head?.[1] ?? 1;
    for (let i = 0; i < count; i++, left--) {
      file.record("an element").number("int");
      const [type, tagCount] = head ? [head[0], head[2]] : file.numbers("int", 2);
      const [group] = file.numbers("int", tagCount);
      readElement(file, content, "int", typeOf(file, type), group ? [group] : []);
    }
  }
}

function readElementBlocks(file: Reader, content: GmshContent): void {
  const [blockCount] = file.record("the numbers of blocks and elements").numbers("size", 4);
  for (let block = 0; block < blockCount; block++) {
    const [, entity, number] = file.record("the head of a block of elements").numbers("int", 3);
    const type = typeOf(file, number);
    const groups = content.entityGroups[type.dim].get(entity) ?? [];
    for (let left = file.number("size"); left > 0; left--) {
      file.record("an element").number("size");
      readElement(file, content, "size", type, groups);
    }
  }
}

function readPairs(file: Reader, { periodic }: GmshContent, dim: number, count: number): void {
  const pairs: number[][] = [];
  while (pairs.length < count) pairs.push(file.record("two periodic nodes").numbers("size", 2));
  periodic.push({ dim, pairs, place: file.place });
}

function readPeriodicList(binaryOrText: Reader, content: GmshContent): void {
  const file = binaryOrText.asText();
  for (let left = countOf(file, "periodic entities"); left > 0; left--) {
    const [dim] = file.record("two periodic entities").numbers("int", 3);
    const what = "the number of periodic nodes";
    let count = file.text(what);
    if (count.startsWith("Affine")) count = file.text(what);
    readPairs(
      file,
      content,
      dim,
      /^\d+$/.test(count) ? Number(count) : file.unexpected(what, count),
    );
  }
}

function readPeriodicBlocks(file: Reader, content: GmshContent): void {
  for (let left = file.record("the number of periodic entities").number("size"); left > 0; left--) {
    const [dim] = file.record("two periodic entities").numbers("int", 3);
    file.numbers("double", file.record("an affine map").number("size"));
    readPairs(file, content, dim, file.record("the number of periodic nodes").number("size"));
  }
}
