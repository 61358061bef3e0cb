import * as Plot from "@observablehq/plot";
import { validInXml } from "../markup.js";
import { fitted, textWidth } from "./text.js";

export interface Stroke {
  readonly stroke: string;
  readonly strokeWidth: number;
  readonly strokeOpacity?: number;
  readonly strokeDasharray?: string;
  readonly strokeLinecap?: "butt";
}

export interface Marker {
  readonly symbol: Plot.SymbolName;
  readonly r: number;
  readonly fill: string;
  readonly stroke: string;
  readonly strokeWidth: number;
}

export interface LegendEntry {
  readonly label: string;
  readonly line?: Stroke;
  readonly marker?: Marker;
}

export interface Legend {
  readonly title?: string;
  readonly entries: readonly LegendEntry[];
}

const rowHeight = 20;
const gap = 16;

/** A legend in rows above the frame, where it can hide no data. Several rows align in columns. */
export function legendLayer(
  { title, entries }: Legend,
  left: number,
  top: number,
  room: number,
): { options: Plot.PlotOptions; height: number } {
  const samples = entries.map(({ line }) => (line ? 30 : 14));
  const labels = entries.map(({ label }) => validInXml(fitted(label, room - 30 - gap)));
  const widths = labels.map((label, index) => samples[index] + 6 + textWidth(label) + gap);
  const heading = title ? validInXml(`${fitted(title, room - 10)}:`) : "";
  const indent = title ? textWidth(heading) + 10 : 0;
  const oneRow = widths.reduce((sum, width) => sum + width, indent - gap) <= room;
  const column =
    Math.max(...widths.map((width, index) => width - samples[index])) + Math.max(...samples);
  const perRow = Math.max(1, Math.floor((room + gap) / column));

  const text = (label: string, x: number, y: number): Plot.Markish =>
    Plot.text([[x, y]], { text: [label], textAnchor: "start" });
  const marks = [title ? text(heading, left, top + rowHeight / 2) : null];
  let rows = 1;
  let next = left + indent;
  entries.forEach(({ line, marker }, index) => {
    const sample = oneRow ? samples[index] : Math.max(...samples);
    const row = oneRow ? 0 : Math.floor(index / perRow) + (title ? 1 : 0);
    const x = oneRow ? next : left + (index % perRow) * column;
    const y = top + (row + 0.5) * rowHeight;
    if (line) marks.push(Plot.link([0], { x1: [x], x2: [x + sample], y1: [y], y2: [y], ...line }));
    if (marker) marks.push(Plot.dot([[x + sample / 2, y]], marker));
    marks.push(text(labels[index], x + sample + 6, y));
    next += widths[index];
    rows = row + 1;
  });
  const identity = { type: "identity", axis: null } as const;
  return { options: { x: identity, y: identity, marks }, height: rows * rowHeight };
}
