// Reads a study's folder for its plots: each run once, when a plot first needs it.
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { mapValues } from "../../model/records.js";
import type { Solution } from "../../model/solution.js";
import type { RunResult, StudyResult, StudyRun } from "../../study/result.js";
import { solverHash } from "../code-hash.js";
import { readCurve } from "../curve-file.js";
import { shortPath } from "../paths.js";
import { PlotError } from "../plots/errors.js";
import { readSolution } from "../solution-file.js";
import { storedFrames } from "../vtk.js";
import type { StoredRun, StudyStore } from "./drawing.js";
import { readHistory, readResult } from "./stored.js";

export function storeOf(studyDir: string, { provenance }: StudyResult): StudyStore {
  const copies = mapValues(provenance?.inputs ?? {}, (copy) => ({
    path: join(studyDir, "inputs", basename(copy)),
    hash: "",
  }));
  const files = new Map(Object.entries(copies));

  function load({ folder, status }: StudyRun): StoredRun {
    const dir = join(studyDir, folder);
    let last: { step: number; solution?: Solution } | undefined;
    function solution(step: number): Solution {
      // Another solver may number its degrees of freedom in another way.
      if (provenance?.code !== solverHash())
        throw new PlotError("another version of cutfem solved its runs: run the study again");
      if (last?.step !== step) last = { step, solution: readSolution(dir, step, files) };
      if (last.solution) return last.solution;
      throw new PlotError(`${dir} holds no solution of step ${step}`);
    }
    if (status !== "done" || !existsSync(join(dir, "result.json"))) return { frames: [], solution };
    const result = readResult(dir) as RunResult;
    return { result, history: readHistory(dir), frames: storedFrames(dir), solution };
  }

  const known = new Map<StudyRun, StoredRun>();
  return {
    run(run) {
      const stored = known.get(run) ?? load(run);
      known.set(run, stored);
      return stored;
    },
    curve(spec) {
      const copy = files.get(spec.file)?.path;
      if (copy && existsSync(copy)) return readCurve(shortPath(copy), spec);
      throw new PlotError(`the folder has no copy of ${spec.file}: run the study again`);
    },
  };
}
