// Finds the size of a figure's frames, and the margins round them. All lengths are in pixels.
import { groupBy } from "../../model/records.js";
import { colourBar } from "./colour-bar.js";
import { PlotError } from "./errors.js";
import { marginsOf } from "./frame.js";
import { type Block, type Legend, legendBlock } from "./legend.js";
import { moved } from "./marks.js";
import type { Axes, Panel, Size } from "./panel.js";
import { lineHeight, textLines, textWidth, wrapped } from "./text.js";

/** Panels in rows, with what they share. A size that is absent is free. */
export interface Grid extends Pick<Panel, "title" | "bar" | "legend">, Partial<Size> {
  readonly panels: readonly Panel[];
  readonly columns: number;
}

export interface Layout extends Size {
  /** The room for each panel's frame. */
  readonly cell: Size;
  readonly head: Block;
  /** For each panel: its frame's top left corner, and where its right margin ends. */
  readonly places: readonly (Fit & { x: number; y: number; end: number })[];
}

export const edge = 3;
const gutter = 10;
const leastFrame = 36;

/** Of a page whose width is free, so that its texts have room. */
const leastWidth = 380;

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** A title, a legend and a note, one below the other. */
function headBlock(room: number, title?: string, legend?: Legend, note?: string): Block {
  const [titles, notes] = [wrapped(title, room, 4), wrapped(note, room, 4)];
  const key = legend && legendBlock(legend, room);
  const below = titles.length * lineHeight + (key?.height ?? 0);
  return {
    markup:
      textLines(titles, 0, 0) +
      (key ? moved(key.markup, 0, titles.length * lineHeight) : "") +
      textLines(notes, 0, below, 'fill="#555"'),
    width: Math.max(key?.width ?? 0, ...[...titles, ...notes].map(textWidth)),
    height: below + notes.length * lineHeight,
  };
}

/** A panel in a cell of some size, with the room that it needs round its frame. */
interface Fit {
  readonly axes: Axes;
  readonly head: Block;
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

export function frameIn({ natural, keepsShape }: Panel, cell: Size): Size {
  const scale = Math.min(cell.width / natural.width, cell.height / natural.height);
  return keepsShape ? { width: scale * natural.width, height: scale * natural.height } : cell;
}

function fit(panel: Panel, cell: Size, least: number): Fit {
  const frame = frameIn(panel, cell);
  const axes = panel.axes(frame);
  const { left, right, bottom } = marginsOf(axes, frame);
  const { title, legend, note, bar } = panel;
  const beside = bar ? colourBar(bar.scale, bar.label, frame.height) : undefined;
  const full = Math.max(right, beside?.width ?? 0);
  const room = Math.max(left + cell.width + full, least) - 2 * edge;
  const head = headBlock(room, title, legend?.corner ? undefined : legend, note?.(frame));
  const below = Math.max(bottom, (beside?.height ?? 0) - frame.height + 8);
  return {
    axes,
    head,
    left,
    right: full,
    top: head.height + (head.height > 0 ? 6 : 9),
    bottom: below,
  };
}

/** The margins that cells of a size need, and the cells that those margins leave. */
function improved(grid: Grid, cell: Size, freeWidth: number, shape: number): Layout {
  const { panels, columns, bar, width: wide, height: high } = grid;
  const rows = Math.ceil(panels.length / columns);
  const least = panels.length === 1 && wide === undefined ? leastWidth : 0;
  const fits = panels.map((panel) => fit(panel, cell, least));
  const [columnOf, rowOf] = [(i: number) => i % columns, (i: number) => Math.floor(i / columns)];
  const margins = (
    side: "left" | "right" | "top" | "bottom",
    lineOf: (i: number) => number,
  ): number[] =>
    Array.from(groupBy(fits.keys(), lineOf).values(), (line) =>
      Math.max(...line.map((i) => fits[i][side])),
    );
  const [lefts, rights] = [margins("left", columnOf), margins("right", columnOf)];
  const [tops, bottoms] = [margins("top", rowOf), margins("bottom", rowOf)];

  const barWidth = bar ? colourBar(bar.scale, bar.label, rows * cell.height).width : 0;
  const beside = sum([...lefts, ...rights]) + (columns - 1) * gutter + barWidth;
  const width = wide ?? Math.ceil(Math.max(beside + columns * freeWidth, least));
  const head = headBlock(width - 2 * edge, grid.title, grid.legend);
  const between = head.height + sum([...tops, ...bottoms]) + edge;
  const across = wide === undefined ? freeWidth : (wide - beside) / columns;
  // A picture that is tall and narrow does not fill a given width.
  const down =
    high === undefined ? Math.min(shape, wide ? 1.5 : Infinity) * across : (high - between) / rows;
  if ((wide !== undefined && across < leastFrame) || (high !== undefined && down < leastFrame))
    throw new PlotError(
      "its labels leave no room: raise figure.width or .height, or lower .fontSize",
    );

  const places = fits.map((own, i) => {
    const [column, row] = [columnOf(i), rowOf(i)];
    const x =
      sum([...lefts.slice(0, column + 1), ...rights.slice(0, column)]) + column * (across + gutter);
    const y =
      edge + head.height + sum([...tops.slice(0, row + 1), ...bottoms.slice(0, row)]) + row * down;
    return { ...own, x, y, end: panels.length === 1 ? width : x + across + rights[column] };
  });
  const height = high ?? Math.ceil(between + rows * down);
  return { width, height, cell: { width: across, height: down }, head, places };
}

/** Ticks depend on the frame, and the frame on their labels, so a guess is improved three times. */
export function layoutOf(grid: Grid): Layout {
  const { panels, columns, width, height } = grid;
  const freeWidth = Math.max(...panels.map(({ natural }) => natural.width)) / Math.sqrt(columns);
  const shape = Math.max(...panels.map(({ natural }) => natural.height / natural.width));
  const across = width === undefined ? freeWidth : (0.8 * width) / columns;
  const down =
    height === undefined ? shape * across : (0.7 * height) / Math.ceil(panels.length / columns);
  const next = (cell: Size): Layout => improved(grid, cell, freeWidth, shape);
  return next(next(next({ width: across, height: down }).cell).cell);
}
