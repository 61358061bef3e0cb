import * as Plot from "@observablehq/plot";
import { isDegenerate, roundStep, ticksEvery, type Interval, type Tick } from "./axes.js";
import { fitted, ink, textElement, textWidth, typeset } from "./text.js";

/** Band i lies between `levels[i]` and `levels[i + 1]`; the outer bands also take what is beyond. */
export interface ColourScale {
  readonly levels: readonly number[];
  readonly colours: readonly string[];
  readonly ticks: readonly Tick[];
  /** Whether there are values below the first level, and above the last. */
  readonly exceeded: readonly [boolean, boolean];
  /** A colour for lines that shows on all the bands. */
  readonly contrast: string;
}

const mostBands = 24;

/**
 * The range of the values, less the tip of any tall peak that covers under 0.5 % of the picture:
 * a singular corner must not take all the colours.
 */
export function robustRange(samples: Float64Array, [least, greatest]: Interval): Interval {
  const sorted = samples.toSorted();
  const skipped = Math.floor(0.005 * sorted.length);
  const [low, high] = [sorted[skipped], sorted[sorted.length - 1 - skipped]];
  if (sorted.length === 0 || isDegenerate([low, high])) return [least, greatest];
  const span = high - low;
  return [
    least < low - span ? low - 0.3 * span : least,
    greatest > high + span ? high + 0.3 * span : greatest,
  ];
}

/** Round levels over a range: from blue to red about zero if it has both signs, else from dark to pale. */
export function colourScale(
  range: Interval,
  extremes: Interval,
  exact: boolean,
  isGrey = false,
): ColourScale {
  const [from, to] = range;
  const ramp = isGrey ? { range: ["#262626", "#ececec"] } : { scheme: "viridis" as const };
  const rising = Plot.scale({ color: { type: "linear", ...ramp, domain: [0, 1] } });
  if (isDegenerate(range)) {
    const ticks = [{ value: from, text: typeset(from, 6) }];
    return {
      levels: range,
      colours: [rising.apply(0.5)],
      ticks,
      exceeded: [false, false],
      contrast: "#fff",
    };
  }
  const step = roundStep((to - from) / mostBands);
  // A field that overshoots a round value by a trace gets no band for it.
  const first = Math.floor(from / step + 0.02);
  const count = Math.ceil(to / step - 0.02) - first;
  const levels = Array.from({ length: count + 1 }, (_, index) => (first + index) * step);
  if (exact) [levels[0], levels[count]] = range;
  const size = Math.max(-levels[0], levels[count]);
  const diverging = !isGrey && Math.min(-from, to) > 0.15 * size;
  const signed = Plot.scale({ color: { type: "linear", scheme: "burd", domain: [-size, size] } });
  const colours = levels
    .slice(1)
    .map((upper, band): string =>
      diverging ? signed.apply((levels[band] + upper) / 2) : rising.apply((band + 0.5) / count),
    );
  // Ticks fall on levels and are round: every 5th level, or for steps of 5 every 2nd or 4th.
  const isFive = step.toExponential(0).startsWith("5");
  const stride = count <= 16 ? 2 : isFive ? 4 : 5;
  return {
    levels,
    colours,
    ticks: ticksEvery([levels[0], levels[count]], stride * step),
    exceeded: [extremes[0] < levels[0] - 0.05 * step, extremes[1] > levels[count] + 0.05 * step],
    contrast: diverging ? "#222" : "#fff",
  };
}

/** A bar beside a frame of the given height. A pointed end says that values lie beyond it. */
export function colourBar(
  { levels, colours, ticks, exceeded }: ColourScale,
  label: string,
  frameHeight: number,
): { markup: string; width: number; height: number } {
  const [left, right, tip] = [14, 28, 10];
  const height = Math.max(frameHeight, 60);
  const top = exceeded[1] ? tip : 0;
  const bottom = height - (exceeded[0] ? tip : 0);
  const [from, to] = [levels[0], levels[levels.length - 1]];
  const place = (value: number): number => {
    const share = colours.length > 1 ? (value - from) / (to - from) : 0.5;
    return Number((bottom + (top - bottom) * share).toFixed(2));
  };
  const centre = (left + right) / 2;
  const cap = `V${top}L${centre} 0L${right} ${top}`;
  const foot = `V${bottom}L${centre} ${height}L${left} ${bottom}Z`;
  // Each band is painted over the one below it, so no seam shows between them.
  const bands = colours.map((colour, band) => {
    const base = band === 0 ? bottom : place(levels[band]);
    return `<path fill="${colour}" d="M${left} ${base}${cap}${band === 0 ? foot : `V${base}Z`}"/>`;
  });
  const stride = Math.ceil((ticks.length * 17) / height);
  const zero = Math.max(
    0,
    ticks.findIndex(({ value }) => value === 0),
  );
  const shown = ticks.filter((_, index) => (index - zero) % stride === 0);
  const marks = shown.map(({ value }) => `M${right} ${place(value)}h4`).join("");
  const beside = right + 12 + Math.max(...shown.map(({ text }) => textWidth(text)));
  // A letter or two on their side are hard to read: p looks like d.
  const isShort = textWidth(label) < 34;
  const caption = isShort
    ? textElement(label, beside + 3, height / 2 + 4.5)
    : textElement(
        fitted(label, height + 60),
        -height / 2,
        beside + 12,
        'transform="rotate(-90)" text-anchor="middle"',
      );
  const markup = [
    ...bands,
    `<path fill="none" stroke="${ink}" stroke-width="0.8" d="M${left} ${bottom}${cap}${foot}${marks}"/>`,
    ...shown.map(({ value, text }) => textElement(text, right + 7, place(value) + 4.5)),
    caption,
  ].join("");
  return { markup, width: beside + (isShort ? 8 + textWidth(label) : 18), height };
}
