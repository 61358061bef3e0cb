import type { Simplices } from "../../fem/snapshot.js";
import { axisFor, type Interval } from "./axes.js";
import { PlotError } from "./errors.js";
import type { Panel, Size } from "./panel.js";
import { axisNames, bounds, pictureAxes, type Plane, type Section } from "./section.js";

export type Window = readonly [Interval, Interval];

/** A window on the plane, drawn at the same scale in both directions. */
export interface View {
  readonly window: Window;
  /** In pixels. */
  readonly width: number;
  readonly height: number;
  readonly pixelsPerUnit: number;
}

/** The window in the largest frame of its shape that fits a size. */
export function viewOf(window: Window, most: Size = { width: 640, height: 420 }): View {
  const [across, up] = window.map(([from, to]) => to - from);
  const pixelsPerUnit = Math.min(most.width / across, most.height / up);
  const [width, height] = [across, up].map((size) => Number((size * pixelsPerUnit).toFixed(2)));
  return { window, width, height, pixelsPerUnit };
}

/** The panel that shows a window. `picture` draws in pixels from the view's top left corner. */
export function viewPanel(
  window: Window,
  plane: Plane | undefined,
  picture: (view: View) => string,
): Panel {
  const [across, up] = pictureAxes(plane).map((axis) => `$${axisNames[axis]}$`);
  return {
    natural: viewOf(window),
    keepsShape: true,
    axes: ({ width, height }) => ({
      x: axisFor(window[0], { label: across, length: width, upright: false }),
      y: axisFor(window[1], { label: up, length: height * 0.72, upright: true }),
    }),
    draw: (frame) => picture(viewOf(window, frame)),
  };
}

/** Points of the plane in pixels from the view's top left corner. */
export function toPixels({ window, pixelsPerUnit }: View, points: Float64Array): Float64Array {
  const pixels = new Float64Array(points.length);
  for (let i = 0; i < points.length; i += 2) {
    pixels[i] = (points[i] - window[0][0]) * pixelsPerUnit;
    pixels[i + 1] = (window[1][1] - points[i + 1]) * pixelsPerUnit;
  }
  return pixels;
}

export function windowOf(parts: readonly Simplices[]): Window {
  const [across, up] = bounds(parts, 2);
  return [across, up];
}

export const longerSide = (window: Window): number =>
  Math.max(...window.map(([from, to]) => to - from));

export function widened([across, up]: Window, margin: number): Window {
  return [
    [across[0] - margin, across[1] + margin],
    [up[0] - margin, up[1] + margin],
  ];
}

export function overlap(one: Window, other: Window): Window {
  const [across, up] = one.map(([from, to], axis): Interval => [
    Math.max(from, other[axis][0]),
    Math.min(to, other[axis][1]),
  ]);
  return [across, up];
}

/** The regions, with a margin if the cut boundary would otherwise touch the frame. */
export function wholeWindow(sections: readonly Section[]): Window {
  const window = windowOf(
    sections.flatMap(({ regions, boundary }): readonly Simplices[] =>
      regions.length > 0 ? regions : [boundary],
    ),
  );
  if (!window.every(([from, to]) => to > from)) throw new PlotError("the slice misses the domain");
  const cut = windowOf(sections.map(({ boundary }) => boundary));
  const margin = 0.03 * longerSide(window);
  const touches = cut.flat().filter((end, i) => Math.abs(end - window.flat()[i]) < margin / 10);
  return touches.length > 2 ? widened(window, margin) : window;
}

/** A window round the cut boundary, if that is small in the whole picture. */
export function closeUpWindow(sections: readonly Section[]): Window | undefined {
  const whole = wholeWindow(sections);
  const cut = windowOf(sections.map(({ boundary }) => boundary));
  const size = longerSide(cut);
  return size > 0 && size < longerSide(whole) / 5 ? overlap(widened(cut, size), whole) : undefined;
}
