import type { Simplices } from "../../fem/snapshot.js";
import { boundaryLine, segmentData } from "./boundary.js";
import type { LegendEntry } from "./legend.js";
import type { Panel } from "./panel.js";
import { outline, pathData, polyline, strokedSegments } from "./paths.js";
import { planeLabel, type Plane } from "./section.js";
import { toPixels, viewOf, viewPanel, type View, type Window } from "./view.js";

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
  { key: "inside", label: "inside", fill: "#c9e2f4", grey: "#f0f0f0" },
  { key: "cut", label: "cut", fill: "#fad98c", grey: "#b4b4b4" },
  { key: "extension", label: "active outside", fill: "#cfe8d9", grey: "#d8d8d8" },
] as const;
const ghostColour = (isGrey?: boolean): string => (isGrey ? "#000" : "#d55e00");

/** Shorter facets, in pixels, would merge into a blot. */
const shortestFacet = 2.5;

/** The simplices, in pixels, whose boxes meet the view and are at least `least` and less than `most` across. */
function inView(
  { points, cells }: Simplices,
  corners: number,
  view: View,
  least: number,
  most = Infinity,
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
    const across = Math.max(right - left, bottom - top);
    if (!meets || across < least || across >= most) continue;
    for (let i = first; i < first + corners; i++) kept.push(cells[i]);
  }
  return { points: pixels, cells: Int32Array.from(kept) };
}

function loopsOf(triangles: Simplices, view: View, most?: number): string {
  const cells = inView(triangles, 3, view, 0, most);
  return pathData(outline(cells).map((loop) => polyline(loop, cells.points)));
}

function facetLines({ facets, ghostFacets }: MeshSection, view: View, isGrey?: boolean): string {
  return (
    strokedSegments(inView(facets, 2, view, shortestFacet), "#8c8c8c", 0.4) +
    strokedSegments(inView(ghostFacets, 2, view, shortestFacet), ghostColour(isGrey), 0.8)
  );
}

const ghostEntries = ({ ghostFacets }: MeshSection, isGrey?: boolean): LegendEntry[] =>
  ghostFacets.cells.length > 0
    ? [{ label: "ghost facets", look: { colour: ghostColour(isGrey), width: 1.2 } }]
    : [];

/** What a picture must say if its view is too coarse for some facets. */
export function facetNote({ facets }: MeshSection, view: View): string | undefined {
  const [drawn, all] = [shortestFacet, 1e-6].map(
    (least) => inView(facets, 2, view, least).cells.length,
  );
  return drawn < 0.9 * all ? "the smallest facets are not drawn" : undefined;
}

const cutOutline = { colour: "#000", width: 1, dash: "2 2" };

/** The mesh in lines alone, to lie over a field. */
export function meshOverlay(section: MeshSection, view: View, isGrey?: boolean): string {
  const stroke = `stroke="${cutOutline.colour}" stroke-dasharray="${cutOutline.dash}"`;
  return `${facetLines(section, view, isGrey)}<path fill="none" ${stroke} d="${loopsOf(section.cut, view)}"/>`;
}

export const overlayEntries = (section: MeshSection, isGrey?: boolean): LegendEntry[] => [
  ...ghostEntries(section, isGrey),
  ...(section.cut.cells.length > 0 ? [{ label: "cut cells", look: cutOutline }] : []),
];

export function meshPanel(section: MeshSection, window: Window, isGrey?: boolean): Panel {
  const { plane, boundary, facets, ghostFacets } = section;
  const sets = cellSets
    .filter(({ key }) => section[key].cells.length > 0)
    .map((set) => ({ ...set, fill: isGrey ? set.grey : set.fill }));
  const picture = (view: View): string =>
    [
      ...sets.map(({ key, fill }) => `<path fill="${fill}" d="${loopsOf(section[key], view)}"/>`),
      facetLines(section, view, isGrey),
      boundaryLine(boundary, view, "#000", 1.8),
    ].join("");
  const entries: LegendEntry[] = [
    ...sets.map(({ label, fill }) => ({
      label,
      look: { colour: "#777", width: 0, marker: "square", radius: 6, fill } as const,
    })),
    ...ghostEntries(section, isGrey),
    ...(boundary.cells.length > 0
      ? [{ label: "boundary", look: { colour: "#000", width: 1.8 } }]
      : []),
  ];
  // Of a fine mesh, the facets that are too short to draw would fill a large file.
  const view = viewOf(window);
  const shown = (segments: Simplices): Simplices => ({
    ...inView(segments, 2, view, segments === boundary ? 0 : shortestFacet),
    points: segments.points,
  });

  return {
    ...viewPanel(window, plane, picture),
    note: (frame) =>
      [plane && planeLabel(plane), facetNote(section, viewOf(window, frame))]
        .filter(Boolean)
        .join("; "),
    legend: { entries },
    get data() {
      const lines = [facets, ghostFacets, boundary].map(
        (each, kind) => [kind, shown(each)] as const,
      );
      return segmentData(lines, "kind", view, plane);
    },
  };
}

/** A mesh whose cells differ greatly in size. Those that are too small for their facets to be drawn are dark. */
export function adaptedMeshPanel(
  {
    inside,
    facets,
    boundary,
    plane,
  }: Pick<MeshSection, "inside" | "facets" | "boundary" | "plane">,
  window: Window,
): Panel {
  const ink = "#1f4e79";
  return viewPanel(window, plane, (view) =>
    [
      `<path fill="#e6f1fa" d="${loopsOf(inside, view)}"/>`,
      `<path fill="${ink}" d="${loopsOf(inside, view, shortestFacet)}"/>`,
      strokedSegments(inView(facets, 2, view, shortestFacet / 2), ink, 0.4),
      boundaryLine(boundary, view, "#d55e00", 1.2),
    ].join(""),
  );
}
