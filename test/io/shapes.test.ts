import fc from "fast-check";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { integrateEach } from "../../src/fem/integrate.js";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { GeometryError } from "../../src/geometry/errors.js";
import { readShapeFile } from "../../src/io/data-files.js";
import { parseShape } from "../../src/io/shapes/parse.js";
import { boxMesh } from "../../src/mesh/box.js";
import { Formulas } from "../../src/model/formulas.js";
import { readShape } from "../../src/model/geometry/shapes.js";
import { cutfem } from "../cli/cutfem.js";
import { scratchFolder } from "./scratch.js";
import * as files from "../../scripts/shape-files.js";

const { binaryStl, brick, globe, nacaArea, nacaSides, sizeOf, svg, textStl } = files;

const read = (content, name = "part") =>
  parseShape(name, Buffer.from(content), () => String(content));

/** The size, boundary and centroid of a shape on a mesh of a cube. */
function measured(tree, content, dim, [low, high] = [-2, 2], cells = dim === 2 ? 8 : 4) {
  const mesh = boxMesh({ box: Array(dim).fill([low, high]), cells: Array(dim).fill(cells) });
  const shape = readShape(tree, [], new Formulas({}, dim), () => read(content));
  const cut = cutMesh(mesh, shape.at(0), { order: 2 });
  const [volume, x, y] = integrateEach(cut.inside, "[1, x, y]");
  const [area, flux] = integrateEach(cut.boundary, "[1, x*n.x]");
  const [rest] = integrateEach(cut.outside, "1");
  // Beside another shape, the line between facets that are one plane but for rounding is known to 1e-9.
  expect(flux).toBeCloseTo(volume, tree.intersect ? 8 : 10);
  expect(volume + rest).toBeCloseTo((high - low) ** dim, 9);
  return {
    volume,
    area,
    centroid: [x / volume, y / volume],
    notes: shape.others.flatMap(({ notes }) => notes).join(),
  };
}

const file = { file: "part" };
const seeded = (numRuns) => ({ seed: 17, numRuns });
/** Often a multiple of the cells' size, so that corners and faces fall on the mesh's own. */
const coordinate = (min, max) =>
  fc.oneof(
    fc.integer({ min: 4 * min, max: 4 * max }).map((i) => i / 4),
    fc.integer({ min: 1e6 * min, max: 1e6 * max }).map((i) => i / 1e6),
  );

describe("a polygon", () => {
  it("has its exact area and length, in either order and from a list however it is written", () => {
    const styles = [
      (x, y) => `${x} ${y}`,
      (x, y) => `${x},${y}`,
      (x, y) => `${x};${y}`.replaceAll(".", ","),
      (x, y) => `${x}\t${y}\t0`,
    ];
    const radii = fc.array(coordinate(0.25, 1.5), { minLength: 3, maxLength: 60 });
    const property = fc.property(
      radii,
      coordinate(-0.25, 0.25),
      fc.constantFrom(...styles),
      fc.boolean(),
      (all, shift, style, turns) => {
        const angle = (2 * Math.PI) / all.length;
        const points = all.map((r, i) => [
          shift + r * Math.cos(i * angle),
          r * Math.sin(i * angle),
        ]);
        const next = (i) => all[(i + 1) % all.length];
        const rows = (turns ? points.toReversed() : points).map((point) => style(...point));
        const { volume, area } = measured(file, ["outline", ...rows].join("\n"), 2);
        expect(volume).toBeCloseTo(
          all.reduce((sum, r, i) => sum + (r * next(i) * Math.sin(angle)) / 2, 0),
          12,
        );
        expect(area).toBeCloseTo(
          all.reduce(
            (sum, r, i) =>
              sum + Math.hypot(r - next(i) * Math.cos(angle), next(i) * Math.sin(angle)),
            0,
          ),
          11,
        );
      },
    );
    fc.assert(property, seeded(25));
  });

  it("loses a spike of no width, wherever its list starts", () => {
    const points = [
      [0, 0],
      [1.5, 0],
      [1.5, 1],
      [1, 1.7],
      [1, 1],
      [1, 1.3],
      [0, 1.3],
    ];
    for (const i of points.keys()) {
      const polygon = [...points.slice(i), ...points.slice(0, i)];
      const { volume, notes } = measured({ polygon }, "", 2);
      expect(volume).toBeCloseTo(1.3 + 0.5 * 1.35, 12);
      expect(notes).toContain("removed a spike of no width at (1, 1)");
    }
  });

  it("is scaled, turned and shifted in that order", () => {
    const tree = parse(
      "{ polygon: [[0, 0], [1, 0], [1, 1], [0, 1]], scale: [1.5, 0.5], rotate: pi/2, translate: [1, -1] }",
    );
    const { volume, centroid } = measured(tree, "", 2);
    expect([volume, ...centroid].map((x) => Number(x.toFixed(12)))).toEqual([0.75, 0.75, -0.25]);
  });

  it("is smooth as a spline, but for a point that is given twice", () => {
    const circle = Array.from({ length: 40 }, (_, i) => [
      Math.cos((Math.PI * i) / 20),
      Math.sin((Math.PI * i) / 20),
    ]);
    expect(measured({ spline: circle }, "", 2).volume).toBeCloseTo(Math.PI, 4);
    const square = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ].flatMap((point) => [point, point]);
    expect(measured({ spline: square }, "", 2).area).toBeCloseTo(4, 12);
  });
});

