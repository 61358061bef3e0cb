// Divides a mesh into a domain's regions and the interfaces between them, at one instant.
import { cellsOf } from "../../fem/coverage.js";
import type { Field } from "../../fem/field.js";
import { integrateByCell } from "../../fem/integrate.js";
import { type Expr, zero } from "../../formula/expression.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import type { Cut, CutDetails, CutOptions } from "../../geometry/cut.js";
import { GeometryError } from "../../geometry/errors.js";
import { emptyMeasure, type Measure, planar, totalWeight } from "../../geometry/measure.js";
import { type Probe, probeOf } from "../../geometry/probe.js";
import { pointsWhere, reversed } from "../../geometry/restrict.js";
import type { Shape } from "../../geometry/shape.js";
import {
  complement,
  viewOf,
  withBothSides,
  withBoundary,
  withCutCells,
  withoutCutCells,
} from "../../geometry/views.js";
import { outerFacets } from "../../mesh/axis.js";
import { cellSize, cellCentroid, toPhysical } from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import { cachedPerMesh, type Mesh, type Span } from "../../mesh/mesh.js";
import { boundaryFacets, cellSetOf, difference, growCells, intersection } from "../../mesh/sets.js";
import { shapeOfField } from "../../methods/level-set/discrete-level-set.js";
import { atTime, blaming, CaseError, type KeyPath, ModelError } from "../errors.js";
import { axesOf } from "../records.js";
import type { PlacedBody } from "./bodies.js";
import { pointIn } from "./connected-parts.js";
import type { ShapeFiles } from "./point-shapes.js";
import type { PartNames, ShapeFormula } from "./shapes.js";

/** A shape of a model, with its place and the names of its parts. */
export interface NamedShape extends ShapeFormula {
  readonly path: KeyPath;
  readonly parts: PartNames;
}

/** What a motion starts from. */
export interface Geometry {
  readonly mesh: Mesh;
  readonly options: CutOptions;
  /** Absent for the whole mesh. */
  readonly domain?: NamedShape;
  /** The first that holds a point has it, and the last may have no shape. There is at least one. */
  readonly regions: readonly { readonly name: string; readonly where?: NamedShape }[];
  /** Whether the equation goes on beyond the domain, over the whole mesh. */
  readonly isFictitious?: boolean;
  /** The domain's shape has them in it. */
  readonly bodies?: readonly PlacedBody[];
  /** The domain before they were taken out of it. Absent for the whole mesh. */
  readonly container?: NamedShape;
  /** Named pieces of the boundary. Their shapes are the first creases of each cut, in this order. */
  readonly pieces?: readonly {
    readonly name: string;
    readonly of: string;
    readonly where: ShapeFormula;
    readonly path: KeyPath;
  }[];
  detailsAt?(t: number): CutDetails;
  readonly creasesMove?: boolean;
  readonly files?: ShapeFiles;
  /** On overlapping meshes: in place of the usual partition, for the data of some time. */
  divide?(geometry: Geometry, t: number): Partition;
}

export interface RegionCuts {
  /** Its inside is the region, and its boundary all of the region's. */
  readonly cut: Cut;
  /** The same, with only that boundary which is the domain's too. */
  readonly outline: Cut;
  /** In a fictitious domain, whose `cut` has the whole mesh inside: the cut of the domain itself. */
  readonly physical?: Cut;
}

export interface RegionInterface {
  /** The earlier region and the later one. */
  readonly between: readonly [number, number];
  /** Its inside and outside are those regions, and its boundary is where they meet. */
  readonly cut: Cut;
  /** Negative on the side of the earlier region. */
  readonly levelSet: Expr | Field;
  /** Given if its place is a prediction by some velocity: it truly lies `time`·(u − `velocity`) farther on. */
  readonly prediction?: { readonly velocity: Field; readonly time: number };
  /** Between two meshes: what the upper region hides of the `lower` one's cells. Its pieces lie in the earlier region's, as the boundary's do. */
  readonly overlap?: {
    readonly measure: Measure;
    readonly lower: number;
    /** Whether those cells come near a hole in the upper mesh, and so reach into its boundary layer. */
    readonly nearsHole: boolean;
    /** Where the upper region's rim meets the lower region. */
    readonly contacts: readonly Span[];
  };
}

