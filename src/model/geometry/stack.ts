// Regions on overlapping meshes. Each mesh is cut by the shapes and by the meshes above it, and the
// regions of different meshes meet at its rims.
import { cellsOf } from "../../fem/coverage.js";
import { integrateByCell } from "../../fem/integrate.js";
import { zero } from "../../formula/expression.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import type { Cut, CutDetails } from "../../geometry/cut.js";
import { diagnose } from "../../geometry/diagnosis/diagnose.js";
import { GeometryError } from "../../geometry/errors.js";
import { emptyMeasure, isEmptyMeasure, planar } from "../../geometry/measure.js";
import type { Shape } from "../../geometry/shape.js";
import { bridgeOver, nearsHole } from "../../geometry/stack/coarse-cells.js";
import { cutInStack, unitedCuts, visibleShapes } from "../../geometry/stack/layer-cuts.js";
import { contactMeasure, overlapsOf, wallMeasure } from "../../geometry/stack/measures.js";
import { viewOf, withBoundary, withCutCells, withoutCutCells } from "../../geometry/views.js";
import { meets, meshBounds } from "../../mesh/bounds.js";
import { formatPoint } from "../../mesh/errors.js";
import type { Layer, Span, Stack } from "../../mesh/mesh.js";
import { cellSetOf, cellsWhere, difference, facetSetOf } from "../../mesh/sets.js";
import { blaming, CaseError } from "../errors.js";
import { groupBy } from "../records.js";
import {
  type Geometry,
  manyRegions,
  type Partition,
  type RegionCuts,
  type RegionInterface,
} from "./partition.js";
import { allOf, layersOf, type RegionSpan, spansIn } from "./stack-regions.js";

/** Names the rims of other meshes in a mesh's cut. */
const ofStack = "the other meshes";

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

/** With the cells that some terms lie in, and without those of which rims that coincide leave only round-off. */
function withCellsFor(cut: Cut, needed: readonly number[], tolerance: number): Cut {
  const cells = cellSetOf(cut.mesh, needed);
  const widths = integrateByCell({ ...planar(cut.inside), whole: new Int32Array(0) }, "1/h");
  const crumbs = cellsWhere(cut.cutCells, (cell) => widths[cell] < 64 * tolerance);
  const kept = withoutCutCells(cut, difference(crumbs, cells));
  return needed.every((cell) => cut.activeCells.mask[cell]) ? kept : withCutCells(kept, cells);
}

const turned = (span: Span): Span => ({
  ...span,
  cell: span.partner,
  partner: span.cell,
  normal: span.normal.map((each) => -each),
});

/** Regions by their numbers, and the interfaces between them. */
interface Division {
  readonly regions: RegionCuts[];
  readonly interfaces: RegionInterface[];
}

interface Layout {
  readonly geometry: Geometry;
  readonly stack: Stack;
  /** The layer of each region. */
  readonly layerOf: readonly number[];
  /** By their regions, joined by a comma. */
  readonly spans: ReadonlyMap<string, readonly RegionSpan[]>;
}

/** Adds the regions of one mesh, whose own partition is given. */
function addLayer(layout: Layout, index: number, local: Partition, division: Division): void {
  const { geometry, stack, layerOf, spans } = layout;
  const { mesh, domain, options } = geometry;
  const own = [...layerOf.keys()].filter((i) => layerOf[i] === index);
  const lifted = (cut: Cut, region: number): Cut =>
    cutInStack(mesh, stack.layers[index], cut, ({ mask }) => {
      const walls = spans.get(`${region}`)?.filter(({ facet }) => mask[facet]);
      return wallMeasure(mesh, walls ?? [], options.order ?? 6);
    });
  const within = local.interfaces.map((each) => {
    const between = [own[each.between[0]], own[each.between[1]]] as const;
    return { ...each, between, cut: lifted(each.cut, between[0]) };
  });
  division.interfaces.push(...within);
  own.forEach((region, i) => {
    const { name, where } = geometry.regions[region];
    const bare = withBoundary(local.regions[i].outline, (boundary) => boundary, [ofStack]);
    const outline = lifted(bare, region);
    const meeting = within.filter(({ between }) => between.includes(region)).map(({ cut }) => cut);
    const touching = [...spans.values()].filter(([{ regions }]) => regions.includes(region));
    const needed = [
      ...[outline, ...meeting].flatMap(({ boundary }) => [...cellsOf(boundary).indices]),
      ...touching.flat().map((span) => (span.regions[0] === region ? span.cell : span.partner)),
    ];
    const cut = withCellsFor(lifted(local.regions[i].cut, region), needed, stack.tolerance);
    // The rims of other meshes may come as close as they like, so only the shapes are searched.
    const shaped = viewOf(bare, { shape: () => allOf(domain?.at(0), where?.at(0)) });
    const warnings = (): string[] => [
      ...cut.warnings,
      ...(domain || where ? diagnose(shaped, { searched: bare.activeCells }) : []),
      ...touching.flatMap((contacts) => {
        const [upper, lower] = contacts[0].regions;
        const hasHole = stack.layers[layerOf[upper]].holes.length > 0;
        const point = lower === region && hasHole && bridgeOver(mesh, contacts);
        return point ? [bridged(name, geometry.regions[upper].name, point)] : [];
      }),
    ];
    division.regions[region] = {
      cut: viewOf(cut, { warnings }),
      outline: viewOf(cut, {
        boundary: () => outline.boundary,
        boundaryPart: () => outline.boundaryPart,
        faces: () => outline.faces,
      }),
    };
  });
}

