import { CaseError } from "../../model/errors.js";
import type { FigureSpec } from "../../study/presentation.js";
import { fileStem } from "../markup.js";
import { dataText } from "../plots/data.js";
import { PlotError } from "../plots/errors.js";
import { drawFigure, type FigureOptions, letterOf } from "../plots/figure.js";
import type { Panel } from "../plots/panel.js";
import type { TextTable } from "../tables.js";

export interface Picture {
  /** The stem of its files in `plots/`. */
  readonly name: string;
  readonly caption?: string;
  readonly svg: string;
  readonly formats: NonNullable<FigureSpec["formats"]>;
  /** Each panel's numbers as CSV, with what its file has after the stem. */
  readonly data: readonly { readonly ending: string; readonly text: string }[];
  /** Its SVG with other options, such as the width of a narrow screen. */
  redrawn(options: FigureOptions): string;
}

export function pictureOf(
  name: string,
  panels: readonly Panel[],
  options: FigureOptions = {},
): Picture {
  const data = panels.flatMap(({ data: columns }, i) =>
    columns
      ? { ending: `${panels.length > 1 ? `.${letterOf(i)}` : ""}.csv`, text: dataText(columns) }
      : [],
  );
  return {
    name,
    svg: drawFigure(panels, options),
    formats: options.formats ?? ["svg", "png"],
    data,
    redrawn: (other) => drawFigure(panels, { ...options, ...other }),
  };
}

/** Pictures of which the report shows one at a time. They get no files of their own. */
export interface Slider {
  readonly caption: string;
  readonly frames: readonly { readonly label: string; readonly svg: string }[];
}

export interface NamedTable extends TextTable {
  /** The stem of its files in `tables/`. */
  readonly name: string;
}

/** All that a report shows. */
export interface Page {
  readonly title: string;
  readonly source?: string;
  readonly description?: string;
  /** Short facts for the line below the title. */
  readonly facts: readonly string[];
  readonly warnings: readonly string[];
  readonly pictures: readonly Picture[];
  readonly sliders?: readonly Slider[];
  readonly tables: readonly NamedTable[];
  /** Text that is folded away at the end, such as the case. */
  readonly listings?: readonly { readonly title: string; readonly text: string }[];
}

/** Names that are safe as files and differ even where the file system ignores case. */
export function withFileNames<Item extends { name: string }>(items: readonly Item[]): Item[] {
  const taken = new Set<string>();
  return items.map((item) => {
    let name = fileStem(item.name);
    for (let copy = 2; taken.has(name.toLowerCase()); copy++)
      name = `${fileStem(item.name)}-${copy}`;
    taken.add(name.toLowerCase());
    return { ...item, name };
  });
}

export type Warn = (message: string) => void;

/** What `draw` returns; or nothing, with a warning, if the stored results cannot give it. */
export function attempt<Item>(name: string, warn: Warn, draw: () => Item[]): Item[] {
  try {
    return draw();
  } catch (error) {
    if (!(error instanceof PlotError || error instanceof CaseError)) throw error;
    warn(`"${name}" is left out: ${error.message}`);
    return [];
  }
}
