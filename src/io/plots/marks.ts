// Lines and markers in pixels, as Observable Plot draws them.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom/worker";
import type { PlotPoint } from "./axes.js";
import type { Look } from "./palette.js";

const document = parseHTML("<html></html>").document as unknown as Document;

/** The marks' SVG, without the `svg` element and style sheet round it. */
export function layer(marks: Plot.Markish[]): string {
  const pixels = { type: "identity", axis: null } as const;
  const svg = Plot.plot({ x: pixels, y: pixels, marks, document });
  svg.querySelector("style")?.remove();
  // Plot shifts marks to the middle of a screen's pixels, and writes more digits than print shows.
  return svg.innerHTML
    .replaceAll(' transform="translate(0.5,0.5)"', "")
    .replace(/ (?:d|transform)="[^"]*"/g, (geometry) =>
      geometry.replace(/(\.\d\d)\d+(?![\de])/g, "$1"),
    );
}

/** A NaN breaks the line. */
export const lineMark = (
  points: readonly PlotPoint[],
  { colour, width, dash, opacity }: Look,
): Plot.Markish =>
  width > 0 && points.length > 1
    ? Plot.line(points, {
        stroke: colour,
        strokeWidth: width,
        strokeDasharray: dash,
        strokeOpacity: opacity,
        strokeLinecap: "butt",
      })
    : null;

export const dotMark = (
  points: readonly PlotPoint[],
  { colour, marker, radius = 3.8, fill = "none" }: Look,
): Plot.Markish =>
  marker && points.length > 0
    ? Plot.dot(points, { symbol: marker, r: radius, fill, stroke: colour, strokeWidth: 1.2 })
    : null;

/** Some SVG moved by so many pixels. */
export const moved = (markup: string, x: number, y: number): string =>
  `<g transform="translate(${x.toFixed(2)},${y.toFixed(2)})">${markup}</g>`;
