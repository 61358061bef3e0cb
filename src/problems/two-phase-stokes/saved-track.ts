// What a moving interface keeps in a checkpoint. The names of the arrays are part of the file format.
import type { Space } from "../../fem/space.js";
import type { Track } from "../../methods/carried-interface.js";
import type { Metrics, SavedState } from "../problem.js";

export interface Progress {
  readonly track: Track;
  /** Of the last step, or of the start. */
  readonly metrics: Metrics;
  readonly startingVolume: number;
  /** Whether one of the fluids has had no way in or out so far. */
  readonly isSealed: boolean;
}

const metricPrefix = "metric.";

export function saveTrack({ track, metrics, startingVolume, isSealed }: Progress): SavedState {
  const { levels, inflow, leastDistortion } = track;
  return Object.fromEntries([
    ["times", Float64Array.from(levels, ({ t }) => t)],
    ...levels.flatMap(({ levelSet, velocity }, i) => [
      [`levelSet.${i}`, levelSet.values],
      [`velocity.${i}`, velocity.values],
    ]),
    ["inflow", inflow.values],
    ["leastDistortion", Float64Array.of(leastDistortion)],
    ["startingVolume", Float64Array.of(startingVolume)],
    ["isSealed", Float64Array.of(Number(isSealed))],
    ...Object.entries(metrics).map(([name, value]) => [
      metricPrefix + name,
      Float64Array.of(value),
    ]),
  ]);
}

export function restoreTrack(state: SavedState, scalars: Space, vectors: Space): Progress {
  const levels = Array.from(state.times, (t, i) => ({
    t,
    levelSet: { space: scalars, values: state[`levelSet.${i}`] },
    velocity: { space: vectors, values: state[`velocity.${i}`] },
  }));
  const metrics = Object.entries(state)
    .filter(([name]) => name.startsWith(metricPrefix))
    .map(([name, [value]]) => [name.slice(metricPrefix.length), value]);
  const inflow = { space: scalars, values: state.inflow };
  return {
    track: { levels, inflow, leastDistortion: state.leastDistortion[0] },
    metrics: Object.fromEntries(metrics),
    startingVolume: state.startingVolume[0],
    isSealed: state.isSealed[0] === 1,
  };
}
