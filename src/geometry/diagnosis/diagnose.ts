import { meshBounds } from "../../mesh/bounds.js";
import { cellCentroid, cellSize, cellVolume } from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import { cellsAt } from "../../mesh/locate.js";
import { type CellSet, cellSetOf, type FacetSet, growCells, union } from "../../mesh/sets.js";
import { connectedParts } from "../components.js";
import type { Cut } from "../cut.js";
import { probeOf } from "../probe.js";
import { splittingOf } from "../splitting.js";
import { joinedWalls } from "./joined-walls.js";
import { type Feature, thinFeatures, type Walls } from "./thin-features.js";

/** The cells that carry unknowns and the facets that couple them, if they are not the cut's own. */
export interface CoupledCells {
  readonly activeCells?: CellSet;
  readonly ghostFacets?: FacetSet;
  /** How far they reach beyond the boundary for later time steps; Infinity if over its whole path. */
  readonly strip?: number;
  /** Facets of the mesh's boundary beside which a thin gap matters, and the sides that such a gap may be of. */
  readonly walls?: Walls;
  /** The only cells in which a thin feature can be; by default any. */
  readonly searched?: CellSet;
  /** Given if the mesh is split along the thin walls of a domain: the cut of that domain. */
  readonly separated?: Cut;
}

const mostWarnings = 5;

/** Warnings about what the mesh is too coarse for: one for each feature, with its place and a cure. */
export function diagnose(cut: Cut, coupling: CoupledCells = {}): string[] {
  const { activeCells = cut.activeCells, ghostFacets = cut.ghostFacets } = coupling;
  const probe = probeOf(cut.shape, cut.mesh);
  const { separated } = coupling;
  const found = [
    ...(separated === cut ? [] : joinedWalls(cut, activeCells, ghostFacets)),
    ...thinFeatures(cut.mesh, probe, coupling.walls, coupling.searched),
  ].filter((feature) => !separated || !isHeldApart(separated, feature));
  const features = found.length > 0 ? merged(cut, found) : [];
  const warnings = features
    .slice(0, mostWarnings)
    .map((feature) => describe(cut, feature, coupling));
  const more = features.length - mostWarnings;
  return more > 0
    ? [
        ...warnings,
        `The mesh is too coarse for the shape in ${more} more ${more > 1 ? "places" : "place"}.`,
      ]
    : warnings;
}

/** Whether a feature is a wall of a domain whose cut has not lost it. */
function isHeldApart(cut: Cut, { kind, chord, cellWidth }: Feature): boolean {
  const { mesh, shape, interiorCells } = cut;
  const cells = cellsAt(mesh, chord.middle);
  const noise = 1e-6 * cellWidth + 1e-8 * Math.max(...meshBounds(mesh).map(Math.abs));
  const isHole = kind === "hole" && chord.length > noise && !cells.some(splittingOf(cut).isDivided);
  if (chord.side < 0 || isHole) return false;
  return (
    probeOf(shape, mesh).evaluate(chord.middle) > -noise &&
    cells.some((cell) => !interiorCells.mask[cell])
  );
}

/** The cut cell with the smallest share inside, and its centroid. Undefined if no cell is cut. */
export function smallestCut(cut: Cut): { fraction: number; point: number[] } | undefined {
  const { mesh, cutCells } = cut;
  if (cutCells.indices.length === 0) return undefined;
  const { entities, offsets, weights } = cut.inside.pieces;
  const fractions = new Map<number, number>();
  entities.forEach((cell, piece) => {
    const volume = weights.subarray(offsets[piece], offsets[piece + 1]).reduce((a, b) => a + b, 0);
    fractions.set(cell, volume / cellVolume(mesh, cell));
  });
  // Only a sliver that round-off has flattened has no piece.
  const fractionOf = (cell: number): number => fractions.get(cell) ?? 0;
  const own = cutCells.indices.filter((cell) => !mesh.copies?.twins.has(cell));
  const smallest = own.reduce((a, b) => (fractionOf(b) < fractionOf(a) ? b : a));
  return { fraction: fractionOf(smallest), point: [...cellCentroid(mesh, smallest)] };
}

/** Where one feature is found in several ways, the first of these names it. */
const precedence: readonly Feature["kind"][] = [
  "contact",
  "joined wall",
  "wall",
  "strip",
  "hole",
  "island",
];

/** The worst finding on each side of each connected piece of the boundary, the gravest first. */
function merged(cut: Cut, features: readonly Feature[]): Feature[] {
  const marked = cellSetOf(
    cut.mesh,
    features.map(({ cell }) => cell),
  );
  const { partOf } = connectedParts(union(cut.cutCells, growCells(marked, 1)));
  const sorted = features.toSorted(
    (a, b) =>
      precedence.indexOf(a.kind) - precedence.indexOf(b.kind) || a.chord.length - b.chord.length,
  );
  const worst = new Map<number, Feature>();
  for (const feature of sorted) {
    const key = feature.chord.side * (partOf[feature.cell] + 1);
    if (!worst.has(key)) worst.set(key, feature);
  }
  return [...worst.values()];
}

/** What would keep the two sides of a wall apart, if each side takes up `across`/2 cells and a strip. */
function cureForJoin(thickness: number, h: number, across: number, strip: number): string {
  const kept = strip === Infinity ? 0 : Math.min(strip, thickness / 6);
  const enough = roundedDown((thickness - 2 * kept) / across);
  const cures = [
    ...(strip === Infinity ? ["stabilization.ghost.facets: tapered"] : []),
    ...(enough < h ? [`h ≤ ${enough} there`] : []),
    ...(kept < strip && strip < Infinity
      ? [`a time step at most ${roundedDown(kept / strip)} times as long`]
      : []),
  ];
  return `Use ${cures.join(" and ") || `h ≤ ${roundedDown(h / 2)} there`}`;
}

function describe(
  cut: Cut,
  { kind, chord, cell, cellWidth }: Feature,
  { ghostFacets, strip = 0 }: CoupledCells,
): string {
  const place = formatPoint(chord.middle);
  const thickness = Number(chord.length.toPrecision(2));
  const h = cellSize(cut.mesh, cell);
  // Two cells that share a vertex reach across two diagonals of a square or cube.
  const across = chord.side < 0 ? 2 : cut.mesh.dim === 2 ? 3 : 3.5;
  const enough = roundedDown((chord.length * Math.min(1, h / cellWidth)) / across);
  const cure = `Use h ≤ ${enough} there`;
  if (kind === "contact") {
    return `Two parts of the boundary touch near ${place}, and the solution couples across the gap beside that point at any h. Move them apart, or let them overlap.`;
  }
  if (kind === "joined wall") {
    // A taper reaches a part of a cell farther on each side.
    const needed = across + Number(ghostFacets?.taper !== undefined || strip === Infinity);
    return `A wall of thickness ${thickness} near ${place} has its two sides joined by a cell or a ghost patch, so the solution leaks through it. ${cureForJoin(chord.length, h, needed, strip)}.`;
  }
  const subject = { wall: "A wall", strip: "A strip or ring", hole: "A hole", island: "An island" }[
    kind
  ];
  return `${subject} of thickness ${thickness} near ${place} is thinner than a cell (h = ${Number(h.toPrecision(2))}), so it is poorly resolved or lost. ${cure}.`;
}

function roundedDown(x: number): number {
  const unit = 10 ** (Math.floor(Math.log10(x)) - 1);
  return Number((Math.floor(x / unit + 1e-3) * unit).toPrecision(2));
}
