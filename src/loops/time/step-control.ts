// Chooses the steps of backward differences. The error of one is estimated from how far its solution
// lies from the polynomial through the earlier levels (Milne's device).
import {
  type ChosenSteps,
  extrapolated,
  type Schedule,
  SolveError,
  stepAt,
  type StepChoice,
  type TimeLevel,
  type TrackedField,
} from "../../toolkit.js";

interface Scale {
  /** The means at the start. */
  readonly means: readonly number[];
  readonly size: number;
  readonly greatest: number;
}

type Usual = Pick<ChosenSteps, "usual" | "trend">;

/** Plain data, for a checkpoint. */
export interface Control extends Usual {
  /** Of the latest level that was accepted. */
  readonly index: number;
  /** The levels since the start or the last jump, the latest first, as far as they are needed. */
  readonly levels: readonly { readonly t: number; readonly tracked: readonly Float64Array[] }[];
  readonly scales: readonly Scale[];
  /** Of the next attempt. */
  readonly length: number;
  /** Of the last step across a jump, until the steps have grown again. */
  readonly jump?: number;
  /** The first step that was rejected, until the run is past its end. */
  readonly rejected?: { readonly length: number; readonly end: number };
}

/** A new length aims at this share of the one that would just meet the tolerance. */
const safety = 0.85;
/** A step keeps its length, and so its matrix, unless it can grow by this much. */
const leastGrowth = 1.2;
/** By the scheme's order. Beyond these, backward differences of varying length are unstable. */
const mostGrowth = [0, 2, 2, 1.4];
const mostShrinking = 0.2;
/** An error that outlasts this shrinking is a jump in the data, which no step resolves. */
const jumpShare = 1e-3;
/** The usual length follows over this many steps. It rests while its logarithm is this near, and its trend this small. */
const following = { steps: 3, band: 0.4, trend: 0.02 };
/** A size is remembered as it fades by this factor a step, as when a field passes through zero; and a millionth of it for good. */
const memory = { fading: 0.75, lasting: 1e-6 };

const rootMeanSquare = (values: ArrayLike<number> & Iterable<number>): number => {
  let [sum, count] = [0, 0];
  for (const value of values)
    if (!Number.isNaN(value)) [sum, count] = [sum + value * value, count + 1];
  return count > 0 ? Math.sqrt(sum / count) : 0;
};

/** A level such as 300 K is no part of a field's size: that is its spread, or the change of its mean. */
function scaleOf(
  { values, size = rootMeanSquare(values), means = [], spread = Infinity }: TrackedField,
  before?: Scale,
): Scale {
  const first = before?.means ?? means;
  const own = Math.min(
    size,
    Math.max(spread, rootMeanSquare(means.map((mean, i) => mean - first[i]))),
  );
  const greatest = Math.max(own, before?.greatest ?? 0);
  return {
    means: first,
    greatest,
    size: Math.max(own, memory.fading * (before?.size ?? 0), memory.lasting * greatest),
  };
}

export const startOf = (schedule: Schedule, tracked: readonly TrackedField[]): Control => ({
  index: 0,
  levels: [{ t: 0, tracked: tracked.map(({ values }) => values) }],
  scales: tracked.map((each) => scaleOf(each)),
  length: stepAt(schedule, { index: 0 }),
  usual: stepAt(schedule, { index: 0 }),
  trend: 0,
});

/** The next multiple of the interval, or the end. */
function meetingAfter(t: number, { choice, timeOf, lastLevel }: Schedule): number {
  const [end, interval = Infinity] = [timeOf(lastLevel), choice?.interval];
  const next = Number((interval * (Math.floor(t / interval + 1e-9) + 1)).toPrecision(15));
  return next < end * (1 - 1e-9) ? next : end;
}

export const isMeeting = (t: number, schedule: Schedule): boolean =>
  meetingAfter(t * (1 - 1e-7), schedule) === t;

/**
 * A weight that jumped with the step would make the solution jump too, which no shorter step could
 * mend. So this follows as a critically damped spring does, and the less, the shorter the step.
 */
function usualAfter({ usual, trend }: Usual, step: number): Usual {
  const share = Math.min(1, step / usual) / following.steps;
  const lag = Math.max(-2, Math.log(step / usual));
  if (Math.abs(lag) < following.band && Math.abs(trend) < following.trend)
    return { usual, trend: 0 };
  const pull = Math.sign(lag) * Math.max(0, Math.abs(lag) - following.band / 2);
  const next = trend + share * (pull - 2 * trend);
  return { usual: usual * Math.exp(share * next), trend: next };
}

