// What a file is that no case names, and a first case round a shape or on a mesh.
import type { Solid } from "../../geometry/polytope/solid.js";
import { parseSheet } from "../../io/csv-sheet.js";
import { decodeText } from "../../io/decode.js";
import { InputError } from "../../io/errors.js";
import { meshIn } from "../../io/gmsh/gmsh.js";
import { shapeIn } from "../../io/shapes/parse.js";
import { longestSide } from "../../mesh/bounds.js";

export type Dropped =
  { readonly kind: "history" } | { readonly kind: "case"; readonly text: string };

const rounded = (value: number, size: number): number => {
  const unit = 10 ** Math.floor(Math.log10(size / 100));
  return Number((Math.round(value / unit) * unit).toPrecision(12));
};

/** The time rises nearly throughout, whereas an outline comes back to its start. */
function isHistory(name: string, bytes: Uint8Array): boolean {
  if (/\.(stl|obj|svg|png)$/i.test(name)) return false;
  const rises = (values: Float64Array): boolean =>
    values.filter((value, i) => value > values[i - 1]).length > 0.8 * (values.length - 1);
  try {
    return parseSheet(decodeText(bytes), name).values.some(rises);
  } catch (error) {
    if (error instanceof InputError && !/\.(csv|tsv|out|log)$/i.test(name)) return false;
    throw error;
  }
}

const flowCase = (shape: string, size: number): string => `problem: stokes
title: Creeping flow round a shape from a file
let:
  size: ${size}
  turn: 0.0 # in radians
mesh:
  box: [[-1.5*size, 1.5*size], [-size, size]]
  h: size/4
  grade: { h: size/24 }
bodies:
  part:
    shape: ${shape}
    angle: turn
physics: { viscosity: 1 }
boundary:
  left: { dirichlet: [1, 0] }
  right: outflow
  box: slip
`;

const heatCase = (
  shape: string,
  size: number,
  halves: readonly number[],
): string => `problem: poisson
title: A heated solid from a file
let:
  size: ${size}
mesh:
  box: [${halves.map((half) => `[${-half}, ${half}]`).join(", ")}]
  h: size/12
domain: ${shape}
element: { order: 1 }
physics: { source: 1/size^2 }
boundary:
  cut: { robin: { coefficient: 1/size, value: 0 } }
measure:
  volume: { integral: 1 }
`;

/** The shape keeps its units, and has its middle at the origin. */
function shapeCase(
  name: string,
  { dim, bounds: given, isPicture }: Solid,
  bytes: Uint8Array,
): string {
  const header = new DataView(bytes.buffer, bytes.byteOffset);
  const aspect = isPicture
    ? Number((header.getUint32(16) / header.getUint32(20)).toPrecision(6))
    : 1;
  const bounds = given.map((end, i) => (i % dim === 0 ? aspect * end : end));
  const [size, axes] = [longestSide(bounds), [0, 1, 2].slice(0, dim)];
  const shift = axes.map((axis) => rounded(-(bounds[axis] + bounds[dim + axis]) / 2, size));
  const box = isPicture ? ` box: [[0, ${aspect}], [0, 1]],` : "";
  const shape = `{ file: ${JSON.stringify(name)},${box} translate: [${shift.join(", ")}] }`;
  if (dim === 2) return flowCase(shape, rounded(size, size));
  const halves = axes.map((axis) =>
    rounded((bounds[dim + axis] - bounds[axis]) / 2 + 0.06 * size, size),
  );
  return heatCase(shape, rounded(size, size), halves);
}

function meshCase(name: string, bytes: Uint8Array): string {
  const sides = [...meshIn(name, bytes).boundaries.keys()].map((side) => JSON.stringify(side));
  return `problem: poisson
title: Poisson's equation on a mesh from a file
mesh: { file: ${JSON.stringify(name)} }
physics: { source: 1 }
boundary: # ${sides.length > 0 ? `the file names ${sides.join(", ")}` : "the file names no parts"}
  box: { dirichlet: 0 }
`;
}

export function sortDropped(name: string, bytes: Uint8Array): Dropped {
  if (/\.msh$/i.test(name)) return { kind: "case", text: meshCase(name, bytes) };
  if (isHistory(name, bytes)) return { kind: "history" };
  return { kind: "case", text: shapeCase(name, shapeIn(name, bytes), bytes) };
}
