// What a free body keeps in a checkpoint. The names of the arrays are part of the file format.
import type { BodyState } from "../../methods/free-body.js";
import type { Corridor } from "../../methods/free-motion.js";
import type { SavedState } from "../problem.js";

export interface BodyProgress {
  /** By time level. */
  readonly states: ReadonlyMap<number, BodyState>;
  readonly corridors: readonly Corridor[];
}

export function saveBody({ states, corridors }: BodyProgress): SavedState {
  return Object.fromEntries([
    ...[...states].map(([level, { displacement, velocity, offset }]) => [
      `body.${level}`,
      Float64Array.of(...displacement, ...velocity, ...offset),
    ]),
    ...corridors.map(({ from, to, radius }, i) => [
      `corridor.${i}`,
      Float64Array.of(...from, ...to, radius),
    ]),
  ]);
}

export function restoreBody(saved: SavedState, dim: number): BodyProgress {
  const states = new Map<number, BodyState>();
  const corridors: Corridor[] = [];
  for (const [name, values] of Object.entries(saved)) {
    const [kind, index] = name.split(".");
    const part = (i: number): number[] => [...values.subarray(i * dim, (i + 1) * dim)];
    if (kind === "body")
      states.set(Number(index), { displacement: part(0), velocity: part(1), offset: part(2) });
    if (kind === "corridor")
      corridors[Number(index)] = { from: part(0), to: part(1), radius: values[2 * dim] };
  }
  return { states, corridors };
}
