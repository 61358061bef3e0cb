// node scripts/fuzz-shapes.js [SECONDS PER FORMAT] [SEED]: damages geometry files at random. Each must
// be refused quickly with a GeometryError, or give a shape whose cut satisfies the divergence theorem.
import { writeFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { integrateEach } from "../dist/fem/integrate.js";
import { cutMesh } from "../dist/geometry/cut-mesh.js";
import { GeometryError } from "../dist/geometry/errors.js";
import { parseShape } from "../dist/io/shapes/parse.js";
import { boxMesh } from "../dist/mesh/box.js";

import * as files from "./shape-files.js";

const [seconds = 60, seed = 1] = process.argv.slice(2).map(Number);

let state = seed;
function below(count) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * count);
}
const anyOf = (list) => list[below(list.length)];

const solids = [
  files.globe(3),
  files.globe(5, (a, b) => 1 + 0.3 * Math.sin(a) * Math.cos(3 * b)),
  [...files.brick([0, 0, 0], [3, 3, 3]), ...files.brick([1, 1, 1], [2, 2, 2])],
];
const drawing = `<style>.a{fill:#fff}</style><g transform="rotate(20) scale(1 2)"><rect width="4" height="3" rx="1"/>
<path class="a" d="M1 1h1v1z"/></g><path fill-rule="evenodd" d="M5 5c1 2 3 1 4 0A2 2 0 0 0 5 5zM6 4.5l1 0 0 .5z"/>`;
const samples = {
  "text.stl": solids.map(files.textStl),
  "binary.stl": solids.map(files.binaryStl),
  "part.obj": solids.map(files.obj),
  "points.dat": [
    files.selig(files.nacaSides(9)),
    files.lednicer(files.nacaSides(9, -0.1015)),
    "x,y\n0,0\n4,0\n4,1\n1,1\n1,3\n0,3\n",
  ],
  "drawing.svg": [files.svg(drawing)],
  "mask.png": [files.png(9, (x, y) => Math.sin(9 * x) * Math.cos(7 * y) + 0.5)],
};
const words = [
  "0",
  "1",
  "-",
  "9",
  ".",
  "e9",
  "\n",
  " ",
  ",",
  "nan",
  "1e999",
  "<",
  ">",
  '"',
  "/",
  "z",
  "\0",
];

function damaged(sample) {
  let bytes = Buffer.from(sample);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const [at, from] = [below(bytes.length), below(bytes.length)];
    const [inserted, removed] = anyOf([
      [Buffer.of(below(256)), 1],
      [Buffer.from(anyOf(words)), below(2)],
      [Buffer.from(String(below(10))), 1],
      [bytes.subarray(from, from + below(120)), below(120)],
      [Buffer.of(), anyOf([1, 50, 1e9])],
    ]);
    bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  }
  return bytes;
}

/** With its checksums made right, so that the damage reaches the decoder. */
function resealed(bytes) {
  for (let at = 8; at + 12 <= bytes.length;) {
    const end = at + 8 + bytes.readUInt32BE(at);
    if (end + 4 > bytes.length) break;
    bytes.writeUInt32BE(crc32(bytes.subarray(at + 4, end)), end);
    at = end + 4;
  }
  return bytes;
}

/** How far the cut is from closing, as a share of the box. */
function defectOf({ dim, bounds, shape }) {
  const box = Array.from({ length: dim }, (_, i) => {
    const [low, size] = [bounds[i], bounds[dim + i] - bounds[i]];
    return [low - size / 4, low + (5 * size) / 4];
  });
  const cut = cutMesh(
    boxMesh({ box, cells: box.map(() => anyOf(dim === 2 ? [8, 9, 12] : [2, 3])) }),
    shape,
    {
      order: 2,
    },
  );
  const [[inside], [outside]] = [cut.inside, cut.outside].map((side) => integrateEach(side, "1"));
  const [flux] = integrateEach(cut.boundary, "(x - x0)*n.x", { x0: box[0][0] });
  const whole = box.reduce((volume, [low, high]) => volume * (high - low), 1);
  return (Math.abs(inside - flux) + Math.abs(inside + outside - whole)) / whole;
}

let faults = 0;
for (const [name, all] of Object.entries(samples)) {
  const counts = { read: 0, refused: 0, slowest: 0 };
  for (const end = Date.now() + 1000 * seconds; Date.now() < end;) {
    const bytes =
      name.endsWith("png") && below(2) ? resealed(damaged(all[0])) : damaged(anyOf(all));
    const start = Date.now();
    try {
      const solid = parseShape(name, bytes, () => bytes.toString());
      counts.slowest = Math.max(counts.slowest, Date.now() - start);
      // A vertex far away leaves the others within round-off of each other.
      const isNear = Math.max(...solid.bounds.map(Math.abs)) < 1e4;
      // A drawing's curves take a second to cut, so most are only read.
      const defect = isNear && !(name.endsWith("svg") && below(25)) ? defectOf(solid) : 0;
      if (!(defect < 1e-8)) throw new Error(`its cut is open by ${defect}`);
      counts.read++;
    } catch (error) {
      counts.slowest = Math.max(
        counts.slowest,
        error instanceof GeometryError ? Date.now() - start : 0,
      );
      counts.refused++;
      if (error instanceof GeometryError) continue;
      const kept = `fuzzed-${++faults}-${name}`;
      writeFileSync(kept, bytes);
      console.log(`${kept}: ${error.message}`);
    }
  }
  console.log(
    `${name}: ${counts.read} read, ${counts.refused} refused, the slowest in ${counts.slowest} ms`,
  );
}
process.exitCode = Number(faults > 0);