export interface Partition {
  readonly whole: Cut;
  readonly regions: readonly RegionCuts[];
  readonly interfaces: readonly RegionInterface[];
  /** Cuts that hold every boundary between them: those of the first regions. */
  readonly cuts: readonly Cut[];
}

/** What a motion puts in place of a geometry's own shapes. */
export interface Displaced {
  readonly domain?: Shape;
  /** The level set of the first region. */
  readonly levelSet?: Field;
  /** The time of the data, if it is not that of the shapes. */
  readonly t?: number;
}

// No shape can have these names, which tell the domain's level sets from those of the regions.
const [ofDomain, ofRegions] = ["domain", "interface"];

const named = (shape: Shape, name: string): Shape => ({ kind: "union", shapes: [shape], name });

/** What the domain holds of one shape in a list, and of none before it. */
function regionShape(
  domain: Shape | undefined,
  shapes: readonly (Shape | undefined)[],
  index: number,
): Shape {
  const own = shapes.slice(0, index + 1).flatMap((shape, i): Shape[] => {
    if (!shape) return [];
    return [named(i < index ? { kind: "not", shape } : shape, ofRegions)];
  });
  return { kind: "intersect", shapes: [...(domain ? [named(domain, ofDomain)] : []), ...own] };
}

/** The shape of one region at some time, by the formulas. */
export function regionShapeAt(
  { domain, regions }: { domain?: ShapeFormula; regions: Geometry["regions"] },
  index: number,
  t: number,
): Shape {
  const shapes = regions.map(({ where }) => where?.at(t));
  return regionShape(domain?.at(t), shapes, index);
}

const uncut = cachedPerMesh((mesh) => cutMesh(mesh, undefined));

class EmptyDomainError extends CaseError {}

/** For a domain that may vanish in the course of a run, which is then no fault in the model. */
export function whileItLasts<Result>(t: number, cut: () => Result): Result {
  try {
    return cut();
  } catch (error) {
    if (t === 0 || !(error instanceof EmptyDomainError)) throw error;
    throw new GeometryError(
      `by t = ${t} the domain has vanished, or has left the mesh. The results so far are kept.`,
    );
  }
}

function cutDomain(
  { mesh, options, domain }: Geometry,
  shape: Shape | undefined,
  t: number,
  details?: CutDetails,
): Cut {
  const path = domain?.path ?? [];
  const cut = blaming(path, [GeometryError], () => cutMesh(mesh, shape, options, details));
  if (cut.activeCells.indices.length > 0) return cut;
  const point = cellCentroid(mesh, mesh.cellCount >> 1);
  const { method = "curved" } = options;
  const missed =
    method === "curved" ? "" : ` at any vertex (the ${method} method sees no other points)`;
  throw new EmptyDomainError(
    path,
    `the domain is empty${atTime(t)}: it lies where the level set is negative, which is nowhere on the mesh${missed}; it is positive at ${formatPoint(point)}, for one`,
  );
}

/** An interface there would take the place of the boundary condition. */
const alongMeshBoundary =
  "part of the interface runs along the mesh's boundary: let the shape reach beyond it";

