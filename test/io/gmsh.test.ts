import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { readMesh } from "../../src/io/data-files.js";
import { parseGmsh } from "../../src/io/gmsh/gmsh.js";
import { inputFiles } from "../../src/io/job.js";
import { boxMesh } from "../../src/mesh/box.js";
import { cellCentroid } from "../../src/mesh/cell-map.js";
import { runCase } from "../../src/study/run.js";
import { unitCube, unitSquare } from "../case/helpers.js";
import { measures } from "../mesh/measures.js";
import { gmshFile, gridOf } from "./gmsh-writer.js";

const pathOf = (name) => fileURLToPath(new URL(`gmsh/${name}.msh`, import.meta.url));
const fixture = (name) => readFileSync(pathOf(name));

function read(content, periodic) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  return { mesh: parseGmsh(Buffer.from(content), { onWarning, periodic }), warnings };
}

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
    const { mesh, warnings } = read(text);
    expect(warnings).toEqual([
      expect.stringMatching(/no facet on the mesh's boundary .*"diagonal"/),
    ]);
    expect([mesh.vertexCount, mesh.cellCount, measures(mesh).volume]).toEqual([4, 2, 1]);
    expect([...mesh.boundaries.keys()]).toEqual(["__proto__"]);
  }
});

test.each([
  ["2.2 0 8", "2.2 1 8", /binary Gmsh file is damaged/, 1],
  ["2.2 0 8", "4 0 8", /format 4 is not read/, 2],
  ["$MeshFormat", "Point(1) = {0, 0, 0};", /not a Gmsh mesh/, 1],
  ["4 2 0 10 300 7", "4 3 0 10 300 7", /4 nodes/, 22],
  ["4 2 0 10 300 7", "4 42 0 10 300 7", /type 42/, 22],
  ["4 2 0 10 300 7", "4 2 0 10 301 7", /node 301/, 22],
  ["4 2 0 10 300 7", "4 2 0 10 7 7", /twice/, 22],
  ["4 2 0 10 300 7", "4 2 0 10 7", /3 nodes/, 22],
  ["300 0 1 0", "300 0 nan 0", /three coordinates/, 14],
  ["300 0 1 0", "7 0 1 0", /node 7 is defined twice/, 14],
  ["300 0 1 0", "300 0 1 0.1", /one plane/, 22],
  ["300 0 1 0", "300 0.5 0.5 0", /no area/, 22],
  ["300 0 1 0", "300 0.7 0.2 0", /overlaps the one at line 21/, 22],
  ["$Nodes\n5", "$Nodes\n1000000000000", /found "\$EndNodes"/, 16],
  ["$Elements\n4", "$Elements\n3", /expected \$EndElements/, 22],
  ["$EndElements\n", "", /cut short/, 22],
  [/\$Elements[^]*/, "", /Physical Surface/, 16],
])("replacing %j by %j is refused with its line", (from, to, message, line) => {
  const damaged = () => read(square.replace(from, () => to));
  expect(damaged).toThrow(message);
  expect(damaged).toThrow(expect.objectContaining({ place: line }));
});

test("a binary file gives the mesh of its text", () => {
  expect(measures(readMesh(pathOf("channel-binary")))).toEqual(
    measures(readMesh(pathOf("channel-4.1"))),
  );
});

describe.each(["2.2", "4.1"])("binary files of order 2 in format %s", (version) => {
  test("with hexahedra, prisms, pyramids and tetrahedra meet face to face", () => {
    const { mesh, warnings } = read(fixture(`hybrid-${version}`));
    expect([measures(mesh), warnings]).toEqual([{ volume: 3, boundary: 14, floor: 2 }, []]);
  });

  test("with curved quadrilaterals become straight, and say so", () => {
    const { mesh, warnings } = read(fixture(`ring-${version}`));
    // The hole is a regular octagon of radius 1/2.
    expect(measures(mesh).volume).toBeCloseTo(4 - Math.SQRT1_2, 7);
    expect(measures(mesh).Einlaß).toBe(2);
    expect(warnings).toEqual([
      expect.stringMatching(/curved elements are made straight/),
      expect.stringMatching(/\$Periodic section is ignored; "mesh.periodic: \[y\]"/),
    ]);
    expect(read(fixture(`ring-${version}`), ["y"]).warnings).toHaveLength(1);
  });
});

