import type { Progress } from "../study/run.js";
import { formatDuration, formatNumber } from "./format.js";

export type Position = Pick<Progress, "step" | "steps" | "clock">;

/** The time left, judged by the pace since the first call, which leaves out the set-up. */
export function timeLeftEstimator(): (fractionDone: number) => string {
  let first: { at: number; done: number } | undefined;
  return (done) => {
    const now = performance.now() / 1000;
    first ??= { at: now, done };
    if (done <= first.done || now - first.at < 1) return "";
    return `, about ${formatDuration(((now - first.at) * (1 - done)) / (done - first.done))} left`;
  };
}

export function describePosition({ step, steps, clock }: Position): string {
  if (clock && ["point", "cycle", "step"].includes(clock.name)) return `${clock.name} ${step}`;
  if (clock?.name !== "t") return `iteration ${step}${step < steps ? ` of at most ${steps}` : ""}`;
  if (clock.end !== undefined)
    return `step ${step}, t = ${Number(formatNumber(clock.value))} of ${clock.end}`;
  return `step ${step} of ${steps}, t = ${Number(formatNumber(clock.value))}`;
}
