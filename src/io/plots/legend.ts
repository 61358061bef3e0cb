import type { ChartSpec } from "../../study/presentation.js";
import { dotMark, layer, lineMark } from "./marks.js";
import type { Look } from "./palette.js";
import { fitted, lineHeight, textElement, textWidth } from "./text.js";

export interface LegendEntry {
  readonly label: string;
  readonly look: Look;
}

export type Corner = NonNullable<NonNullable<ChartSpec["inset"]>["at"]>;

export interface Legend {
  readonly title?: string;
  readonly entries: readonly LegendEntry[];
  /** By default it stands above the frame, where it can hide no data. */
  readonly corner?: Corner;
}

/** Some SVG from the origin, and the room that it takes. */
export interface Block {
  readonly markup: string;
  readonly width: number;
  readonly height: number;
}

const gap = 14;

/** In a corner the entries form a column. Above the frame they fill rows, aligned in columns. */
export function legendBlock({ title, entries, corner }: Legend, room: number): Block {
  const samples = entries.map(({ look }) => (look.width > 0 ? 30 : 14));
  const widest = Math.max(...samples);
  const labels = entries.map(({ label }) => fitted(label, room - widest - 6));
  const widths = labels.map((label, index) => samples[index] + 6 + textWidth(label) + gap);
  const heading = title ? `${fitted(title, room - 10)}:` : "";
  const indent = title ? textWidth(heading) + 10 : 0;
  const oneRow = !corner && widths.reduce((sum, width) => sum + width, indent - gap) <= room;
  const column = Math.max(...widths.map((width, index) => width - samples[index])) + widest;
  const most = corner ? 1 : Math.max(1, Math.floor((room + gap) / column));
  const perRow = Math.ceil(entries.length / Math.ceil(entries.length / most));

  const texts = [title ? textElement(heading, 0, lineHeight / 2 + 4.5) : ""];
  let [rows, next] = [1, indent];
  const marks = entries.map(({ look }, index) => {
    const sample = oneRow ? samples[index] : widest;
    const row = oneRow ? 0 : Math.floor(index / perRow) + (title ? 1 : 0);
    const x = oneRow ? next : (index % perRow) * column;
    const y = (row + 0.5) * lineHeight;
    texts.push(textElement(labels[index], x + sample + 6, y + 4.5));
    [rows, next] = [row + 1, next + widths[index]];
    return [
      lineMark(
        [
          [x, y],
          [x + sample, y],
        ],
        look,
      ),
      dotMark([[x + sample / 2, y]], look),
    ];
  });
  const width = oneRow ? next - gap : Math.max(perRow * column - gap, indent - 10);
  return { markup: layer(marks) + texts.join(""), width, height: rows * lineHeight };
}
