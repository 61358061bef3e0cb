// What `over` may name in a term or an output.
import { readTerm, termOf } from "../fem/integrand.js";
import { pointMeasure } from "../fem/point-measure.js";
import { negate, substitute } from "../formula/algebra.js";
import { lazy } from "../formula/cache.js";
import type { Expr } from "../formula/expression.js";
import { normalPartOf } from "../formula/normal.js";
import { suggestion } from "../formula/suggest.js";
import { mapEntries } from "../formula/tensor.js";
import type { Cut } from "../geometry/cut.js";
import {
  cellMeasure,
  emptyMeasure,
  facetMeasure,
  type Measure,
  patchMeasure,
} from "../geometry/measure.js";
import { boundaryOn, reversed } from "../geometry/restrict.js";
import { outerFacets } from "../mesh/axis.js";
import { cellCentroid } from "../mesh/cell-map.js";
import type { Mesh } from "../mesh/mesh.js";
import { cellSetOf, difference, facetsBetween, type FacetSet } from "../mesh/sets.js";
import type { Extension } from "../methods/extension/extension.js";
import {
  hasOutline,
  inPiece,
  interfaceParts,
  meshSides,
  outlineParts,
  seamHint,
} from "./conditions/boundary.js";
import type { ImpliedFlux } from "./conditions/flux.js";
import { CaseError, type Given } from "./errors.js";
import { type Domain, subdomainOf } from "./geometry/domain.js";
import type { Material } from "./material.js";

/** Somewhere to integrate, throughout which the fields' names keep one meaning. */
export interface IntegrationDomain {
  readonly kind: Measure["kind"];
  /** One region, or two at an interface with the normal out of the first, or none at the global point. */
  readonly regions: readonly number[];
  /** On whole cells and facets, `isExtended` chooses those that later steps read. */
  on(domain: Domain, isExtended?: boolean): Measure;
  /** Given on whole cells and facets: the same for a field that all regions share. */
  readonly ofWhole?: IntegrationDomain;
  /** Whether those cells or facets count only as far as they lie in the domain. */
  readonly isClipped?: boolean;
  /** On a boundary: its share of all implied fluxes. */
  fluxesAmong?(all: readonly ImpliedFlux[], domain: Domain): ImpliedFlux[];
}

export type Over = string | readonly string[];

const onCells: Record<string, [Measure["kind"], (extension: Extension, cut: Cut) => Measure]> = {
  activeCells: ["volume", ({ cells }) => cellMeasure(cells)],
  activeFacets: ["facet", ({ cells }) => facetMeasure(facetsBetween(cells, cells))],
  domainFacets: ["facet", ({ cells }, cut) => cut.onInteriorFacets(facetsBetween(cells, cells))],
  ghostFacets: ["facet", ({ facets }) => facetMeasure(facets)],
  ghostPatches: ["patch", ({ facets }) => patchMeasure(facets)],
};

/** The names that no region can have. */
export const reservedOvers = [
  ...Object.keys(onCells),
  "domain",
  "cut",
  "box",
  "interface",
  "global",
  "overlap",
];

export function overCells(name: string, region: number): IntegrationDomain {
  const [kind, measureOf] = onCells[name];
  const of = (own?: number): IntegrationDomain => ({
    kind,
    regions: [region],
    on(domain, isExtended) {
      const { current, extended, cut, physical = cut } = subdomainOf(domain, own);
      return measureOf(isExtended ? extended : current, physical);
    },
  });
  return { ...of(region), ofWhole: of(), isClipped: name === "domainFacets" };
}

export const overRegion = (region: number): IntegrationDomain => ({
  kind: "volume",
  regions: [region],
  on: ({ regions }) => regions[region].cut.inside,
});

/** One point of weight 1, for global unknowns. */
export function overGlobal(mesh: Mesh): IntegrationDomain {
  const point = lazy(
    () => pointMeasure(cellSetOf(mesh, [0]), [...cellCentroid(mesh, 0)]) as Measure,
  );
  return { kind: "volume", regions: [], on: point };
}

