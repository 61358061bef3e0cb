// What a run in time keeps in a checkpoint. The names of the arrays are part of the file format.
import { fieldsOfVector, type Layout } from "../../fem/layout.js";
import { transfer } from "../../fem/transfer.js";
import { isMultiplier } from "../../methods/imposition.js";
import type { Context, Metrics, SavedState } from "../problem.js";
import type { Setting } from "../setting.js";

export interface Progress {
  readonly step: number;
  /** By time level. */
  readonly states: ReadonlyMap<number, Float64Array>;
  readonly norms: Metrics;
}

const endOf = ({ spec, formulas }: Setting): number =>
  formulas.number(spec.time?.end ?? 0, ["time", "end"]);

export function saveProgress(setting: Setting, { states, norms }: Progress): SavedState {
  return Object.fromEntries([
    ["end", Float64Array.of(endOf(setting))],
    ...[...states].map(([level, state]) => [`level.${level}`, state]),
    ...Object.entries(norms).map(([name, value]) => [name, Float64Array.of(value)]),
  ]);
}

const sameNumbers = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  a.length === b.length && Array.prototype.every.call(a, (value, i) => value === b[i]);

function sameSpaces(a: Layout, b: Layout): boolean {
  if (a.blocks.length !== b.blocks.length) return false;
  return a.blocks.every(({ space }, i) => {
    const other = b.blocks[i].space;
    return (
      sameNumbers(space.mesh.vertices, other.mesh.vertices) &&
      sameNumbers(space.cellNodes, other.cellNodes)
    );
  });
}

function carryOver(state: Float64Array, from: Layout, to: Layout): Float64Array {
  const fields = fieldsOfVector(from, state);
  const carried = new Float64Array(to.size);
  // No step reads an earlier multiplier, and a longer run may have them on more faces.
  for (const { name, space, first } of to.blocks.filter((block) => !isMultiplier(block.name)))
    carried.set(transfer(fields[name], space).values, first);
  return carried;
}

/**
 * Reads a checkpoint. A later `time.end` may sweep more cells, and so change the mesh and the
 * spaces; `layoutUntil` rebuilds those that the checkpoint was written for.
 */
export function restoreProgress(
  setting: Setting,
  { step, state }: NonNullable<Context["resume"]>,
  layout: Layout,
  layoutUntil: (end: number) => Layout,
): Progress {
  const [end] = state.end;
  const savedLayout = end === endOf(setting) ? layout : layoutUntil(end);
  const changed = !sameSpaces(savedLayout, layout);
  if (changed) {
    setting.context.warn(
      `The longer run sweeps more cells, so the solution of step ${step} was interpolated to their spaces. A run from the start would differ by a discretization error.`,
    );
  }
  const states = new Map<number, Float64Array>();
  const norms: Metrics = {};
  for (const [name, values] of Object.entries(state)) {
    if (name.startsWith("error.")) norms[name] = values[0];
    if (name.startsWith("level.")) {
      states.set(
        Number(name.slice("level.".length)),
        changed ? carryOver(values, savedLayout, layout) : values,
      );
    }
  }
  return { step, states, norms };
}
