// A step's linear system as Matrix Market files, with a list of its unknowns.
import { closeSync, existsSync, openSync, readdirSync, readSync, rmSync } from "node:fs";
import { join } from "node:path";
import { unknownCoordinates } from "../fem/layout.js";
import type { LinearSystem } from "../fem/solve.js";
import { axesOf } from "../model/records.js";
import { writeWhole } from "./atomic.js";
import { foreignFileError } from "./errors.js";

const banner = (layout: string): string =>
  `%%MatrixMarket matrix ${layout} real general\n% Written by cutfem.\n`;

/** How each kind of file begins, which tells it from someone else's of the same name. */
const openings: Record<string, string> = {
  matrix: banner("coordinate"),
  rhs: banner("array"),
  unknowns: "row,field,value,x,y",
};

const ourName = /^(matrix|rhs|unknowns)-(\d{6,})\.(?:mtx|csv)$/;

function isOurs(file: string, kind: string): boolean {
  const start = Buffer.alloc(openings[kind].length);
  const descriptor = openSync(file, "r");
  readSync(descriptor, start);
  closeSync(descriptor);
  return start.toString() === openings[kind];
}

/** Row by row, since all of it may be longer than a string can be. */
function matrixText({ pattern, values }: LinearSystem["matrix"]): Buffer {
  const { size, rowStart, columns } = pattern;
  const count = values.reduce((sum, value) => sum + Number(value !== 0), 0);
  const rows = Array.from({ length: size }, (_, row) => {
    let lines = "";
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
      if (values[entry] !== 0) lines += `${row + 1} ${columns[entry] + 1} ${values[entry]}\n`;
    return Buffer.from(lines);
  });
  return Buffer.concat([Buffer.from(`${openings.matrix}${size} ${size} ${count}\n`), ...rows]);
}

function unknownsText({ layout, unknowns, solution }: LinearSystem): string {
  const { dim, points } = unknownCoordinates(layout);
  const lines = Array.from(unknowns, (unknown, row) => {
    const { name, first, space } =
      layout.blocks.findLast((block) => block.first <= unknown) ?? layout.blocks[0];
    const component = (unknown - first) % space.components;
    const field = space.components > 1 ? `${name}.${axesOf(dim)[component] ?? component}` : name;
    const point = points.subarray(unknown * dim, (unknown + 1) * dim);
    return `${row + 1},${field},${solution[row]},${point.join()}\n`;
  });
  return `${openings.unknowns}${dim === 3 ? ",z" : ""}\n${lines.join("")}`;
}

export function writeLinearSystem(dir: string, step: number, system: LinearSystem): void {
  const contents = {
    matrix: matrixText(system.matrix),
    rhs: `${openings.rhs}${system.rhs.length} 1\n${system.rhs.join("\n")}\n`,
    unknowns: unknownsText(system),
  };
  for (const [kind, content] of Object.entries(contents)) {
    const name = `${kind}-${String(step).padStart(6, "0")}.${kind === "unknowns" ? "csv" : "mtx"}`;
    const file = join(dir, "matrices", name);
    if (existsSync(file) && !isOurs(file, kind)) throw foreignFileError(file);
    writeWhole(file, content);
  }
}

/** Removes the systems of later steps; with a step of −1, all of them. Other files stay. */
export function dropLinearSystemsAfter(dir: string, step: number): void {
  const folder = join(dir, "matrices");
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const [, kind, own] = ourName.exec(name) ?? [];
    if (Number(own) > step && isOurs(join(folder, name), kind)) rmSync(join(folder, name));
  }
}
