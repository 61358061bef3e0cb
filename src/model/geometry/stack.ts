// Regions on overlapping meshes. Each mesh is cut by the shapes and by the meshes above it, and the
// regions of different meshes meet at its rims.
import { cellsOf } from "../../fem/coverage.js";
import { integrateByCell } from "../../fem/integrate.js";
import { lazy } from "../../formula/cache.js";
import { zero } from "../../formula/expression.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import type { Cut, CutDetails } from "../../geometry/cut.js";
import { diagnose } from "../../geometry/diagnosis/diagnose.js";
import { GeometryError } from "../../geometry/errors.js";
import { emptyMeasure, isEmptyMeasure, planar, totalWeight } from "../../geometry/measure.js";
import { probeOf } from "../../geometry/probe.js";
import type { Shape } from "../../geometry/shape.js";
import { cutInStack, unitedCuts, visibleShapes } from "../../geometry/stack/layer-cuts.js";
import {
  contactMeasure,
  dividedAt,
  overlapsOf,
  pointOn,
  wallMeasure,
} from "../../geometry/stack/measures.js";
import { viewOf, withBoundary, withCutCells, withoutCutCells } from "../../geometry/views.js";
import { meets, meshBounds } from "../../mesh/bounds.js";
import type { Layer, Span, Stack } from "../../mesh/mesh.js";
import { cellSetOf, cellsWhere, difference, facetSetOf } from "../../mesh/sets.js";
import { blaming, CaseError } from "../errors.js";
import { groupBy } from "../records.js";
import { pointIn } from "./connected-parts.js";
import {
  type Geometry,
  manyRegions,
  type Partition,
  type RegionCuts,
  type RegionInterface,
} from "./partition.js";

/** Names the rims of other meshes in a mesh's cut. */
const ofStack = "the other meshes";

const allOf = (...shapes: (Shape | undefined)[]): Shape => ({
  kind: "intersect",
  shapes: shapes.filter((shape) => shape !== undefined),
});

/** The layer of each region. One that has a shape lies on the first mesh after it that it meets. */
function layersOf({ regions, domain, mesh }: Geometry, visible: readonly Shape[]): number[] {
  const { layers } = mesh.stack as Stack;
  let next = 0;
  return regions.map(({ name, where }, i) => {
    if (!where) return next++;
    if (next === layers.length - 1) return next;
    const earlier = regions.slice(0, i).flatMap((each) => each.where?.at(0) ?? []);
    const own = allOf(domain?.at(0), where.at(0), {
      kind: "not",
      shape: { kind: "union", shapes: earlier },
    });
    const [first, second] = layers.flatMap(({ mesh }, layer) => {
      if (layer < next) return [];
      const cut = cutMesh(mesh, allOf(own, visible[layer]), { order: 1 });
      const [area, bounds] = [totalWeight(cut.inside), meshBounds(mesh)];
      return area > 1e-10 * (bounds[2] - bounds[0]) ** 2 ? [{ layer, cut }] : [];
    });
    if (!second) return first?.layer ?? next;
    const carrier = regions.filter((region) => !region.where)[first.layer].name;
    throw new CaseError(
      where.path,
      `${name} lies on the mesh of ${carrier}, but reaches beyond it near ${pointIn(second.cut.activeCells)}: enlarge that mesh, or list ${name} after it`,
    );
  });
}

/** The regions of one mesh, in its own numbering. */
function cutLayer(
  geometry: Geometry,
  { mesh, firstFacet }: Layer,
  visible: Shape,
  regions: Geometry["regions"],
  { creases, through }: CutDetails,
): Partition {
  const { domain, options } = geometry;
  const own = through?.indices.map((facet) => facet - firstFacet) ?? new Int32Array(0);
  const listed = own.filter((facet) => facet >= 0 && facet < mesh.facetCount);
  const details = { creases, through: facetSetOf(mesh, listed) };
  const shape = allOf(domain?.at(0), { ...visible, name: ofStack });
  const whole = blaming(domain?.path ?? [], [GeometryError], () =>
    cutMesh(mesh, shape, options, details),
  );
  if (!regions[0]?.where)
    return { whole, regions: [{ cut: whole, outline: whole }], interfaces: [], cuts: [whole] };
  const shapes = regions.map(({ where }) => where?.at(0));
  const levelSets = regions.map(({ where }) => where?.levelSet ?? zero);
  return manyRegions({ ...geometry, mesh, regions }, whole, shapes, levelSets, true, details);
}

/** The contacts and walls that lie in the domain, each with the regions on its two sides. */
function spansIn(
  { mesh, domain, regions }: Geometry,
  layerOf: readonly number[],
  { creases = [], through }: CutDetails,
): (Span & { regions: number[] })[] {
  const { layers, contacts, walls, tolerance } = mesh.stack as Stack;
  const background = layers[layers.length - 1].mesh;
  const probe = (shape?: Shape): ReturnType<typeof probeOf> => probeOf(shape, background);
  const [within, shapes] = [probe(domain?.at(0)), regions.map(({ where }) => probe(where?.at(0)))];
  const levelSets = [within, ...shapes, ...creases.map(probe)].flatMap(({ leaves }) => leaves);
  function regionBeside(span: Span, side: number, cell: number): number {
    const layer = layers.findIndex(({ firstCell }) => cell >= firstCell);
    const point = Float64Array.from(
      pointOn(span, 0.43),
      (x, axis) => x + side * tolerance * span.normal[axis],
    );
    if (domain && !(within.evaluate(point) < 0)) return -1;
    return regions.findIndex(
      ({ where }, i) => layerOf[i] === layer && (!where || shapes[i].evaluate(point) < 0),
    );
  }
  return [...contacts, ...walls]
    .flatMap((span) => dividedAt(span, levelSets, tolerance))
    .map((span) => {
      const own = regionBeside(span, -1, span.cell);
      if (span.partner >= 0)
        return { ...span, regions: [own, regionBeside(span, 1, span.partner)] };
      // A face of the domain that lies on a side without a condition belongs to the cut.
      const isFace = !through?.mask[span.facet] && regionBeside(span, 1, span.cell) < 0;
      return { ...span, regions: [isFace ? -1 : own] };
    })
    .filter(({ regions }) => !regions.includes(-1));
}

