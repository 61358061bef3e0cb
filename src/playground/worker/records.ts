// What the runs have given so far. It takes the place of their folders.
import type { CommonCase } from "../../case/schema.js";
import type { Snapshot } from "../../fem/snapshot.js";
import { byColumns, type RunRecord, type StoredHistory } from "../../io/report/record.js";
import type { StoredFrame } from "../../io/vtk.js";
import type { FoundShape } from "../../model/loop.js";
import type { RunResult } from "../../study/result.js";
import type { RunEvent, Step } from "../messages.js";

export interface Recording {
  readonly spec: CommonCase;
  columns: readonly string[];
  readonly rows: (readonly number[])[];
  clock?: string;
  stored: StoredFrame[];
  /** A frame after the last stored one. */
  latest?: StoredFrame;
  found?: FoundShape;
  result?: RunResult;
}

const recordings = new Map<number, Recording>();

/** Beyond this, a run drops every other frame. */
const mostFrameBytes = 300e6;

function bytesOf({ regions, surfaces = [] }: Snapshot): number {
  return [...regions, ...surfaces]
    .flatMap(({ points, cells, fields }) => [points, cells, ...fields.map(({ values }) => values)])
    .reduce((sum, { byteLength }) => sum + byteLength, 0);
}

function frameOf(step: number, time: number, snapshot: Snapshot): StoredFrame {
  const { dim, boundary, mesh } = snapshot;
  const readMesh = mesh && (() => ({ ...mesh, dim }));
  return { step, time, read: () => snapshot, readBoundary: () => boundary, readMesh };
}

function addStep(
  run: Recording,
  { step, clock, columns, rows, snapshot, isStored, found }: Step,
): void {
  Object.assign(run, { columns, clock: clock?.name, found: found ?? run.found });
  run.rows.push(...rows);
  if (!snapshot) return;
  const time = clock?.value ?? step;
  const frame = frameOf(step, time, snapshot);
  run.latest = isStored ? undefined : frame;
  if (!isStored) return;
  if (run.stored.length * bytesOf(snapshot) > mostFrameBytes)
    run.stored = run.stored.filter((_, i) => i % 2 === 0);
  run.stored.push(frame);
}

/** Takes note of what a run reports, and returns the times at which it has fields. */
export function record(id: number, event: RunEvent): number[] {
  if (event.kind === "start") recordings.set(id, { ...event, columns: [], rows: [], stored: [] });
  const run = recordings.get(id) as Recording;
  if (event.kind === "step") addStep(run, event);
  if (event.kind === "end") run.result = event.result;
  return framesOf(run).map(({ time }) => time);
}

export const forget = (id: number): void => void recordings.delete(id);

/** Those of some runs that have started, each with its recording. */
export const recorded = <Run extends { id: number }>(runs: readonly Run[]): (Run & Recording)[] =>
  runs.flatMap((run) => {
    const recording = recordings.get(run.id);
    return recording ? [{ ...run, ...recording }] : [];
  });

export const framesOf = ({ stored, latest }: Recording): StoredFrame[] =>
  latest ? [...stored, latest] : stored;

export const historyOf = (run: Recording): StoredHistory | undefined =>
  run.rows.length > 0 ? byColumns(run) : undefined;

export const asRecord = (run: Recording, result: RunResult): RunRecord => ({
  result,
  history: historyOf(run),
  frames: run.stored,
  truth: () => run.found?.reference,
});