describe("a polyhedron", () => {
  it("has its exact volume and area, from any format, with facets turned and repeated", () => {
    const formats = fc.constantFrom(binaryStl, textStl, files.obj);
    const property = fc.property(
      fc.integer({ min: 2, max: 14 }),
      coordinate(0, 0.25),
      fc.constantFrom(0, 0.3),
      formats,
      (n, bump, angle, format) => {
        const triangles = globe(n, (a, b) => 1 + bump * Math.sin(a) * Math.cos(3 * b));
        const untidy = [
          ...triangles.map((corners, i) => (i % 3 ? corners : corners.toReversed())),
          triangles[1],
        ];
        const { volume, area, notes } = measured(
          { ...file, rotate: [angle, 0, angle] },
          format(untidy),
          3,
        );
        expect(volume).toBeCloseTo(sizeOf(triangles).volume, 11);
        expect(area).toBeCloseTo(sizeOf(triangles).area, 11);
        expect(notes).toMatch(/removed 1 repeated facet; turned \d+ facets/);
      },
    );
    fc.assert(property, seeded(8));
  });

  it("keeps its volume where facets are one plane but for the last digits", () => {
    const triangles = globe(3);
    const box = [
      [-1.3, 1.3],
      [-1.125, 1.125],
      [-1.5, 1.5],
    ];
    const mesh = boxMesh({ box, cells: [3, 3, 3] });
    for (let seed = 0; seed < 40; seed++) {
      const moved = ([x, y, z]) =>
        [x, y, z].map((each, i) => each + 4e-14 * Math.sin(seed + i + 7 * x + 11 * y + 13 * z));
      const { shape } = read(files.obj(triangles.map((corners) => corners.map(moved))));
      const [volume] = integrateEach(cutMesh(mesh, shape, { order: 2 }).inside, "1");
      expect(volume).toBeCloseTo(sizeOf(triangles).volume, 10);
    }
  });

  const unit = brick([-1, -1, -1], [1, 1, 1]);
  it.each([
    ["a cavity, whichever way it faces", brick([0, 0, 0], [0.5, 0.5, 0.5]), 7.875, 25.5],
    ["a brick that overlaps", brick([0.3, 0.3, 0.3], [1.5, 0.8, 0.8]), 8.125, 25],
    ["one that stands on it", brick([0, 0, 1], [0.5, 0.5, 1.5]), 8.125, 25],
    ["one that shares an edge", brick([1, 1, -1], [1.5, 1.5, 1]), 8.5, 28.5],
  ])("takes %s", (_, other, volume, area) => {
    const found = measured(file, textStl([...unit, ...other]), 3);
    expect([found.volume, found.area].map((x) => Number(x.toFixed(11)))).toEqual([volume, area]);
  });

  it("meets a formula along sharp edges, and is sliced", () => {
    const triangles = globe(12);
    const half = measured({ intersect: [file, "z"] }, binaryStl(triangles), 3, [-1.9, 2.1], 3);
    expect(half.volume).toBeCloseTo(sizeOf(triangles).volume / 2, 7);
    for (const slice of [{ z: 0 }, { y: 0 }, { x: 0 }])
      expect(measured({ ...file, slice }, binaryStl(triangles), 2).volume).toBeCloseTo(
        12 * Math.sin(Math.PI / 12),
        6,
      );
    for (const z of [-1, 1])
      expect(measured({ ...file, slice: { z } }, textStl(unit), 2).volume).toBeCloseTo(4, 12);
  });

  it("has its rounded vertices welded, and its faces filled though they are not convex", () => {
    const cracked = unit.with(
      0,
      unit[0].map((point) => point.map((x) => x + 1e-7)),
    );
    expect(measured(file, textStl(cracked), 3).notes).toMatch(/closed 3 gaps/);
    const outline = [
      [0, 0],
      [1.5, 0],
      [1.5, 0.5],
      [0.5, 0.5],
      [0.5, 1.5],
      [0, 1.5],
    ];
    const sides = outline.map(
      (_, i) => `f ${i + 1} ${((i + 1) % 6) + 1} ${((i + 1) % 6) + 7} ${i + 7}`,
    );
    const vertices = [0, 1].flatMap((z) => outline.map((point) => `v ${point.join(" ")} ${z}`));
    const { volume, area } = measured(
      file,
      [...vertices, ...sides, "f 3 2 1 6 5 4", "f 9 10 11 12 7 8"].join("\n"),
      3,
    );
    expect([volume, area].map((x) => Number(x.toFixed(11)))).toEqual([1.25, 8.5]);
  });
});

