import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { GmshError } from "../../src/io/gmsh-lines.js";
import { parseGmsh } from "../../src/io/gmsh.js";
import { readText } from "../../src/io/text.js";
import { measures } from "../mesh/measures.js";

const fixture = (name) => readFileSync(new URL(`gmsh/${name}.msh`, import.meta.url), "utf8");

const square = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "__proto__"
1 2 "diagonal"
$EndPhysicalNames
$Nodes
5
10 0 0 0
9000000000 1 0 0
7 1 1 0
300 0 1 0
4 9 9 9
$EndNodes
$Elements
4
1 1 2 1 1 10 300
2 1 2 2 1 10 7
3 2 2 0 1 10 9000000000 7
4 2 0 10 300 7
$EndElements
`;

test.each(["2.2", "4.1"])("files written by Gmsh in format %s are read", (version) => {
  const channel = parseGmsh(fixture(`channel-${version}`));
  expect(measures(channel)).toEqual({
    volume: 1.75,
    boundary: 8,
    inlet: 1,
    "no slip": 6,
    hole: 2,
    17: 1,
  });
  expect(Math.max(...channel.vertices)).toBe(2);
  const wedge = parseGmsh(fixture(`wedge-${version}`));
  expect(measures(wedge)).toEqual({ volume: 1, boundary: 7.82842712, ends: 1, slope: 2.82842712 });
});

test("sparse numbers, unused nodes and interior groups do no harm, however the text is saved", () => {
  const saved = `\uFEFF$Comments\nhello\n$EndComments\n${square}\n$NodeData\n1\n$EndNodeData`;
  for (const text of [square, saved.replaceAll("\n", " \r\n\r\n").replaceAll(" 0", "\t0")]) {
    const mesh = parseGmsh(text);
    expect([mesh.vertexCount, mesh.cellCount, measures(mesh).volume]).toEqual([4, 2, 1]);
    expect([...mesh.boundaries.keys()]).toEqual(["__proto__"]);
  }
});

test.each([
  ["2.2 0 8", "2.2 1 8", /binary/, 2],
  ["2.2 0 8", "4 0 8", /format 4 is not read/, 2],
  ["$MeshFormat", "Point(1) = {0, 0, 0};", /not a Gmsh mesh/, 1],
  ["4 2 0 10 300 7", "4 3 0 10 300 7 4", /quadrilaterals/, 22],
  ["4 2 0 10 300 7", "4 9 0 10 300 7 1 2 3", /higher order/, 22],
  ["4 2 0 10 300 7", "4 2 0 10 301 7", /node 301/, 22],
  ["4 2 0 10 300 7", "4 2 0 10 7 7", /twice/, 22],
  ["4 2 0 10 300 7", "4 2 0 10 7", /3 nodes/, 22],
  ["300 0 1 0", "300 0 nan 0", /three coordinates/, 14],
  ["300 0 1 0", "7 0 1 0", /node 7 is defined twice/, 14],
  ["300 0 1 0", "300 0 1 0.1", /one plane/, 22],
  ["300 0 1 0", "300 0.5 0.5 0", /no area/, 22],
  ["300 0 1 0", "300 0.7 0.2 0", /overlaps the one on line 21/, 22],
  ["$Nodes\n5", "$Nodes\n1000000000000", /found "\$EndNodes"/, 16],
  ["$Elements\n4", "$Elements\n3", /expected \$EndElements/, 22],
  ["$EndElements\n", "", /cut short/, 22],
  [/\$Elements[^]*/, "", /Physical Surface/, 16],
])("replacing %j by %j is refused with its line", (from, to, message, line) => {
  const read = () => parseGmsh(square.replace(from, () => to));
  expect(read).toThrow(message);
  expect(read).toThrow(expect.objectContaining({ line }));
});

test("a damaged file gives a mesh or a fault with a line, and nothing else", () => {
  const files = ["channel-2.2", "channel-4.1", "wedge-2.2", "wedge-4.1"].map(fixture);
  const junk = fc.constantFrom(
    "",
    "0",
    "1",
    "2",
    "4",
    "-1",
    "-7",
    "0.5",
    "1e99",
    "1e308",
    "x",
    "\n",
    "$Nodes",
    '"',
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), junk), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...files), edits, (file, changes) => {
    const words = file.split(/(\s+)/);
    for (const [at, word] of changes) words[at % words.length] = word;
    const text = words.join("");
    try {
      return measures(parseGmsh(text)).volume > 0;
    } catch (error) {
      return error instanceof GmshError && error.line >= 1 && error.line <= text.split("\n").length;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

test("a binary file from Gmsh is refused as such", () => {
  expect(() => parseGmsh(readText("test/io/gmsh/channel-binary.msh"))).toThrow(/binary/);
});