const bridged = (lower: string, upper: string, point: readonly number[]): string =>
  `Near ${formatPoint(point)} the cells of ${lower} reach across all of the mesh of ${upper}, so the two sides of its body share degrees of freedom. Refine ${lower} there, or widen that mesh.`;

/** Those between regions on different meshes, where they touch or overlap. */
function interfacesAcross(layout: Layout, regions: readonly RegionCuts[]): RegionInterface[] {
  const { geometry, stack, layerOf, spans } = layout;
  const [{ mesh }, { order = 6 }] = [geometry, geometry.options];
  const layers = layerOf.map((layer) => stack.layers[layer]);
  // Overlaps hold products of two fields and no data, so a lower degree serves.
  const finders = regions.map(({ cut }, i) => overlapsOf(cut, layers[i], Math.max(2, order - 2)));
  const none = emptyMeasure(mesh, "surface");
  return regions.flatMap(({ cut: later }, b) =>
    regions.slice(0, b).flatMap(({ cut: earlier }, a): RegionInterface[] => {
      const isTurned = layerOf[a] > layerOf[b];
      const [upper, lower] = isTurned ? [b, a] : [a, b];
      const contacts = spans.get(`${upper},${lower}`) ?? [];
      const areNear = meets(meshBounds(layers[a].mesh), meshBounds(layers[b].mesh));
      if (layers[a] === layers[b] || (contacts.length === 0 && !areNear)) return [];
      const boundary = contactMeasure(mesh, isTurned ? contacts.map(turned) : contacts, order);
      const measure = finders[upper](regions[lower].cut.cutCells.indices, isTurned);
      if (isEmptyMeasure(boundary) && isEmptyMeasure(measure)) return [];
      const cut = viewOf(earlier, {
        outside: () => later.inside,
        boundary: () => boundary,
        boundaryPart: () => (name) => (name === undefined ? boundary : none),
        faces: () => [],
        cutCells: () => cellsOf(boundary),
      });
      const overlap = {
        measure,
        lower,
        contacts,
        nearsHole: nearsHole(mesh, contacts, layers[upper]),
      };
      return [{ between: [a, b], cut, levelSet: zero, overlap }];
    }),
  );
}

/** The shapes are those at t = 0, and the data those at the given time. */
export function stackPartition(geometry: Geometry, t: number): Partition {
  const { mesh, domain } = geometry;
  const stack = mesh.stack as Stack;
  const [details, visible] = [geometry.detailsAt?.(t) ?? {}, visibleShapes(stack)];
  const layerOf = layersOf(geometry, visible);
  const spans = groupBy(spansIn(geometry, layerOf, details), ({ regions }) => `${regions}`);
  const layout = { geometry, stack, layerOf, spans };
  const { regions, interfaces }: Division = { regions: [], interfaces: [] };
  stack.layers.forEach((layer, index) => {
    const own = geometry.regions.filter((_, i) => layerOf[i] === index);
    const local = cutLayer(geometry, layer, visible[index], own, details);
    addLayer(layout, index, local, { regions, interfaces });
  });
  interfaces.push(...interfacesAcross(layout, regions));
  const outlines = regions.map(({ outline }) => outline);
  const whole = unitedCuts(outlines, domain?.at(0));
  if (whole.activeCells.indices.length === 0)
    throw new CaseError(
      domain?.path ?? [],
      "the domain is empty: it lies where the level set is negative, which is nowhere on the meshes",
    );
  return { whole, regions, interfaces, cuts: regions.map(({ cut }) => cut) };
}