test.each([
  ["quadrilaterals", unitSquare([2, 2])],
  ["hexahedra", unitCube([2, 2, 2])],
])("a grid of %s is split as a box is, so that opposite sides match", (kind, box) => {
  const centres = (mesh) =>
    Array.from({ length: mesh.cellCount }, (_, cell) =>
      [...cellCentroid(mesh, cell)].map((x) => x.toFixed(9)).join(),
    ).sort();
  expect(centres(parseGmsh(gmshFile(gridOf(kind, 2), "4.1")))).toEqual(centres(boxMesh(box)));
});

test("a quadrilateral with a reflex corner is split there", () => {
  const dart = square
    .replace("300 0 1 0", "300 0.7 0.4 0")
    .replace("4\n1 1", "3\n1 1")
    .replace(/3 2 2 0.*\n.*/, "3 3 0 10 9000000000 7 300");
  expect(measures(read(dart).mesh).volume).toBe(0.35);
});

test("parts that overlap, or touch without sharing nodes, are refused", () => {
  expect(() => readMesh(pathOf("overlap"))).toThrow(
    /overlap.msh:\d+: .*overlaps.*BooleanFragments/,
  );
  expect(() => readMesh(pathOf("unfused"))).toThrow(
    /touch near \(1, .*without sharing their nodes/,
  );
});

test("a slit within one part is a warning", () => {
  const grid = gridOf("quadrilaterals", 2);
  const [corners] = grid.blocks[1].elements;
  grid.nodes.push({ number: 1, point: [0.5, 0, 0] });
  corners[1] = 1;
  const { mesh, warnings } = read(gmshFile(grid, "2.2"));
  expect([measures(mesh).boundary, warnings]).toEqual([5, [expect.stringMatching(/slit/)]]);
});

describe("in a case", () => {
  const solve = (name, keys) => {
    const spec = { problem: "poisson", mesh: { file: pathOf(name) }, ...keys };
    return runCase(spec, { files: inputFiles({ spec, files: new Map() }) });
  };
  const [zero, one] = [{ dirichlet: 0 }, { dirichlet: 1 }];

  test("heat passes between fused parts", async () => {
    const measure = {
      heat: { integral: "-flux", over: "right" },
      u: { value: "u", at: [0.5, 0.5] },
    };
    const { metrics, warnings } = await solve("fused", {
      boundary: { left: one, right: zero },
      measure,
    });
    expect([metrics.heat, metrics.u, warnings]).toEqual([
      expect.closeTo(0.5, 9),
      expect.closeTo(0.75, 9),
      [],
    ]);
  });

  test("a condition that gets no facet is refused", async () => {
    const measure = { mean: { integral: "u/2" } };
    const hidden = solve("nested-groups", { boundary: { all: zero, inlet: one } });
    await expect(hidden).rejects.toThrow(/"inlet" gets no facet/);
    const { metrics } = await solve("nested-groups", {
      boundary: { inlet: one, all: zero },
      measure,
    });
    expect(metrics.mean).toBeCloseTo(0.13529, 5);
  });

  test.each(["box", "cut"])("a group named %s is refused", async (name) => {
    const mesh = parseGmsh(Buffer.from(String(fixture("nested-groups")).replace("inlet", name)));
    const spec = { problem: "poisson", mesh: { file: "a" }, boundary: { [name]: one, 17: zero } };
    await expect(runCase(spec, { files: { mesh: () => mesh } })).rejects.toThrow(
      /rename the group/,
    );
  });

  test("periodic pairs that are not joined are a warning of the result", async () => {
    const { warnings } = await solve("periodic", { boundary: { "outer wall": zero } });
    expect(warnings).toEqual([expect.stringMatching(/periodic.msh: .*mesh.periodic: \[x\]/)]);
  });
});
