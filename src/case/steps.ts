// The keys that say which steps a run in time takes, and at which it stores its fields.
import { chosenSchedule, type Schedule, scheduleOf } from "../methods/schedule.js";
import { CaseError } from "../model/errors.js";
import { caseConstant } from "./constants.js";
import { valueAt } from "./data.js";
import type { DiscreteCase } from "./keys.js";
import type { CommonCase } from "./schema.js";

/** A run stores about this many fields, and a chosen step is at most this share of it. */
export const storedFrames = 20;
const longestShare = 1 / 40;

const defaultTolerance = 1e-3;

/** A case's own `let` name wins over the keyword. */
export const choosesSteps = (spec: CommonCase): boolean =>
  valueAt(spec, ["time", "step"]) === "auto" && !Object.hasOwn(spec.let, "auto");

const positive = (
  spec: CommonCase,
  section: string,
  key: string,
  max?: number,
): number | undefined => {
  const value = valueAt(spec, [section, key]) as number | string | undefined;
  return value === undefined
    ? undefined
    : caseConstant(spec, value, [section, key], { above: 0, max });
};

/** The time between stored fields, if they go by time. Chosen steps always meet one. */
export function outputInterval(spec: CommonCase): number | undefined {
  const [given, path] = [positive(spec, "output", "interval"), ["output", "interval"]];
  if (given && spec.output.every !== undefined)
    throw new CaseError(path, "give either this or output.every");
  if (given && !valueAt(spec, ["time"]))
    throw new CaseError(path, 'this is for a run in time: add "time", or remove this');
  return (
    given ??
    (choosesSteps(spec) ? (positive(spec, "time", "end") as number) / storedFrames : undefined)
  );
}

export const longestStep = (spec: CommonCase): number =>
  positive(spec, "time", "maxStep") ?? longestShare * (positive(spec, "time", "end") as number);

export function readSchedule(
  spec: DiscreteCase,
  warn: (message: string) => void,
): Schedule | undefined {
  const [{ time }, interval] = [spec, outputInterval(spec)];
  if (!time) return undefined;
  const isChosen = choosesSteps(spec);
  const step = isChosen
    ? Math.min(longestStep(spec), interval as number)
    : (positive(spec, "time", "step") as number);
  const end = positive(spec, "time", "end") as number;
  const limit = caseConstant(spec, spec.limits.steps, ["limits", "steps"], { min: 1 });
  const steps = Math.floor((end / step) * (1 + 1e-10));
  if (steps > limit) {
    const reason = `this makes ${steps.toPrecision(3)} steps, above the limit of ${limit}`;
    const path = !isChosen
      ? ["time", "step"]
      : step === interval
        ? ["output", "interval"]
        : ["time", "maxStep"];
    throw new CaseError(path, `${reason}: take longer steps or raise limits.steps`);
  }
  if (isChosen) {
    if (!time.scheme.startsWith("bdf"))
      throw new CaseError(
        ["time", "scheme"],
        `${time.scheme} takes steps of one length: with step: auto, use bdf1, bdf2 or bdf3`,
      );
    const tolerance = positive(spec, "time", "tolerance", 0.1) ?? defaultTolerance;
    return chosenSchedule(Number(time.scheme.at(-1)), step, end, {
      tolerance,
      interval,
      mostSteps: limit,
    });
  }
  const idle = (["tolerance", "maxStep"] as const).find((key) => time[key] !== undefined);
  if (idle) throw new CaseError(["time", idle], "this goes with step: auto");
  if (steps < 1)
    throw new CaseError(
      ["time", "step"],
      `the step is longer than the whole run, which ends at ${end}`,
    );
  const schedule = scheduleOf(time.scheme, step, steps);
  const last = schedule.timeOf(schedule.lastLevel);
  if (end - last > 1e-9 * end)
    warn(
      `time.step ${step} does not divide time.end ${end}: the run stops at the last whole step, t = ${last}.`,
    );
  return schedule;
}
