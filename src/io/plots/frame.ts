// A panel's frame: its ticks and labels, and the margins that they need.
import * as Plot from "@observablehq/plot";
import { type Axis, share } from "./axes.js";
import { layer } from "./marks.js";
import type { Axes, Size } from "./panel.js";
import { fitted, ink, lineHeight, textElement, textWidth, wrapped } from "./text.js";

export interface Margins {
  readonly left: number;
  readonly right: number;
  readonly bottom: number;
}

const slant = 30;
const middle = 'text-anchor="middle"';

const widest = ({ ticks }: Axis): number =>
  Math.max(0, ...ticks.map(({ text }) => textWidth(text)));

function isSlanted(x: Axis, { width }: Size): boolean {
  return x.ticks.slice(1).some(({ value, text }, i) => {
    const distance = (share(x, value) - share(x, x.ticks[i].value)) * width;
    return distance < (textWidth(text) + textWidth(x.ticks[i].text)) / 2 + 4;
  });
}

/** A letter or two on their side are hard to read: p looks like d. */
const staysLevel = (label: string): boolean => textWidth(label) < 18;

const sideLines = ({ label }: Axis, { height }: Size): string[] =>
  wrapped(label, height + 24, 3, false).map((line) => fitted(line, height + 70));
const bottomLines = ({ label }: Axis, { width }: Size): string[] => wrapped(label, width + 20, 2);
const sideWidth = (axis: Axis, frame: Size): number =>
  widest(axis) + 12 + lineHeight * sideLines(axis, frame).length;
const ticksHeight = (x: Axis, frame: Size): number =>
  22 + (isSlanted(x, frame) ? widest(x) * Math.sin((slant * Math.PI) / 180) : 0);

export function marginsOf({ x, y, y2 }: Axes, frame: Size): Margins {
  const slanted = isSlanted(x, frame);
  const beyond = x.ticks.map(({ value, text }) => {
    const [at, width] = [share(x, value) * frame.width, textWidth(text)];
    return slanted ? [width - at, 0] : [width / 2 - at, at + width / 2 - frame.width];
  });
  return {
    left: Math.max(sideWidth(y, frame), ...beyond.map(([left]) => left + 2)),
    right: Math.max(y2 ? sideWidth(y2, frame) : 6, ...beyond.map(([, right]) => right + 2)),
    bottom: ticksHeight(x, frame) + lineHeight * bottomLines(x, frame).length + 3,
  };
}

/** `side` is −1 on the left and 1 on the right. */
function sideLabels(axis: Axis, frame: Size, side: number): string {
  const edge = side < 0 ? 0 : frame.width;
  const anchor = `text-anchor="${side < 0 ? "end" : "start"}"`;
  const lines = sideLines(axis, frame);
  const start = edge + side * (widest(axis) + 11) - (side < 0 ? lines.length * lineHeight : 0);
  return [
    ...axis.ticks.map(({ value, text }) =>
      textElement(text, edge + side * 7, (1 - share(axis, value)) * frame.height + 4.5, anchor),
    ),
    ...lines.map((line, i) =>
      staysLevel(axis.label)
        ? textElement(line, start + lineHeight / 2, frame.height / 2 + 4.5, middle)
        : textElement(
            line,
            -frame.height / 2,
            start + 13 + i * lineHeight,
            `transform="rotate(-90)" ${middle}`,
          ),
    ),
  ].join("");
}

function bottomLabels(x: Axis, frame: Size): string {
  const { width, height } = frame;
  const slanted = isSlanted(x, frame);
  const top = height + ticksHeight(x, frame);
  return [
    ...x.ticks.map(({ value, text }) => {
      const at = share(x, value) * width;
      const turn = `transform="rotate(${-slant} ${at.toFixed(1)} ${(height + 12).toFixed(1)})" text-anchor="end"`;
      return textElement(text, at, height + 18, slanted ? turn : middle);
    }),
    ...bottomLines(x, frame).map((line, i) =>
      textElement(line, width / 2, top + 14 + i * lineHeight, middle),
    ),
  ].join("");
}

/** The frame with its top left corner at the origin, round some SVG that is cut off at it. */
export function framed({ x, y, y2 }: Axes, frame: Size, content: string, hasGrid = false): string {
  const { width, height } = frame;
  const across = (values: readonly number[]): number[] =>
    values.map((each) => share(x, each) * width);
  const up = (axis: Axis, values: readonly number[]): number[] =>
    values.map((each) => (1 - share(axis, each)) * height);
  const major = ({ ticks }: Axis): number[] => ticks.map(({ value }) => value);
  const faint = { stroke: "#e4e4e4", strokeWidth: 0.8 };
  const grid = [
    Plot.ruleX(across(major(x)), { y1: 0, y2: height, ...faint }),
    Plot.ruleY(up(y, major(y)), { x1: 0, x2: width, ...faint }),
  ];
  const ticks = (
    valuesOf: (axis: Axis) => readonly number[],
    size: number,
    strokeWidth: number,
  ): Plot.Markish[] => {
    const stroke = { stroke: ink, strokeWidth };
    return [
      Plot.ruleX(across(valuesOf(x)), { y1: height, y2: height + size, ...stroke }),
      Plot.ruleY(up(y, valuesOf(y)), { x1: -size, x2: 0, ...stroke }),
      y2 && Plot.ruleY(up(y2, valuesOf(y2)), { x1: width, x2: width + size, ...stroke }),
    ];
  };
  const size = `width="${width.toFixed(2)}" height="${height.toFixed(2)}"`;
  return [
    `<svg ${size}>${hasGrid ? layer(grid) : ""}${content}</svg>`,
    layer([ticks(major, 4.5, 0.9), ticks(({ minorTicks }) => minorTicks, 2.5, 0.7)]),
    `<rect ${size} fill="none" stroke="${ink}" stroke-width="0.9"/>`,
    bottomLabels(x, frame),
    sideLabels(y, frame, -1),
    y2 ? sideLabels(y2, frame, 1) : "",
  ].join("");
}