/** Two regions that fill the mesh are the two sides of one cut. */
function twoSides(cut: Cut, levelSet: Expr | Field, path: KeyPath): Partition {
  const claimed = cellsOf(cut.onBoundaryFacets(outerFacets(cut.mesh), "outside"));
  if (difference(claimed, cellsOf(cut.outside)).indices.length > 0)
    throw new CaseError(path, alongMeshBoundary);
  const none = emptyMeasure(cut.mesh, "surface");
  return {
    whole: cut.mesh.deformation ? cutMesh(cut.mesh, undefined) : uncut(cut.mesh),
    regions: [cut, complement(cut)].map((side) => ({
      cut: side,
      outline: withBoundary(side, () => none),
    })),
    interfaces: [{ between: [0, 1], cut, levelSet }],
    cuts: [cut],
  };
}

/**
 * For each point of a region's boundary, the region beyond it, or −1. Names cannot tell, since the
 * shapes of two regions may share a face. A straight cut may pass a little within the true shape.
 */
function regionsBeyond(
  { mesh, pieces }: Measure,
  own: number,
  probes: readonly Probe[],
): Int32Array {
  const { dim } = mesh;
  const [point, beyond] = [new Float64Array(dim), new Float64Array(dim)];
  const regions = new Int32Array(pieces.weights.length);
  pieces.entities.forEach((cell, piece) => {
    const h = cellSize(mesh, cell);
    for (let q = pieces.offsets[piece]; q < pieces.offsets[piece + 1]; q++) {
      toPhysical(mesh, cell, pieces.points.subarray(q * dim), point);
      regions[q] = own;
      for (let step = 1e-8 * h; regions[q] >= own && step < 2 * h; step *= 4) {
        for (let i = 0; i < dim; i++) beyond[i] = point[i] + step * pieces.normals[q * dim + i];
        regions[q] = probes.findIndex((probe) => probe.evaluate(beyond) < 0);
        if (regions[q] > own) break;
      }
    }
  });
  return regions;
}

/** Two formulas for one face leave crumbs of round-off between them, on which no field is determined. */
function withoutCrumbs(cut: Cut): Cut {
  const { mesh, boundary, inside, cutCells } = cut;
  const normals = axesOf(mesh.dim).map((axis) =>
    integrateByCell(planar(boundary), `n.${axis}/h^${mesh.dim - 1}`),
  );
  const volumes = integrateByCell(
    { ...planar(inside), whole: new Int32Array(0) },
    `1/h^${mesh.dim}`,
  );
  const isCrumb = (cell: number): boolean =>
    volumes[cell] < 1e-12 && normals.every((sums) => Math.abs(sums[cell]) < 1e-12);
  return withoutCutCells(cut, cellSetOf(mesh, cutCells.indices.filter(isCrumb)));
}

/** The straight cuts of two such formulas differ by far more, and leave a skin that the curved cut lacks. */
function checkNoSkin(straight: Cut, name: string): void {
  const { activeCells } = withoutCrumbs(cutMesh(straight.mesh, straight.shape, { order: 2 }));
  const skin = difference(straight.activeCells, growCells(activeCells, 1));
  if (skin.indices.length === 0) return;
  throw new ModelError(
    "regions",
    `two shapes share a face near ${pointIn(skin)} but spell it differently, so their straight cuts leave ${name} a skin: write the face the same way in both, or use curved geometry`,
  );
}

function checkCovering(whole: Cut, regions: readonly RegionCuts[]): void {
  const sides = boundaryFacets(whole.mesh);
  const lacks = (measureOf: (cut: Cut) => Measure): boolean =>
    regions.reduce((sum, { outline }) => sum + totalWeight(measureOf(outline)), 0) <
    (1 - 1e-4) * totalWeight(measureOf(whole));
  if (lacks((cut) => cut.inside))
    throw new ModelError(
      "regions",
      'they leave out some of the domain: add a region without "where", which is the rest',
    );
  if (lacks((cut) => cut.onBoundaryFacets(sides)))
    throw new ModelError("regions", alongMeshBoundary);
  if (lacks((cut) => cut.boundary))
    throw new ModelError(
      "regions",
      "part of an interface runs along the domain's boundary: let the shape reach beyond it",
    );
}