it("splines an aerofoil in Selig's or Lednicer's order, and closes its trailing edge", () => {
  const property = fc.property(
    fc.integer({ min: 25, max: 90 }),
    fc.constantFrom(-0.1036, -0.1015),
    fc.constantFrom(files.selig, files.lednicer),
    (n, last, format) => {
      const { volume, notes } = measured(file, format(nacaSides(n, last)), 2);
      expect(volume / nacaArea(last)).toBeCloseTo(1, 4);
      expect(notes).toMatch(last === -0.1036 ? /^$/ : /open by 0.0025/);
    },
  );
  fc.assert(property, seeded(8));
});

describe("an SVG drawing", () => {
  const drawn = (body) => measured(file, svg(body), 2, [-1, 11]);

  it("has the areas of its elements under any transform, with y up", () => {
    const elements = fc.constantFrom(
      ['<rect x="-1" y="-1" width="2" height="1.5"/>', 3],
      ['<rect x="-1" y="-1" width="2" height="2" rx="0.5"></rect>', 3 + Math.PI / 4],
      ['<ellipse rx="1.5" ry="1" style="fill: #123"/>', 1.5 * Math.PI],
      ['<path d="M0-1A1 1 0 1 1-1 0H0z"/>', 0.75 * Math.PI],
      ['<path d="m-1 0q1 2 2 0"/>', 4 / 3],
      ['<polygon points="0,0 1,0 0,1"/>', 0.5],
    );
    const property = fc.property(
      elements,
      fc.integer({ min: 0, max: 360 }),
      coordinate(0.5, 2),
      ([element, area], angle, scale) => {
        const { volume } = drawn(
          `<g transform="translate(5, 5) rotate(${angle})"><g transform="scale(${scale} 1)">${element}</g></g>`,
        );
        expect(volume / (scale * area)).toBeCloseTo(1, 6);
      },
    );
    fc.assert(property, seeded(14));
    expect(drawn('<rect width="2" height="2"/>').centroid[1]).toBeCloseTo(9, 12);
  });

  it.each([
    ['<path d="M1 1h6v6h-6zM2 2h1v1h-1z"/>', 36],
    ['<path d="M1 1h6v6h-6zM2 2v1h1v-1z"/>', 35],
    ['<path fill-rule="evenodd" d="M1 1h6v6h-6zM2 2h1v1h-1z"/>', 35],
    ['<style>.a{fill:#FFF}</style><path d="M1 1h6v6h-6z"/><path class="a" d="M2 2h1v1h-1z"/>', 35],
    ['<g fill="none"><path d="M1 1h6v6h-6z"/><path d="M2 2h1v1h-1z"/></g>', 35],
    [
      '<defs><path d="M0 0h9v9z"/></defs><!-- <path d="M0 0h9v9z"/> --><path d="M1 1h6v6h-6z"/><path d="M6 6h2v2h-2z"/>',
      39,
    ],
  ])("paints %s", (body, area) => expect(drawn(body).volume).toBeCloseTo(area, 10));
});

it("finds the dark part of a picture, or the light one within a dark frame", () => {
  const tree = {
    ...file,
    box: [
      [-2, 2],
      [-1, 1],
    ],
  };
  const property = fc.property(coordinate(0.25, 0.25 + 0.25), fc.boolean(), (given, isNegative) => {
    const r = 0.6 * given;
    const disc = (x, y) => 0.5 + (isNegative ? -30 : 30) * (r - Math.hypot(x - 0.55, y - 0.6));
    const { volume, centroid, notes } = measured(tree, files.png(64, disc), 2);
    expect(volume / (8 * Math.PI * r * r)).toBeCloseTo(1, 2);
    expect(centroid.map((x) => Number(x.toFixed(2)))).toEqual([0.2, 0.2]);
    expect(notes.includes("frame is dark")).toBe(isNegative);
  });
  fc.assert(property, seeded(6));
  expect(
    measured(
      tree,
      files.png(8, (x) => Number(x < 0.5)),
      2,
      [-3, 3],
    ).volume,
  ).toBeCloseTo(4, 5);
});

