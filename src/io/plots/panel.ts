// The grammar of all plots: a figure is a grid of panels, and a panel is a frame with axes.
import type { Axis } from "./axes.js";
import type { ColourScale } from "./colour-bar.js";
import type { Legend } from "./legend.js";

/** In pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Axes {
  readonly x: Axis;
  readonly y: Axis;
  /** On the right. */
  readonly y2?: Axis;
}

export interface DataColumn {
  readonly name: string;
  readonly values: ArrayLike<number | string>;
  /** By default all. */
  readonly digits?: number;
}

/** Its size is not its own choice: the figure gives it a frame. */
export interface Panel {
  readonly title?: string;
  /** Small print just above the frame. */
  note?(frame: Size): string | undefined;
  readonly legend?: Legend;
  /** Panels that have the very same object share one bar. */
  readonly bar?: { readonly scale: ColourScale; readonly label: string };
  /** The frame that it has where a figure's size is free. */
  readonly natural: Size;
  /** Whether the frame must have the shape of the natural one. */
  readonly keepsShape?: boolean;
  readonly grid?: boolean;
  axes(frame: Size): Axes;
  /** SVG in pixels from the frame's top left corner. It is cut off at the frame. */
  draw(frame: Size, axes: Axes): string;
  /** The numbers that it shows. */
  readonly data?: readonly DataColumn[];
}
