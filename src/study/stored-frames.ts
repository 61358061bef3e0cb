// At which of its frames a run keeps its fields.
import { caseConstant } from "../case/constants.js";
import type { CommonCase } from "../case/schema.js";
import { choosesSteps, outputInterval, storedFrames } from "../case/steps.js";
import type { Frame } from "../model/loop.js";
import { timeSlack } from "./resolve.js";

/**
 * `fields` are the times that a study needs beside the last. If it needs none, no evenly spaced
 * frames are stored either.
 */
export function framesToStore(
  spec: CommonCase,
  fields?: readonly number[],
): (frame: Frame) => boolean {
  const every =
    spec.output.every === undefined
      ? undefined
      : caseConstant(spec, spec.output.every, ["output", "every"], { whole: true, min: 1 });
  const [isChosen, interval, halfStep] = [
    choosesSteps(spec),
    outputInterval(spec),
    timeSlack(spec),
  ];

  function isWanted({ clock }: Frame): boolean {
    if (isChosen && !isAtInterval(clock?.value ?? NaN, interval)) return false;
    return (fields ?? []).some((time) => Math.abs((clock?.value ?? NaN) - time) <= halfStep);
  }

  /** Whether no other step ends nearer to some multiple of the interval. */
  function isAtInterval(t: number, interval = NaN): boolean {
    const off = t - interval * Math.round(t / interval);
    const slack = isChosen ? 1e-11 * t : halfStep;
    return off <= slack && off >= -slack * (1 - 1e-6);
  }

  function isSpaced({ step, steps, clock }: Frame): boolean {
    if (every !== undefined) return step % every === 0;
    const isAsked = spec.output.interval !== undefined;
    if (fields?.length === 0 && !isAsked) return false;
    if (interval && clock) return isAtInterval(clock.value, interval);
    // An iteration often stops far short of its limit.
    const span =
      clock && clock.name !== "t" ? Math.min(steps, 2 ** Math.ceil(Math.log2(step + 1))) : steps;
    return step % Math.ceil(span / storedFrames) === 0;
  }

  return (frame) =>
    frame.step >= frame.steps || frame.isMarked || isSpaced(frame) || isWanted(frame);
}