const overSide = (facets: FacetSet, region: number): IntegrationDomain => ({
  kind: "surface",
  regions: [region],
  on: ({ regions }) => regions[region].outline.onBoundaryFacets(facets),
  fluxesAmong: (fluxes) =>
    fluxes
      .filter(({ isOnMesh, regions }) => isOnMesh && regions[0] === region)
      .map((flux) => ({ ...flux, measure: boundaryOn(flux.measure, facets) })),
});

const overCut = (
  name: string,
  regions: readonly number[],
  cutOf: (domain: Domain) => Cut,
): IntegrationDomain => ({
  kind: "surface",
  regions,
  on: (domain) =>
    name === "cut" || name === "interface"
      ? cutOf(domain).boundary
      : cutOf(domain).boundaryPart(name),
  fluxesAmong: (fluxes) =>
    fluxes.filter((flux) => flux.names.includes(name) && `${flux.regions}` === `${regions}`),
});

/** Between regions whose meshes do not meet. */
const nowhere = (
  mesh: Mesh,
  kind: Measure["kind"],
  regions: readonly number[],
): IntegrationDomain => ({
  kind,
  regions,
  on: () => emptyMeasure(mesh, kind),
  fluxesAmong: kind === "surface" ? () => [] : undefined,
});

const overPiece = (over: IntegrationDomain, piece: number): IntegrationDomain => ({
  ...over,
  on: (domain) => inPiece(over.on(domain), domain.regions[0].cut, piece),
  fluxesAmong: (all, domain) =>
    (over.fluxesAmong?.(all, domain) ?? []).map((flux) => ({
      ...flux,
      measure: inPiece(flux.measure, domain.regions[0].cut, piece),
    })),
});

/** Refuses a piece of something that is no boundary. */
export function checkPieces(materials: readonly Material[]): void {
  if (materials[0].geometry.pieces?.length) namedDomains(materials, false);
}

/** Every name, and where it leads. `hasCells` adds those on whole cells and on facets. */
function namedDomains(
  materials: readonly Material[],
  hasCells: boolean,
): Map<string, IntegrationDomain[]> {
  const [setup] = materials;
  const { geometry, start, mesh } = setup;
  const inEach = (of: (region: number) => IntegrationDomain): IntegrationDomain[] =>
    materials.map(({ index }) => of(index));
  const all = new Map(
    Object.keys(hasCells ? onCells : {}).map((name) => [name, inEach((i) => overCells(name, i))]),
  );

  all.set("global", [overGlobal(mesh)]).set("domain", inEach(overRegion));
  for (const side of geometry.isFictitious ? (["inside", "outside"] as const) : []) {
    const over = [{ ...overRegion(0), on: ({ cuts }: Domain) => cuts[0][side] }];
    all.set(side, over).set("domain", all.get("inside") ?? over);
  }

  // A name that the model gives takes the place of a built-in one.
  const sides = meshSides(setup);
  const listed = setup.boundary.flatMap(
    ({ names, facets }) => (!names.includes("box") && facets) || [],
  );
  sides.set("box", listed.reduce(difference, outerFacets(mesh)));
  for (const [name, facets] of sides)
    all.set(
      name,
      inEach((i) => overSide(facets, i)),
    );
  const onOutline = hasOutline(geometry) ? ["cut", ...outlineParts(setup).keys()] : [];
  for (const name of onOutline)
    all.set(
      name,
      inEach((i) => overCut(name, [i], ({ regions }) => regions[i].outline)),
    );
  const onInterfaces =
    start.interfaces.length > 0 ? ["interface", ...interfaceParts(setup).keys()] : [];
  for (const name of onInterfaces) {
    const each = start.interfaces.map(({ between }, i) =>
      overCut(name, between, ({ interfaces }) => interfaces[i].cut),
    );
    all.set(name, each);
  }
  if (mesh.stack && hasCells) {
    const overlaps = start.interfaces.flatMap(({ between, overlap }, i): IntegrationDomain[] => {
      const on = ({ interfaces }: Domain): Measure => interfaces[i].overlap?.measure as Measure;
      return overlap ? [{ kind: "volume", regions: between, on }] : [];
    });
    all.set("overlap", overlaps.length > 0 ? overlaps : [nowhere(mesh, "volume", [0, 1])]);
  }
  if (mesh.stack && !all.has("interface")) all.set("interface", [nowhere(mesh, "surface", [0, 1])]);
  geometry.pieces?.forEach(({ name, of, path }, piece) => {
    const whole = all.get(of)?.filter(({ kind }) => kind === "surface");
    if (!whole?.length || geometry.pieces?.some((other) => other.name === of)) {
      const valid = [...all].filter(([, [{ kind }]]) => kind === "surface").map(([each]) => each);
      throw new CaseError(
        [...path, "of"],
        `no side or cut boundary is named "${of}": ${seamHint(mesh, of) ?? suggestion(of, valid)}`,
      );
    }
    all.set(
      name,
      whole.map((over) => overPiece(over, piece)),
    );
  });
  for (const { name, index } of materials)
    if (name !== "domain") all.set(name, [overRegion(index)]);
  return all;
}

