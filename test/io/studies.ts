import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sweep } from "../../src/cli/sweep.js";
import { readInput } from "../../src/io/input.js";
import { loadStudy } from "../../src/io/load.js";

/** Runs a study, given as data or as a path, into `dir/out`. `solved` counts the runs that it took. */
export async function runStudy(dir, study, { plots = false, set = [], out = "out" } = {}) {
  const file = typeof study === "string" ? study : join(dir, "mine.json");
  if (typeof study !== "string") writeFileSync(file, JSON.stringify(study));
  const [notes, warnings] = [[], []];
  const terminal = {
    status() {},
    note: (text) => notes.push(text),
    warn: (text) => warnings.push(text),
    fail: (text) => warnings.push(text),
  };
  const loaded = loadStudy(readInput(file), set);
  const { result } = await sweep(loaded, join(dir, out), { threads: 1, plots }, terminal);
  return { ...result, warnings, solved: parseInt(notes[0]) };
}

/** A CSV file of numbers, by columns. */
export function columnsIn(file) {
  const [head, ...rows] = readFileSync(file, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return Object.fromEntries(head.map((name, i) => [name, rows.map((row) => Number(row[i]))]));
}

const square = [
  [-1, 1],
  [-1, 1],
];

/** Heat in a disc, on a mesh so coarse that the ghost penalty shifts the result. */
export const heat = {
  problem: "transport",
  mesh: { box: square, cells: 4 },
  geometry: { method: "linear", order: 2 },
  element: { order: 1 },
  domain: "hypot(x, y) - 0.8",
  exact: { u: "sin(3*t)*cos(2*x + y)" },
  time: { scheme: "bdf2", step: 0.1, end: 1 },
  measure: { mass: { integral: "u" } },
};

/** Round a hole of radius 0.4 at (0.1, 0). Quadratic elements have its solution exactly. */
export const holed = {
  problem: "poisson",
  mesh: { box: square, cells: 8 },
  domain: "0.4 - hypot(x - 0.1, y)",
  exact: { u: "x^2 + 2*y" },
};

/** The texts of an SVG file, without their markup. */
export const textsIn = (svg) =>
  Array.from(svg.matchAll(/<text[^>]*>(.*?)<\/text>/g), ([, text]) => text.replace(/<[^>]*>/g, ""));