/** One cut for each region. An interface is taken from the later of its two. */
export function manyRegions(
  { mesh, options, regions: given }: Geometry,
  whole: Cut,
  shapes: readonly (Shape | undefined)[],
  levelSets: readonly (Expr | Field)[],
  isStart: boolean,
  details?: CutDetails,
): Partition {
  if (options.method === "isoparametric") {
    const reason =
      "isoparametric maps the mesh to one level set, so it works only for two regions that fill the mesh";
    throw new ModelError("geometry", `${reason}: use curved or linear`);
  }
  const cuts = given.map(({ where }, i) =>
    blaming(where?.path ?? [], [GeometryError], () =>
      withoutCrumbs(cutMesh(mesh, regionShape(whole.shape, shapes, i), options, details)),
    ),
  );
  if (isStart && options.method === "linear")
    cuts.forEach((cut, i) => checkNoSkin(cut, given[i].name));
  const probes = shapes.map((shape) => probeOf(shape, mesh));
  const interfaces = cuts.flatMap((later, b) =>
    cuts.slice(0, b).map((earlier, a): RegionInterface => {
      const facing = (boundary: Measure): Measure => {
        const beyond = cuts.length > 2 && regionsBeyond(boundary, b, probes);
        return reversed(beyond ? pointsWhere(boundary, (q) => beyond[q] === a) : boundary);
      };
      const isNear =
        intersection(earlier.cutCells, growCells(later.cutCells, 1)).indices.length > 0;
      const meeting = withBoundary(later, isNear ? facing : () => emptyMeasure(mesh, "surface"), [
        ofDomain,
      ]);
      const cut = viewOf(meeting, {
        inside: () => earlier.inside,
        outside: () => later.inside,
        cutCells: () => cellsOf(meeting.boundary),
        onBoundaryFacets: () => (facets, side) =>
          (side === "outside" ? later : earlier).onBoundaryFacets(facets),
      });
      return { between: [a, b], cut, levelSet: levelSets[a] };
    }),
  );
  // An interface on facets lies in the later region's cells, and the earlier one's fields must too.
  const regions = cuts.map((own, i) => {
    const meeting = interfaces.filter(({ between }) => between[0] === i);
    const cut = meeting.reduce((grown, each) => withCutCells(grown, each.cut.cutCells), own);
    return { cut, outline: withBoundary(cut, (boundary) => boundary, [ofRegions]) };
  });
  checkCovering(whole, regions);
  return { whole, regions, interfaces, cuts: regions.map(({ cut }) => cut) };
}

export function partitionOf(geometry: Geometry, t: number, displaced: Displaced = {}): Partition {
  if (geometry.divide) return geometry.divide(geometry, displaced.t ?? t);
  const { mesh, options, regions, isFictitious } = geometry;
  const domain = displaced.domain ?? geometry.domain?.at(t);
  const details = geometry.detailsAt?.(displaced.t ?? t);
  const shapes = regions.map(({ where }) => where?.at(t));
  const levelSets: (Expr | Field)[] = regions.map(({ where }) => where?.levelSet ?? zero);
  if (displaced.levelSet)
    [shapes[0], levelSets[0]] = [shapeOfField(displaced.levelSet), displaced.levelSet];
  if (!domain && regions.length === 2 && !shapes[1]) {
    const path = regions[0].where?.path ?? [];
    const cut = blaming(path, [GeometryError], () => cutMesh(mesh, shapes[0], options, details));
    return twoSides(cut, levelSets[0], path);
  }
  const cut = cutDomain(geometry, domain, t, details);
  if (shapes[0])
    return manyRegions(geometry, cut, shapes, levelSets, t === 0 && !displaced.levelSet, details);
  const whole = isFictitious ? withBothSides(cut) : cut;
  const region = { cut: whole, outline: whole, physical: isFictitious ? cut : undefined };
  return { whole, regions: [region], interfaces: [], cuts: [cut] };
}
