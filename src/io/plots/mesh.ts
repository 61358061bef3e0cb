import type { Simplices } from "../../fem/snapshot.js";
import { drawFigure } from "./figure.js";
import { boundaryLine } from "./boundary.js";
import type { LegendEntry } from "./legend.js";
import { outline, pathData, polyline, strokedSegments } from "./paths.js";
import { planeLabel, type Plane } from "./section.js";
import { toPixels, viewAxes, viewOf, type View, type Window } from "./view.js";

/** A cut mesh in a plane: sets of triangles, and sets of segments. */
export interface MeshSection {
  readonly inside: Simplices;
  readonly cut: Simplices;
  /** Cells outside the domain that still carry unknowns. */
  readonly extension: Simplices;
  readonly facets: Simplices;
  readonly ghostFacets: Simplices;
  readonly boundary: Simplices;
  readonly plane?: Plane;
}

const cellSets = [
  { key: "inside", label: "inside", fill: "#c9e2f4" },
  { key: "cut", label: "cut", fill: "#fad98c" },
  { key: "extension", label: "active outside", fill: "#cfe8d9" },
] as const;
const ghostColour = "#d55e00";

/** Shorter facets, in pixels, would merge into a blot. */
const shortestFacet = 2.5;

/** The simplices, in pixels, whose boxes meet the view and are at least `least` across. */
function inView(
  { points, cells }: Simplices,
  corners: number,
  view: View,
  least: number,
): Simplices {
  const pixels = toPixels(view, points);
  const kept: number[] = [];
  for (let first = 0; first < cells.length; first += corners) {
    let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
    for (let i = first; i < first + corners; i++) {
      left = Math.min(left, pixels[2 * cells[i]]);
      right = Math.max(right, pixels[2 * cells[i]]);
      top = Math.min(top, pixels[2 * cells[i] + 1]);
      bottom = Math.max(bottom, pixels[2 * cells[i] + 1]);
    }
    const meets = right >= 0 && left <= view.width && bottom >= 0 && top <= view.height;
    if (!meets || Math.max(right - left, bottom - top) < least) continue;
    for (let i = first; i < first + corners; i++) kept.push(cells[i]);
  }
  return { points: pixels, cells: Int32Array.from(kept) };
}

export function meshFigure(section: MeshSection, window: Window): string {
  const view = viewOf(window);
  const entries: LegendEntry[] = [];
  const fills = cellSets.map(({ key, label, fill }) => {
    if (section[key].cells.length === 0) return "";
    entries.push({
      label,
      marker: { symbol: "square", r: 6, fill, stroke: "#777", strokeWidth: 0.6 },
    });
    const cells = inView(section[key], 3, view, 0);
    const loops = outline(cells).map((loop) => polyline(loop, cells.points));
    return `<path fill="${fill}" d="${pathData(loops)}"/>`;
  });
  const facets = inView(section.facets, 2, view, shortestFacet);
  const ghosts = inView(section.ghostFacets, 2, view, shortestFacet);
  const omitted = facets.cells.length < 0.9 * inView(section.facets, 2, view, 1e-6).cells.length;
  if (ghosts.cells.length > 0) {
    entries.push({ label: "ghost facets", line: { stroke: ghostColour, strokeWidth: 1.2 } });
  }
  if (section.boundary.cells.length > 0) {
    entries.push({ label: "boundary", line: { stroke: "#000", strokeWidth: 1.3 } });
  }
  const notes = [
    section.plane && planeLabel(section.plane),
    omitted && "the smallest facets are not drawn",
  ];
  return drawFigure({
    note: notes.filter(Boolean).join("; "),
    legend: { entries },
    ...viewAxes(view, section.plane),
    width: view.width,
    height: view.height,
    picture: [
      ...fills,
      strokedSegments(facets, "#8c8c8c", 0.4),
      strokedSegments(ghosts, ghostColour, 0.8),
      boundaryLine(section.boundary, view),
    ].join(""),
  });
}
