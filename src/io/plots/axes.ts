import { powerOfTen, textWidth, typeset } from "./text.js";

export type PlotPoint = [number, number];
export type Interval = readonly [number, number];

export interface Tick {
  readonly value: number;
  readonly text: string;
}

export interface Axis {
  readonly label: string;
  readonly domain: Interval;
  readonly log: boolean;
  readonly ticks: readonly Tick[];
  readonly minorTicks: readonly number[];
}

/** The least and the greatest number; NaN is passed over. */
export function extent(lists: Iterable<ArrayLike<number>>): Interval {
  let least = Infinity;
  let greatest = -Infinity;
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      if (values[i] < least) least = values[i];
      if (values[i] > greatest) greatest = values[i];
    }
  }
  return [least, greatest];
}

/** Whether the ends differ by no more than rounding. */
export function isDegenerate([from, to]: Interval): boolean {
  return to - from <= Math.max(1e-12 * Math.max(Math.abs(from), Math.abs(to)), 1e-290);
}

/** The smallest of 1, 2 and 5 times a power of ten that is not below `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least * (1 - 1e-9)) ?? 10);
}

function integers(from: number, to: number): number[] {
  const first = Math.ceil(from - 1e-9);
  const length = Math.max(0, Math.floor(to + 1e-9) - first + 1);
  return Array.from({ length }, (_, index) => first + index);
}

/** The multiples of `step` in an interval, all with the digits that tell them apart. */
export function ticksEvery([from, to]: Interval, step: number): Tick[] {
  const size = Math.max(Math.abs(from), Math.abs(to));
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  return integers(from / step, to / step).map((index) => {
    const value = index * step;
    const fixed = size >= 2e-3 && size < 1e6;
    return { value, text: fixed ? value.toFixed(decimals).replace("-", "−") : typeset(value, 14) };
  });
}

/** Round ticks, as many as leave room for their labels along `length` pixels. */
function linearTicks(domain: Interval, length: number, upright: boolean, least: number): Tick[] {
  const span = domain[1] - domain[0];
  let step = roundStep(Math.max(least, span / Math.max(3, length / (upright ? 36 : 50))));
  for (;;) {
    const ticks = ticksEvery(domain, step);
    const widest = Math.max(...ticks.map(({ text }) => textWidth(text)));
    if (upright || ticks.length <= 2 || widest + 14 < (step / span) * length) return ticks;
    step = roundStep(1.5 * step);
  }
}

export interface AxisOptions {
  readonly label: string;
  /** In pixels. */
  readonly length: number;
  readonly upright: boolean;
  /** The share of the data's span that is left free at each end. */
  readonly padding?: number;
  readonly log?: boolean;
  /** Ticks only at whole numbers. */
  readonly whole?: boolean;
}

function logAxis([least, greatest]: Interval, options: AxisOptions): Axis {
  const { label, length, upright, padding = 0 } = options;
  const span = Math.log10(greatest) - Math.log10(least);
  const margin = span < 1e-9 ? 0.5 : padding * span;
  const from = Math.log10(least) - margin;
  const to = Math.log10(greatest) + margin;
  const domain: Interval = [10 ** from, 10 ** to];
  const multiples = (factors: number[]): number[] =>
    integers(from - 1, to)
      .flatMap((exponent) => factors.map((factor) => factor * 10 ** exponent))
      .filter((value) => value >= domain[0] && value <= domain[1]);
  const decades = integers(from, to);
  const stride = Math.ceil(((to - from) * (upright ? 26 : 50)) / length);
  let ticks = decades
    .filter((exponent) => exponent % stride === 0)
    .map((exponent) => ({ value: 10 ** exponent, text: powerOfTen(exponent) }));
  if (decades.length < 2) ticks = multiples([1, 2, 5]).map((v) => ({ value: v, text: typeset(v) }));
  if (ticks.length < 3 && decades.length < 2) ticks = linearTicks(domain, length * 0.8, upright, 0);
  const minorTicks = multiples(to - from < 9 ? [1, 2, 3, 4, 5, 6, 7, 8, 9] : [1]);
  return { label, domain, log: true, ticks, minorTicks };
}

/** An axis that holds the given values. */
export function axisFor(values: Interval, options: AxisOptions): Axis {
  if (options.log) return logAxis(values, options);
  const { label, length, upright, padding = 0, whole } = options;
  const [from, to] = values;
  const margin = isDegenerate(values) ? Math.abs(from) / 10 || 1 : padding * (to - from);
  const domain: Interval = [from - margin, to + margin];
  const ticks = linearTicks(domain, length, upright, whole ? 1 : 0);
  return { label, domain, log: false, ticks, minorTicks: [] };
}

/** Where a value lies along an axis, from 0 to 1. */
export function share({ domain: [from, to], log }: Axis, value: number): number {
  return log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);
}
