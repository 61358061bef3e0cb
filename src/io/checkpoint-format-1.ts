// Format 1 stored a state as one flat record of arrays, with its structure in their names.
import type { CaseState } from "../case/carry-over.js";
import { type CaseData, valueAt } from "../case/data.js";
import type { CommonCase } from "../case/schema.js";
import { scheduleOf, type Scheme } from "../methods/schedule.js";
import type { History } from "../model/history.js";
import type { State } from "../model/loop.js";
import type { Metrics } from "../model/solution.js";
import type { CarriedState } from "../motions/level-set/carried-interface.js";
import type { BodyState } from "../motions/rigid-body/rigid-body.js";
import { timeConstant } from "../study/resolve.js";

type Arrays = Readonly<Record<string, Float64Array>>;

/** The arrays named `prefix.KEY`, by key. */
const under = (arrays: Arrays, prefix: string): [string, Float64Array][] =>
  Object.entries(arrays).flatMap(([name, values]) =>
    name.startsWith(`${prefix}.`) ? [[name.slice(prefix.length + 1), values]] : [],
  );

const numbersOf = (entries: [string, Float64Array][]): Metrics =>
  Object.fromEntries(entries.map(([name, [value]]) => [name, value]));

function ofShape({ levelSet, potential, memory, capped, finished }: Arrays): State {
  // Any reason but the cap is final.
  const stop = capped[0] ? "iterations" : finished[0] ? "target" : undefined;
  return { motion: { levelSet }, memory: { numbers: memory, data: potential, stop } };
}

function ofInterface(arrays: Arrays): State {
  const metrics = numbersOf(under(arrays, "metric"));
  const history = (name: string): History =>
    Array.from(arrays.times, (position, i) => ({
      index: -i,
      position,
      values: arrays[`${name}.${i}`],
    }));
  const motion: CarriedState = {
    levelSets: history("levelSet"),
    velocities: history("velocity"),
    inflow: arrays.inflow,
    leastDistortion: arrays.leastDistortion[0],
    startingVolume: arrays.startingVolume[0],
    volume: metrics["inside.volume"],
    ratio: metrics.isoperimetricRatio,
    rise: metrics["isoperimetricRatio.rise"],
    isSealed: arrays.isSealed[0] === 1,
  };
  return { motion, memory: metrics };
}

function ofFields(arrays: Arrays, spec: CaseData): CaseState {
  const scheme = valueAt(spec, ["time", "scheme"]) as Scheme;
  const { positionOf } = scheduleOf(scheme, timeConstant(spec as CommonCase, "step") ?? 1, 1);
  const history = (name: string): History =>
    under(arrays, name)
      .map(([level, values]) => ({
        index: Number(level),
        position: positionOf(Number(level)),
        values,
      }))
      .sort((a, b) => b.index - a.index);
  const corridors = under(arrays, "corridor").map(([, values]) => {
    const dim = (values.length - 1) / 2;
    return {
      from: [...values.subarray(0, dim)],
      to: [...values.subarray(dim, 2 * dim)],
      radius: values[2 * dim],
    };
  });
  const body: BodyState = { levels: history("body"), corridors, factor: 1, force: [], width: 0 };
  const memory = numbersOf(Object.entries(arrays).filter(([name]) => name.startsWith("error.")));
  return {
    end: arrays.end[0],
    levels: history("level"),
    motion: corridors.length > 0 ? body : null,
    memory,
  };
}

export function stateOfFormat1(arrays: Arrays, spec: CaseData): State {
  if ("potential" in arrays) return ofShape(arrays);
  return "times" in arrays ? ofInterface(arrays) : ofFields(arrays, spec);
}
