// The sets and measures that derive from divided cells, each computed when it is first read.
import { localFacet } from "../mesh/cell-map.js";
import type { Mesh } from "../mesh/mesh.js";
import { cellSet, cellSetOf, facetsBetween, type FacetSet, union } from "../mesh/sets.js";
import { divideFacet } from "./cell/cell-cut.js";
import { budgetFor, quadratureTask } from "./cell/curved.js";
import type { Cut, CutCell, Side } from "./cut.js";
import { isEmpty } from "./cell/division.js";
import { GeometryError } from "./errors.js";
import { type Measure, patchMeasure } from "./measure.js";
import { boundaryOf, type PackedDivision, regionOf } from "./cell/packed-division.js";
import { PieceWriter } from "./cell/pieces.js";
import { everywhere, namesIn, type ShapePart, type Shape } from "./shape.js";
import { CellFrame, wholeCell } from "./simplex.js";

interface Cutting {
  readonly mesh: Mesh;
  readonly order: number;
  /** The mask of the interior cells. */
  readonly inside: Uint8Array;
  /** The cut cells, ascending. */
  readonly cells: ReadonlyMap<number, PackedDivision>;
  readonly cutCell: (cell: number) => CutCell;
}

export function lazy<Value>(compute: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= compute());
}

export function assembleCut(
  cutting: Cutting,
  shape: Shape | undefined,
  parts: readonly ShapePart[],
  warnings: readonly string[],
): Cut {
  const { mesh, cells } = cutting;
  const interiorCells = lazy(() => cellSet(mesh, cutting.inside));
  const cutCells = lazy(() => cellSetOf(mesh, cells.keys()));
  const activeCells = lazy(() => union(interiorCells(), cutCells()));
  const exteriorCells = lazy(() =>
    cellSet(
      mesh,
      activeCells().mask.map((active) => 1 - active),
    ),
  );
  const ghostFacets = lazy(() => facetsBetween(cutCells(), activeCells()));
  const partNames = namesIn(shape ?? everywhere);
  const boundaryPart = (name: string | undefined, except: readonly string[] = []): Measure => {
    if (name !== undefined && !partNames.includes(name)) {
      throw new GeometryError(`The shape has no part named "${name}".`);
    }
    const isWanted = ({ names }: ShapePart): boolean =>
      (name === undefined || names.includes(name)) && !names.some((one) => except.includes(one));
    return boundaryMeasure(cutting, parts.map(isWanted));
  };
  const ghostPatches = lazy(() => patchMeasure(ghostFacets()));
  const inside = lazy(() => volumeMeasure(cutting, interiorCells().indices, "inside"));
  const outside = lazy(() => volumeMeasure(cutting, exteriorCells().indices, "outside"));
  const boundary = lazy(() => boundaryPart(undefined));
  return {
    mesh,
    shape,
    partNames,
    warnings,
    boundaryPart,
    faces: parts.map((part) => ({
      ...part,
      measure: lazy(() =>
        boundaryMeasure(
          cutting,
          parts.map((other) => other === part),
        ),
      ),
    })),
    cutCell: (cell) => (cells.has(cell) ? cutting.cutCell(cell) : undefined),
    onBoundaryFacets: (facets, side = "inside") => onFacets(cutting, "surface", facets, side),
    onInteriorFacets: (facets, side = "inside") => onFacets(cutting, "facet", facets, side),
    get interiorCells() {
      return interiorCells();
    },
    get cutCells() {
      return cutCells();
    },
    get exteriorCells() {
      return exteriorCells();
    },
    get activeCells() {
      return activeCells();
    },
    get ghostFacets() {
      return ghostFacets();
    },
    get ghostPatches() {
      return ghostPatches();
    },
    get inside() {
      return inside();
    },
    get outside() {
      return outside();
    },
    get boundary() {
      return boundary();
    },
  };
}

function volumeMeasure({ mesh, order, cells }: Cutting, whole: Int32Array, side: Side): Measure {
  const writer = new PieceWriter(mesh.dim, order, false);
  let size = 0;
  cells.forEach((division) => (size += writer.sizeOf(regionOf(division, side))));
  writer.reserve(size);
  cells.forEach((division, cell) => {
    writer.addRegion(new CellFrame(mesh, cell), regionOf(division, side));
    writer.close(cell);
  });
  return { kind: "volume", mesh, whole, pieces: writer.finish() };
}

function boundaryMeasure({ mesh, order, cells }: Cutting, wanted: readonly boolean[]): Measure {
  const writer = new PieceWriter(mesh.dim, order, true);
  cells.forEach((division, cell) => {
    writer.addBoundary(new CellFrame(mesh, cell), boundaryOf(division), wanted);
    writer.close(cell);
  });
  return { kind: "surface", mesh, whole: new Int32Array(0), pieces: writer.finish() };
}

function onFacets(
  { mesh, order, inside, cells, cutCell }: Cutting,
  kind: "surface" | "facet",
  facets: FacetSet,
  side: Side,
): Measure {
  const writer = new PieceWriter(mesh.dim, order, true);
  const budget = budgetFor(mesh.dim, cells.size);
  const whole: number[] = [];
  for (const facet of facets.indices) {
    const first = mesh.facetCells[2 * facet];
    const second = mesh.facetCells[2 * facet + 1];
    const isInterior = second >= 0;
    if (isInterior !== (kind === "facet")) {
      const [is, wanted] = isInterior ? ["interior", "boundary"] : ["boundary", "interior"];
      throw new GeometryError(`Facet ${facet} is one of the ${is} facets, not the ${wanted} ones.`);
    }
    // A cell that carries no boundary has its facets on its own side.
    if (!cells.has(first) || (isInterior && !cells.has(second))) {
      if (inside[cells.has(first) ? second : first] === Number(side === "inside"))
        whole.push(facet);
      continue;
    }
    const { frame, patches } = cutCell(first);
    const local = localFacet(mesh, first, facet);
    const division = divideFacet(quadratureTask(frame, order, budget), patches, local);
    if (isEmpty(division[side === "inside" ? "outside" : "inside"])) {
      whole.push(facet);
    } else {
      writer.addRegion(frame, division[side], frame.normal(wholeCell(mesh.dim), local));
      writer.close(isInterior ? facet : first);
    }
  }
  return { kind, mesh, whole: Int32Array.from(whole), pieces: writer.finish() };
}
