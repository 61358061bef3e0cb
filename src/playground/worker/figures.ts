// The command line's panels, laid out for the room that the page has.
import { dataText } from "../../io/plots/data.js";
import { drawFigure, type FigureOptions, letterOf } from "../../io/plots/figure.js";
import type { Panel } from "../../io/plots/panel.js";
import { fontSize } from "../../io/plots/text.js";
import { attempt, type Picture } from "../../io/report/page.js";
import type { Download, Figure } from "../messages.js";

/** In pixels. */
const [leastWidth, tallestFrame, besideFrame] = [300, 360, 150];

/** The numbers behind the last figure of each name. Few are ever asked for. */
const numbers = new Map<string, () => Picture["data"]>();

/** A size in pixels, with text as large as on any screen. */
const sized = (width: number, height?: number): FigureOptions => ({
  width: `${0.75 * Math.round(Math.max(width, leastWidth))}pt`,
  height: height === undefined ? undefined : `${0.75 * height}pt`,
  fontSize: 0.75 * fontSize,
});

/** Pictures stand side by side while each has a legible width, and are never very tall. */
function gridOf(panels: readonly Panel[], room: number): FigureOptions {
  const [{ natural, keepsShape }] = panels;
  if (!keepsShape) return sized(room, 240);
  const aspect = natural.width / natural.height;
  const fitting = Math.floor(room / (aspect > 2.5 ? 500 : 220));
  const columns = Math.max(1, Math.min(fitting, panels.length === 4 ? 2 : panels.length));
  return { ...sized(Math.min(room, columns * aspect * tallestFrame + besideFrame)), columns };
}

export function figureOf(
  name: string,
  caption: string,
  panels: readonly Panel[],
  room: number,
): Figure {
  numbers.set(name, () =>
    panels.flatMap(({ data }, i) =>
      data
        ? { ending: `${panels.length > 1 ? `.${letterOf(i)}` : ""}.csv`, text: dataText(data) }
        : [],
    ),
  );
  return { name, caption, svg: drawFigure(panels, gridOf(panels, room)) };
}

/** A report's picture, drawn anew if it would have to shrink much. */
export function fitted(
  { name, caption = name, svg, data, redrawn }: Picture,
  room: number,
): Figure {
  numbers.set(name, () => data);
  const width = Number(/ width="([\d.]+)"/.exec(svg)?.[1]);
  const options = { ...sized(room), ...(room < 560 && { columns: 1 }) };
  // One whose labels would leave no room is better shrunk.
  const [narrow = svg] =
    width > 1.1 * room
      ? attempt(
          name,
          () => {},
          () => [redrawn(options)],
        )
      : [];
  return { name, caption, svg: narrow };
}

export const figureData = (name: string): Download[] =>
  (numbers.get(name)?.() ?? []).map(({ ending, text }) => ({ name: name + ending, content: text }));

/** The width of each of some figures that share a row if there is room. */
export const halved = (room: number): number => (room >= 680 ? Math.floor((room - 18) / 2) : room);
