// Lays panels out on a page, which may have a size in print.
import { type FigureSpec, inPoints } from "../../study/presentation.js";
import { colourBar } from "./colour-bar.js";
import { PlotError } from "./errors.js";
import { framed } from "./frame.js";
import { edge, frameIn, layoutOf } from "./layout.js";
import { type Block, type Legend, legendBlock } from "./legend.js";
import { moved } from "./marks.js";
import type { Palette } from "./palette.js";
import type { Panel, Size } from "./panel.js";
import { fontSize, ink } from "./text.js";

export interface FigureOptions extends FigureSpec {
  /** Above all panels. */
  readonly title?: string;
  readonly columns?: number;
}

const fontFamilies = {
  sans: "DejaVu Sans, Verdana, sans-serif",
  serif: "DejaVu Serif, Georgia, serif",
};

const isForPrint = ({ width, height, fontSize }: FigureSpec): boolean =>
  (width ?? height ?? fontSize) !== undefined;

/** On a screen a pixel is ¾ point. In print the text has 8 points by default. */
export const paletteOf = (spec: FigureSpec): Palette => ({
  isGrey: spec.greyscale ?? false,
  pixelsPerPoint: isForPrint(spec) ? fontSize / (spec.fontSize ?? 8) : 4 / 3,
});

export const letterOf = (panel: number): string =>
  (panel >= 26 ? letterOf(Math.floor(panel / 26) - 1) : "") +
  String.fromCharCode(97 + (panel % 26));

function cornerLegend(legend: Legend, { width, height }: Size): string {
  const [inset, padding] = [5, 3];
  const block = legendBlock(legend, width - 2 * (inset + padding));
  const [across, down] = [block.width + 2 * padding, block.height + padding];
  if (down + inset > height)
    throw new PlotError(
      'its legend is taller than its frame: raise figure.height, or use "legend: top"',
    );
  const box = `<rect width="${across.toFixed(1)}" height="${down}" fill="#fff" fill-opacity="0.85" stroke="#ccc" stroke-width="0.6"/>`;
  return moved(
    box + moved(block.markup, padding, padding / 2),
    legend.corner?.endsWith("left") ? inset : width - inset - across,
    legend.corner?.startsWith("top") ? inset : height - inset - down,
  );
}

/** What all of several panels have is drawn once, and each is named by a letter. */
function withShared(given: readonly Panel[]): Pick<Panel, "bar" | "legend"> & { panels: Panel[] } {
  if (given.length === 1) return { panels: [...given] };
  const [first] = given;
  const bar = given.every((panel) => panel.bar === first.bar) ? first.bar : undefined;
  const isSame = given.every(
    (panel) => JSON.stringify(panel.legend) === JSON.stringify(first.legend),
  );
  const legend = isSame && !first.legend?.corner ? first.legend : undefined;
  const panels = given.map((panel, i) => ({
    ...panel,
    title: `(${letterOf(i)}) ${panel.title ?? ""}`,
    ...(bar && { bar: undefined }),
    ...(legend && { legend: undefined }),
  }));
  return { panels, bar, legend };
}

/** A whole SVG file. Throws `PlotError` if its size leaves the panels no room. */
export function drawFigure(given: readonly Panel[], options: FigureOptions = {}): string {
  const { panels, bar, legend } = withShared(given);
  const columns = Math.min(panels.length, options.columns ?? (panels.length === 4 ? 2 : 3));
  const { pixelsPerPoint } = paletteOf(options);
  const [wide, high] = [options.width, options.height].map((length) =>
    length === undefined ? undefined : inPoints(length) * pixelsPerPoint,
  );
  const grid = { panels, columns, bar, legend, title: options.title, width: wide, height: high };
  const { width, height, cell, head, places } = layoutOf(grid);

  /** Text starts at the frame's left edge if it fits so. */
  const placed = (block: Block, start: number, end: number, top: number): string =>
    moved(block.markup, Math.max(edge, Math.min(start, end - edge - block.width)), top);
  const parts = panels.map((panel, i) => {
    const [{ x, y, end, axes, head: own }, frame] = [places[i], frameIn(panel, cell)];
    const beside = panel.bar && colourBar(panel.bar.scale, panel.bar.label, frame.height);
    const inside = [
      framed(axes, frame, panel.draw(frame, axes), panel.grid),
      panel.legend?.corner ? cornerLegend(panel.legend, frame) : "",
      beside ? moved(beside.markup, frame.width, 0) : "",
    ];
    return placed(own, x, end, y - 6 - own.height) + moved(inside.join(""), x, y);
  });
  if (bar) {
    const [frame, { x, y }] = [frameIn(panels[0], cell), places[columns - 1]];
    const { markup } = colourBar(
      bar.scale,
      bar.label,
      places[places.length - 1].y + frame.height - y,
    );
    parts.push(moved(markup, x + frame.width, y));
  }
  const length = (pixels: number): string =>
    isForPrint(options) ? `${(pixels / pixelsPerPoint).toFixed(3)}pt` : String(pixels);
  const [across, down] = [width, height].map((pixels) => Number(pixels.toFixed(3)));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${length(width)}" height="${length(height)}" viewBox="0 0 ${across} ${down}"`,
    ` font-family="${fontFamilies[options.font ?? "sans"]}" font-size="${fontSize}" fill="${ink}">`,
    `<rect width="${across}" height="${down}" fill="#fff"/>${placed(head, places[0].x, width, edge)}${parts.join("")}</svg>\n`,
  ].join("");
}