/** The names of the sides, the cut boundaries and the interfaces, and of their parts. */
export const surfaceNames = (materials: readonly Material[]): string[] =>
  [...namedDomains(materials, false)].flatMap(([name, [{ kind }]]) =>
    kind === "surface" ? name : [],
  );

/** The same interface, seen from its other side. */
const turned = (over: IntegrationDomain): IntegrationDomain => ({
  kind: over.kind,
  regions: over.regions.toReversed(),
  on: (domain) => reversed(over.on(domain)),
  fluxesAmong: (all, domain) =>
    (over.fluxesAmong?.(all, domain) ?? []).map((flux) => {
      const normalsIn = (leaf: Expr): number =>
        leaf.op === "jet"
          ? leaf.jet.derivative.split("n").length - 1
          : Number(normalPartOf(leaf) !== undefined);
      const opposite = (leaf: Expr): Expr => (normalsIn(leaf) % 2 === 1 ? negate(leaf) : leaf);
      const value = mapEntries(readTerm(flux).integrand, (entry) =>
        negate(substitute([entry], opposite)[0]),
      );
      return { ...flux, ...termOf(reversed(flux.measure), value, flux.bindings) };
    }),
});

const known = new WeakMap<readonly Material[], Map<string, IntegrationDomain[]>[]>();

export function domainsNamed(
  materials: readonly Material[],
  { value: over, path }: Given<Over>,
  hasCells: boolean,
): IntegrationDomain[] {
  if (!known.has(materials)) known.set(materials, []);
  const all = ((known.get(materials) as Map<string, IntegrationDomain[]>[])[Number(hasCells)] ??=
    namedDomains(materials, hasCells));
  if (over === "overlap" && !materials[0].mesh.stack)
    throw new CaseError(path, 'no meshes overlap: see "regions.NAME.mesh"');
  const refuse = (name: string, valid: Iterable<string>): never => {
    throw new CaseError(
      path,
      `nothing is named "${name}": ${seamHint(materials[0].mesh, name) ?? suggestion(name, valid)}`,
    );
  };
  if (typeof over === "string") return all.get(over) ?? refuse(over, all.keys());
  const names = materials.map(({ name }) => name);
  const pair = over.map((name) =>
    names.includes(name) ? names.indexOf(name) : refuse(name, names),
  );
  const between = (regions: readonly number[]): IntegrationDomain | undefined =>
    all.get("interface")?.find((each) => `${each.regions}` === `${regions}`);
  const [straight, reverse] = [between(pair), between(pair.toReversed())];
  if (straight) return [straight];
  if (reverse) return [turned(reverse)];
  const [{ mesh }] = materials;
  if (mesh.stack && pair.length === 2 && pair[0] !== pair[1])
    return [nowhere(mesh, "surface", pair)];
  throw new CaseError(path, "a list names two regions, and stands for where they meet");
}