/** The level to try next. `shorten` gives what the motion allows of a time. */
export function nextLevel(
  { index, levels, length, ...rest }: Control,
  schedule: Schedule,
  shorten: (t: number) => number,
): TimeLevel {
  const now = levels[0].t;
  const meeting = meetingAfter(now, schedule);
  const count = Math.ceil((meeting - now) / Math.min(length, schedule.step) - 1e-6);
  const t = shorten(count > 1 ? now + (meeting - now) / count : meeting);
  if (!(t - now > 1e-13 * now))
    throw new SolveError(
      `At t = ${now} the step has shrunk to nothing. The solution may blow up there, or time.tolerance is too small.`,
    );
  const chosen = {
    times: [t, ...levels.map((level) => level.t)],
    ...usualAfter(rest, t - now),
    order: Math.min(schedule.order, Math.max(1, levels.length - 1)),
  };
  // The step after a jump has an error that is not known.
  return { index: index + 1, t, chosen, endsStep: t === meeting || levels.length > 1 };
}

/** Over the tolerance. Nothing where too few levels are known. */
function errorOf(
  { levels }: Control,
  { times, order }: ChosenSteps,
  tracked: readonly TrackedField[],
  scales: readonly Scale[],
  { tolerance }: StepChoice,
): number | undefined {
  if (levels.length <= order) return undefined;
  const [t] = times;
  const weight = times.slice(1, order + 1).reduce((sum, earlier) => sum + 1 / (t - earlier), 0);
  const errors = tracked.map(({ values, noise }, i) => {
    const earlier = levels
      .slice(0, order + 1)
      .map((level, index) => ({ index, position: level.t, values: level.tracked[i] }));
    const miss = rootMeanSquare(
      extrapolated(earlier, t).map((expected, j) => values[j] - expected),
    );
    return miss / (weight * (t - times[order + 1])) / (tolerance * scales[i].size + noise) || 0;
  });
  return Math.max(0, ...errors);
}

/** The control after an attempt that has failed. Nothing once no shorter step will help. */
export function shortened(
  control: Control,
  { t }: TimeLevel,
  factor = mostShrinking,
): Control | undefined {
  const length = t - control.levels[0].t;
  const { rejected = { length, end: t } } = control;
  return length > jumpShare * rejected.length
    ? { ...control, rejected, length: factor * length }
    : undefined;
}

/** The control after an attempt. Its index tells whether that was accepted. */
export function judged(
  control: Control,
  schedule: Schedule,
  level: TimeLevel,
  tracked: readonly TrackedField[],
): Control {
  const { index, t } = level;
  const chosen = level.chosen as ChosenSteps;
  const scales = tracked.map((each, i) => scaleOf(each, control.scales[i]));
  const error = errorOf(control, chosen, tracked, scales, schedule.choice as StepChoice);
  const factor = error === undefined ? 1 : safety * error ** (-1 / (chosen.order + 1));
  const isWrong = error !== undefined && error > 1;
  const again = isWrong && shortened(control, level, Math.max(mostShrinking, factor));
  if (again) return again;

  const taken = t - control.levels[0].t;
  if (isWrong && taken < jumpShare ** 0.5 * (control.jump ?? 0))
    throw new SolveError(
      `At t = ${t} ever shorter steps do not meet time.tolerance. Raise it, or give time.step a length.`,
    );
  const jump = isWrong ? taken : control.jump;
  // The initial values may not fit the boundary's, so the first step counts as a jump too.
  const earlier = isWrong || index === 1 ? [] : control.levels.slice(0, schedule.order);
  const rejected =
    earlier.length > 0 && control.rejected && t < control.rejected.end
      ? control.rejected
      : undefined;
  const wanted = isWrong
    ? taken
    : taken * Math.min(factor, control.rejected ? 1 : mostGrowth[schedule.order]);
  const keeps = !isWrong && wanted >= safety ** 0.5 * taken && wanted < leastGrowth * taken;
  return {
    index,
    levels: [{ t, tracked: tracked.map(({ values }) => values) }, ...earlier],
    scales,
    length: keeps ? taken : wanted,
    usual: chosen.usual,
    trend: chosen.trend,
    ...(rejected && { rejected }),
    ...(jump && taken < 8 * jump && { jump }),
  };
}
