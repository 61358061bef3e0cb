import { join } from "node:path";
import { writeWhole } from "../../src/io/atomic.js";
import { csvLine } from "../../src/io/csv.js";
import { writeFields } from "../../src/io/vtk.js";
import { twoPhases } from "./snapshots.js";

export const hostile = "</title></svg><script>alert(1)</script> =1+1 & \\input{x} |\u0007";

const seconds = { geometry: 0, assembly: 0, solve: 1, total: 1 };
const shared = { format: 1, version: "0", title: hostile, verdicts: [], warnings: [hostile] };

/** A run in time, with three stored frames of a moving interface. */
export function storeRun(dir, metrics = {}) {
  const rows = Array.from({ length: 40 }, (_, i) => [
    (i + 1) / 20,
    Math.sin(i / 9) + (i === 17 ? 1 : 0),
  ]);
  writeWhole(join(dir, "history.csv"), [["t", hostile], ...rows].map(csvLine).join(""));
  for (const time of [0, 1, 2]) writeFields(dir, 20 * time, time, twoPhases(0.3 + time / 5));
  const spec = { let: { f: 1 }, source: hostile, oscillation: { of: hostile, cutoff: "2*f" } };
  const result = {
    ...shared,
    problem: "stokes",
    unknowns: 9,
    nonzeros: 81,
    steps: 40,
    seconds,
    case: spec,
  };
  writeWhole(
    join(dir, "result.json"),
    JSON.stringify({ ...result, metrics: { ...metrics, "oscillation.max": 1 } }),
  );
}

/** Errors h² and 3h³ on three meshes; the last run has failed. */
export function ratesStudy(presentation = {}) {
  const runs = [1, 2].flatMap((order) =>
    [0.4, 0.2, 0.1].map((h, refine) => ({
      set: { "element.order": order, "mesh.refine": refine, "time.step": h / 2 },
      status: "done",
      folder: `runs/${order}-${refine}`,
      metrics: { h, "error.u.L2": (2 * order - 1) * h ** (order + 1) },
      unknowns: 100 * 4 ** refine,
      nonzeros: 5,
      seconds,
      warnings: [],
    })),
  );
  const { set, folder } = runs[5];
  runs[5] = {
    set,
    folder,
    status: "failed",
    error: "the matrix is singular",
    metrics: {},
    warnings: [],
  };
  return { ...shared, axes: Object.keys(set), runs, ...presentation };
}
