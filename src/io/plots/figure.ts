import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom/worker";
import { validInXml } from "../markup.js";
import type { Axis } from "./axes.js";
import { legendLayer, type Legend } from "./legend.js";
import { fitted, fontSize, ink, textElement, textWidth, wrapped } from "./text.js";

export interface Figure {
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  /** The size of the frame round the data, in pixels. */
  readonly width: number;
  readonly height: number;
  readonly legend?: Legend;
  readonly grid?: boolean;
  readonly marks?: readonly Plot.Markish[];
  /** SVG in pixels from the frame's top left corner, cut off at the frame. */
  readonly picture?: string;
  /** SVG in pixels from the frame's top right corner, and the room that it needs. */
  readonly aside?: { readonly markup: string; readonly width: number };
  /** Small print between the frame and whatever stands above it. */
  readonly note?: string;
}

const titleSize = 15;
const noteSize = 11.5;
const slant = 30;
const leastWidth = 380;

const document = parseHTML("<html></html>").document as unknown as Document;

/** What Observable Plot draws, without the `svg` element and style sheet round it. */
function layer(options: Plot.PlotOptions): string {
  const svg = Plot.plot({ ...options, document });
  svg.querySelector("style")?.remove();
  // Plot writes coordinates with more digits than print can show, and HTML's name for a hard space.
  return svg.innerHTML
    .replace(/ (?:d|transform)="[^"]*"/g, (geometry) =>
      geometry.replace(/(\.\d\d)\d+(?![\de])/g, "$1"),
    )
    .replaceAll("&nbsp;", "&#160;");
}

function scale({ log, domain }: Axis): Plot.ScaleOptions {
  return { type: log ? "log" : "linear", domain, axis: null };
}

function axisMarks({ x, y, grid }: Figure, slanted: boolean): Plot.Markish[] {
  const values = (axis: Axis): number[] => axis.ticks.map(({ value }) => value);
  const labels = (axis: Axis): Plot.AxisXOptions & Plot.AxisYOptions => ({
    text: (_: unknown, index: number) => validInXml(axis.ticks[index].text),
    label: null,
    tickSize: 4.5,
  });
  const minor = { fill: "none", label: null, tickSize: 2.5, strokeWidth: 0.7 };
  const faint = { stroke: "#e4e4e4", strokeOpacity: 1, strokeWidth: 0.8 };
  return [
    grid ? [Plot.gridX(values(x), faint), Plot.gridY(values(y), faint)] : [],
    Plot.axisX(values(x), { ...labels(x), tickRotate: slanted ? -slant : 0 }),
    Plot.axisY(values(y), labels(y)),
    x.minorTicks.length > 0 ? Plot.axisX(x.minorTicks, minor) : null,
    y.minorTicks.length > 0 ? Plot.axisY(y.minorTicks, minor) : null,
  ];
}

/** A whole SVG file: title, legend, axes and data. */
export function drawFigure(figure: Figure): string {
  const { x, y, width, height, aside } = figure;
  const widest = (axis: Axis): number => Math.max(0, ...axis.ticks.map((t) => textWidth(t.text)));
  const slanted = x.ticks.length > 1 && widest(x) + 6 > width / x.ticks.length;
  const overhang = slanted ? textWidth(x.ticks[0].text) - width / x.ticks.length / 2 : 0;
  const left = Math.round(Math.max(widest(y) + 38, overhang));
  const total = Math.ceil(Math.max(left + width + (aside?.width ?? 20), leastWidth));
  const room = total - left - 10;

  const parts: string[] = [];
  let top = 8;
  for (const line of figure.title ? wrapped(figure.title, room, titleSize, 3) : []) {
    parts.push(textElement(line, left, top + titleSize, `font-size="${titleSize}"`));
    top += titleSize + 6;
  }
  if (figure.legend) {
    const legend = legendLayer(figure.legend, left, top + 2, room);
    parts.push(`<g>${layer(legend.options)}</g>`);
    top += legend.height + 2;
  }
  for (const line of figure.note ? wrapped(figure.note, room, noteSize, 3) : []) {
    parts.push(textElement(line, left, top + noteSize, `font-size="${noteSize}" fill="#555"`));
    top += noteSize + 4;
  }
  top = Math.round(top + 5);
  const bottom = Math.round(48 + (slanted ? widest(x) * Math.sin((slant * Math.PI) / 180) : 0));
  const full = Math.ceil(top + height + bottom);

  if (figure.picture) {
    const place = `x="${left}" y="${top}" width="${width}" height="${height}"`;
    parts.push(`<svg ${place}>${figure.picture}</svg>`);
  }
  const plot = layer({
    width: left + width + 1,
    height: full,
    marginLeft: left,
    marginRight: 1,
    marginTop: top,
    marginBottom: full - top - height,
    x: scale(x),
    y: scale(y),
    marks: [axisMarks(figure, slanted), ...(figure.marks ?? []), Plot.frame({ strokeWidth: 0.9 })],
  });
  const middle = top + height / 2;
  const yLabel = fitted(y.label, 2 * Math.min(middle, full - middle));
  parts.push(
    `<g text-anchor="middle">${plot}`,
    textElement(fitted(x.label, room), left + width / 2, full - 10),
    yLabel.length === 1
      ? textElement(yLabel, 15, middle + 4)
      : textElement(yLabel, -middle, 19, 'transform="rotate(-90)"'),
    "</g>",
  );
  if (aside) parts.push(`<g transform="translate(${left + width},${top})">${aside.markup}</g>`);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${total}" height="${full}" viewBox="0 0 ${total} ${full}"`,
    ` font-family="DejaVu Sans, Verdana, sans-serif" font-size="${fontSize}" fill="${ink}" color="${ink}">`,
    `<rect width="${total}" height="${full}" fill="#fff"/>${parts.join("")}</svg>\n`,
  ].join("");
}
