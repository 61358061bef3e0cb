// When refinement ends, and what it then says.
import type { Stopped } from "../../toolkit.js";

export interface Limits {
  /** Of the goal's error, absolute. Without one, refinement goes on to another limit. */
  readonly tolerance: number;
  /** How often the mesh may change: 30 by default. */
  readonly cycles: number;
  /** About the most on any mesh: 300,000 in 2D and 50,000 in 3D by default. */
  readonly unknowns: number;
  readonly cells: number;
}

export const mostUnknowns = (dim: number): number => (dim === 2 ? 3e5 : 5e4);

export interface Progress {
  readonly goal: string;
  readonly value: number;
  readonly cycle: number;
  readonly unknowns: number;
  /** Of every cycle so far. */
  readonly estimates: readonly number[];
  /** By what factor the last may be too low, as `doubtOf` gives it. */
  readonly doubt: number;
}

export const mostDoubt = 10;

/**
 * Both orders can miss a feature, and then agree. So an estimate counts in full only once the one
 * before it has come true. `value` is the best that is known now.
 */
export function doubtOf(value: number, before?: Pick<Progress, "value" | "estimates">): number {
  if (!before) return mostDoubt;
  const ratio = Math.abs(value - before.value) / (before.estimates.at(-1) as number);
  return Math.min(mostDoubt, Math.max(1, ratio || 1));
}

type Reason = "tolerance" | "cycles" | "unknowns" | "cells" | "size" | "round-off" | "stalled";

/** No estimate means anything below this share of the goal. */
const roundOff = 1e-13;
/** So many cycles in a row without a gain are a stall. */
const patience = 4;

export function stoppedBy(limit: Reason, progress: Progress, limits: Limits): Stopped {
  const { goal, cycle, unknowns, estimates } = progress;
  const { tolerance } = limits;
  const isWithin = limit !== "round-off" && (estimates.at(-1) as number) <= tolerance;
  const reason = isWithin ? "tolerance" : limit;
  const estimate = (estimates.at(-1) as number).toExponential(1);
  const state = `the error of ${goal} is estimated at ${estimate} after ${cycle} cycle${cycle === 1 ? "" : "s"}, with ${unknowns} unknowns`;
  const endless = "The goal may have no finite value, as a stress in a re-entrant corner has none";
  const causes: Record<Reason, string> = {
    tolerance: "",
    cycles: "Raise adapt.cycles, and resume the run.",
    unknowns: `A finer mesh would pass ${limits.unknowns} unknowns: raise adapt.unknowns and resume the run, or raise the element's order.`,
    cells: `The next mesh would have more than ${limits.cells} cells: raise limits.cells, and resume the run.`,
    size: `Smaller cells would be lost in round-off. ${endless}.`,
    "round-off": "Round-off allows no more digits.",
    stalled: `The estimate has not fallen in ${patience} cycles, so it may be far too low. ${endless}, or round-off may have been reached.`,
  };
  const isAsked = tolerance === 0 && (reason === "cycles" || reason === "unknowns");
  if (reason === "tolerance" || isAsked)
    return { reason, converged: true, message: `${isAsked ? "Finished" : "Converged"}: ${state}.` };
  const missed =
    tolerance > 0 ? `The tolerance ${tolerance} was not reached` : "Refinement has ended early";
  return { reason, converged: false, message: `${missed}: ${state}. ${causes[reason]}` };
}

function hasStalled(estimates: readonly number[]): boolean {
  const [earlier, recent] = [estimates.slice(-2 * patience, -patience), estimates.slice(-patience)];
  const mean = (some: number[]): number =>
    some.reduce((sum, each) => sum + Math.log(each), 0) / patience;
  return earlier.length === patience && mean(recent) > mean(earlier) - 0.2;
}

export function stopAfter(progress: Progress, limits: Limits): Stopped | undefined {
  const { value, cycle, unknowns, estimates, doubt } = progress;
  const [estimate, noise] = [estimates.at(-1) as number, roundOff * Math.abs(value)];
  const reasons: [Reason, boolean][] = [
    ["tolerance", Math.max(doubt * estimate, noise) <= limits.tolerance],
    ["round-off", estimate <= noise],
    ["stalled", hasStalled(estimates)],
    ["cycles", cycle >= limits.cycles],
    ["unknowns", unknowns >= 0.7 * limits.unknowns],
  ];
  const [reason] = reasons.find(([, holds]) => holds) ?? [];
  return reason && stoppedBy(reason, progress, limits);
}