/** With the cells that some terms lie in, and without those of which rims that coincide leave only round-off. */
function withCellsFor(cut: Cut, needed: readonly number[], tolerance: number): Cut {
  const cells = cellSetOf(cut.mesh, needed);
  const widths = integrateByCell({ ...planar(cut.inside), whole: new Int32Array(0) }, "1/h");
  const crumbs = cellsWhere(cut.cutCells, (cell) => widths[cell] < 64 * tolerance);
  return withCutCells(withoutCutCells(cut, difference(crumbs, cells)), cells);
}

const turned = (span: Span): Span => ({
  ...span,
  cell: span.partner,
  partner: span.cell,
  normal: span.normal.map((each) => -each),
});

/** The shapes are those at t = 0, and the data those at the given time. */
export function stackPartition(geometry: Geometry, t: number): Partition {
  const { mesh, domain, options } = geometry;
  const stack = mesh.stack as Stack;
  const { layers, tolerance } = stack;
  const [{ order = 6 }, details, visible] = [
    options,
    geometry.detailsAt?.(t) ?? {},
    visibleShapes(stack),
  ];
  const layerOf = layersOf(geometry, visible);
  const spans = spansIn(geometry, layerOf, details);
  const byRegions = groupBy(spans, ({ regions }) => `${regions}`);
  const regions: RegionCuts[] = [];
  const interfaces: RegionInterface[] = [];
  layers.forEach((layer, index) => {
    const own = [...layerOf.keys()].filter((i) => layerOf[i] === index);
    const given = own.map((i) => geometry.regions[i]);
    const local = cutLayer(geometry, layer, visible[index], given, details);
    const lifted = (cut: Cut, region: number): Cut =>
      cutInStack(mesh, layer, cut, ({ mask }) => {
        const walls = byRegions.get(`${region}`)?.filter(({ facet }) => mask[facet]);
        return wallMeasure(mesh, walls ?? [], order);
      });
    const within = local.interfaces.map((each) => {
      const between = [own[each.between[0]], own[each.between[1]]] as const;
      return { ...each, between, cut: lifted(each.cut, between[0]) };
    });
    interfaces.push(...within);
    own.forEach((region, i) => {
      const bare = withBoundary(local.regions[i].outline, (boundary) => boundary, [ofStack]);
      const outline = lifted(bare, region);
      const cuts = [
        outline,
        ...within.flatMap(({ between, cut }) => (between.includes(region) ? [cut] : [])),
      ];
      const needed = [
        ...cuts.flatMap(({ boundary }) => [...cellsOf(boundary).indices]),
        ...spans.flatMap(({ regions: [a, b], cell, partner }) =>
          a === region ? [cell] : b === region ? [partner] : [],
        ),
      ];
      const cut = withCellsFor(lifted(local.regions[i].cut, region), needed, tolerance);
      // The rims of other meshes may come as close as they like, so only the shapes are searched.
      const shape = allOf(domain?.at(0), given[i].where?.at(0));
      const found = (): string[] =>
        domain || given[i].where
          ? diagnose(viewOf(bare, { shape: () => shape }), { searched: bare.activeCells })
          : [];
      regions[region] = {
        cut: viewOf(cut, { warnings: () => [...cut.warnings, ...found()] }),
        outline: viewOf(cut, {
          boundary: () => outline.boundary,
          boundaryPart: () => outline.boundaryPart,
          faces: () => outline.faces,
        }),
      };
    });
  });

  const finders = regions.map(({ cut }, i) =>
    lazy(() => overlapsOf(cut, layers[layerOf[i]], order)),
  );
  const none = emptyMeasure(mesh, "surface");
  regions.forEach(({ cut: later }, b) =>
    regions.slice(0, b).forEach(({ cut: earlier }, a) => {
      const [first, second] = [a, b].map((i) => meshBounds(layers[layerOf[i]].mesh));
      const isTurned = layerOf[a] > layerOf[b];
      const [upper, lower] = isTurned ? [b, a] : [a, b];
      const contacts: Span[] = byRegions.get(`${upper},${lower}`) ?? [];
      if (layerOf[a] === layerOf[b] || (contacts.length === 0 && !meets(first, second))) return;
      const boundary = contactMeasure(mesh, isTurned ? contacts.map(turned) : contacts, order);
      const overlap = finders[upper]()(regions[lower].cut.cutCells.indices, isTurned);
      if (isEmptyMeasure(boundary) && isEmptyMeasure(overlap)) return;
      const cut = viewOf(earlier, {
        outside: () => later.inside,
        boundary: () => boundary,
        boundaryPart: () => (name) => (name === undefined ? boundary : none),
        faces: () => [],
        cutCells: () => cellsOf(boundary),
      });
      interfaces.push({
        between: [a, b],
        cut,
        levelSet: zero,
        overlap: { measure: overlap, lower },
      });
    }),
  );
  const outlines = regions.map(({ outline }) => outline);
  const whole = unitedCuts(outlines, domain?.at(0));
  if (whole.activeCells.indices.length === 0)
    throw new CaseError(
      domain?.path ?? [],
      "the domain is empty: it lies where the level set is negative, which is nowhere on the meshes",
    );
  return { whole, regions, interfaces, cuts: regions.map(({ cut }) => cut) };
}
