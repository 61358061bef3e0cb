import { inspectCase, runCase, type RunOptions } from "../../study/run.js";
import { framesToStore } from "../../study/stored-frames.js";
import type { Change, RunEvent, Source } from "../messages.js";
import { type OpenCase, openCase } from "./open-case.js";
import { checkEstimate, checkGrowth, checkLeastSize, surelyFits } from "./size.js";

type Emit = (event: RunEvent) => void;

/** Between stored frames, a field is sent so often, unless that takes over a tenth of the time. */
const millisecondsBetweenFields = 400;

function stepReporter(opened: OpenCase, emit: Emit): RunOptions["onProgress"] {
  const stores = framesToStore(opened.spec);
  let [sentRows, due] = [0, 0];
  return ({ step, steps, clock, metrics, warnings, history: { columns, rows } }, frame) => {
    const [isStored, before] = [stores(frame), performance.now()];
    const snapshot = isStored || before >= due ? frame.snapshot() : undefined;
    const [position, added] = [{ step, steps, clock }, rows.slice(sentRows)];
    const { found } = frame;
    emit({
      kind: "step",
      ...position,
      metrics,
      warnings,
      columns,
      rows: added,
      snapshot,
      isStored,
      found,
    });
    sentRows = rows.length;
    checkGrowth(opened, frame);
    const now = performance.now();
    if (snapshot) due = now + Math.max(millisecondsBetweenFields, 10 * (now - before));
  };
}

/** Runs a case to its end. To stop it, the page ends the worker. */
export const solver = (emit: Emit) =>
  async function solve(source: Source, change?: Change): Promise<void> {
    const opened = openCase(source, change);
    const { spec, files } = opened;
    checkLeastSize(opened);
    try {
      if (!surelyFits(opened)) checkEstimate(opened, inspectCase(spec, { files }));
      emit({ kind: "start", spec });
      const run = await runCase(spec, { files, onProgress: stepReporter(opened, emit) });
      const result = { ...run, history: undefined };
      emit({ kind: "end", result });
    } catch (error) {
      throw opened.locate(error);
    }
  };