describe("a broken file", () => {
  const unit = brick([0, 0, 0], [1, 1, 1]);
  const huge = Buffer.from(files.png(2, (x) => x));
  huge.writeUInt32BE(1e8, 16);

  it.each([
    [
      "a.stl",
      textStl(unit.slice(1)),
      /a.stl: The surface is open along 3 edges.* from \(.*\) to \(/,
    ],
    [
      "a.stl",
      binaryStl(unit).subarray(0, 400),
      /cut short: its header counts 12 facets, but it ends within facet 7/,
    ],
    [
      "a.stl",
      textStl(unit).replace("vertex 0 0 0", "vertex 0 nan 0"),
      /a.stl:4: Expected three finite numbers/,
    ],
    ["a.stl", textStl(globe(6, (a) => (a === 0 ? -2 : 1))), /surface crosses itself/],
    ["a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 3", /a.obj:3: "3" is none of the file's 2 vertices/],
    ["a.dat", "0 0\n1 1\n1 0\n0 1", /outline crosses itself at \(0.5, 0.5\)/],
    ["a.dat", "0 0\n1 1\n3 3\n3 -1\n1 1\n0 2", /outline crosses itself on the way to/],
    ["a.csv", "x,y\n#N/A,0\n1,0\n1,1\n0,1", /a.csv:2: Expected the two coordinates/],
    ["a.dat", "0 0\n9 0\n9 9\n0 9\n0 4\n3 4\n4 6\n5 4\n4 2\n3 4\n0 4", /runs along itself at/],
    ["a.csv", ",0\n1,0\n1,1\n0,1", /a.csv:1: Expected the two coordinates/],
    ["a.dat", "0 0\n1 0\n1 1\nn/a 0.5", /a.dat:4: Expected the two coordinates/],
    ["a.dat", "0 0\n1 0\n1 1x\n0 1", /a.dat:3: Expected the two coordinates/],
    [
      "a.dat",
      files.lednicer(nacaSides(9)).replace("10. 10.", "10. 12."),
      /a.dat:2: This counts 10 and 12 points/,
    ],
    ["a.svg", svg('<path d="M0 0 L1"/>'), /a.svg:3: This path cannot be read/],
    ["a.svg", svg('<path fill="none" d="M0 0h1v1"/>'), /a.svg:3: This outline is open/],
    ["a.png", huge, /above the limit of 25 million/],
  ])("is refused by name and place: %s, %#", (name, content, message) => {
    expect(() => readShapeFile(join(scratchFolder({ [name]: content }), name))).toThrow(message);
  });

  it("gives a shape or such an error, whatever is done to it", () => {
    const samples = {
      "a.stl": textStl(unit),
      "b.stl": binaryStl(unit),
      "a.obj": files.obj(unit),
      "a.dat": files.lednicer(nacaSides(9)),
      "a.svg": svg('<g transform="rotate(3)"><path d="M0-1A1 1 0 1 1-1 0H0z"/></g>'),
      "a.png": files.png(6, (x, y) => x + y - 0.5),
    };
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.nat(255)), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.property(fc.constantFrom(...Object.keys(samples)), edits, (name, all) => {
      const bytes = [...Buffer.from(samples[name])];
      for (const [at, removed, byte] of all) bytes.splice(at % bytes.length, removed, byte);
      try {
        expect(read(Buffer.from(bytes), name).bounds.every(Number.isFinite)).toBe(true);
      } catch (error) {
        if (!(error instanceof GeometryError)) throw error;
      }
    });
    fc.assert(property, seeded(300));
  });
});

it("has its bounds printed beside the box, and is missed in other units", async () => {
  const cwd = scratchFolder({
    "part.stl": binaryStl(brick([-300, -200, -100], [300, 200, 100])),
    "case.yaml": `{ problem: poisson, mesh: { box: [[-1, 1], [-1, 1]], cells: 4 }, exact: { u: x },
      domain: { intersect: [{ file: part.stl, slice: { z: 0 } }] } }`,
  });
  const { stdout, stderr } = await cutfem(cwd, "check case.yaml --no-plots");
  expect(stdout).toContain(
    "mesh spans [-1, 1] × [-1, 1]\npart.stl spans [-300, 300] × [-200, 200]",
  );
  expect(stderr).toMatch(/other units/);
});
