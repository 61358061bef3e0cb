// What `over` may name, in a case's measures and terms.
import type { Spaces } from "../fem/form.js";
import { fieldSymbol } from "../fem/symbols.js";
import { suggestion } from "../formula/suggest.js";
import type { Tensor } from "../formula/tensor.js";
import { isName } from "../formula/tokens.js";
import type { Cut, Side } from "../geometry/cut.js";
import { cellMeasure, facetMeasure, type Measure, patchMeasure } from "../geometry/measure.js";
import { boundaryOn } from "../geometry/restrict.js";
import { facetsBetween } from "../mesh/sets.js";
import type { Extension } from "../methods/extension.js";
import { cutParts, isOnCut, meshPlaces } from "./boundary.js";
import { derive } from "./derive.js";
import type { BoundaryFlux, Equation, Phase, Stage } from "./equation.js";
import { CaseError, type KeyPath } from "./errors.js";
import { phaseExtension, sidedName } from "./phases.js";
import type { Setting } from "./setting.js";

/** Somewhere to integrate, throughout which the fields' names keep one meaning. */
export interface Place {
  readonly kind: Measure["kind"];
  readonly names: ReadonlyMap<string, Tensor>;
  on(stage: Stage): Measure;
  /** On a boundary: its share of the fluxes through the whole boundary. */
  fluxesAmong?(all: readonly BoundaryFlux[]): BoundaryFlux[];
}

/** The fields that a formula can name. */
export function fieldNames(spaces: Spaces): Map<string, Tensor> {
  return new Map(
    Object.entries(spaces)
      .filter(([field]) => isName(field))
      .map(([field, { components }]) => [field, fieldSymbol(field, components)]),
  );
}

/** On an interface a field's plain name is the mean of its two sides, which keep their own names. */
function namesOnCut(
  { formulas }: Setting,
  [inside, outside]: readonly Phase[],
  own: Phase["names"],
): Phase["names"] {
  if (!outside) return inside.names;
  const means = [...inside.names].map(([name, a]): [string, Tensor] => [
    name,
    derive(formulas.dim, "(a + b)/2", { a, b: outside.names.get(name) ?? a }),
  ]);
  return new Map([...own, ...means]);
}

/** The sides of the cut on which the fields have values. */
export function coveredPhases(
  phases: readonly Phase[],
  { fillsMesh }: Pick<Equation, "fillsMesh">,
): readonly Phase[] {
  return fillsMesh ? [...phases, { ...phases[0], side: "outside" }] : phases;
}

/** The parts of the domain and of its boundary. */
export function namedPlaces(
  setting: Setting,
  phases: readonly Phase[],
  own: Phase["names"],
  equation: Pick<Equation, "fillsMesh">,
): Map<string, Place[]> {
  const covered = coveredPhases(phases, equation);
  const volume = ({ side, names }: Phase): Place => ({
    kind: "volume",
    names,
    on: ({ cut }) => cut[side],
  });
  const onCut = (part: string, measureOf: (cut: Cut) => Measure): Place[] => [
    {
      kind: "surface",
      names: namesOnCut(setting, phases, own),
      on: ({ cut }) => measureOf(cut),
      fluxesAmong: (all) => all.filter(({ parts }) => parts.includes(part)),
    },
  ];
  const places = new Map([["domain", phases.map(volume)]]);
  if (covered.length > 1) for (const phase of covered) places.set(phase.side, [volume(phase)]);
  places.set(
    phases.length > 1 ? "interface" : "cut",
    onCut("cut", (cut) => cut.boundary),
  );
  for (const name of cutParts(setting).keys())
    places.set(
      name,
      onCut(name, (cut) => cut.boundaryPart(name)),
    );
  for (const [name, facets] of meshPlaces(setting)) {
    places.set(
      name,
      covered.map(({ side, names }) => ({
        kind: "surface",
        names,
        on: ({ cut }) => cut.onBoundaryFacets(facets, side),
        fluxesAmong: (all) =>
          all
            .filter((flux) => !isOnCut(flux) && (flux.side ?? side) === side)
            .map((flux) => ({ ...flux, measure: boundaryOn(flux.measure, facets) })),
      })),
    );
  }
  return places;
}

/** Where a term may stand: also on whole cells and on facets. The test functions are in scope. */
export function formPlaces(
  setting: Setting,
  equation: Pick<Equation, "unknowns" | "tests" | "phases" | "fillsMesh">,
): Map<string, Place[]> {
  const { unknowns, tests, phases: sided } = equation;
  const own = fieldNames({ ...unknowns, ...tests });
  const namesOn = (side: Side): Phase["names"] => {
    const ending = sidedName(side, "");
    const plain = [...own].filter(([name]) => name.endsWith(ending));
    return new Map(plain.map(([name, value]) => [name.slice(0, -ending.length), value]));
  };
  const phases: Phase[] = sided?.map(({ side }) => ({ side, names: namesOn(side) })) ?? [
    { side: "inside", names: own },
  ];
  const { facets: choice = "band" } = setting.spec.stabilization.ghost;
  const inEachPhase = (
    kind: Place["kind"],
    measureOf: (extension: Extension, cut: Cut, side: Side) => Measure,
  ): Place[] =>
    phases.map(({ side, names }) => ({
      kind,
      names,
      on: ({ cut, lasting }) =>
        measureOf(sided ? phaseExtension(cut, side, choice) : lasting, cut, side),
    }));
  return new Map([
    ["activeCells", inEachPhase("volume", ({ cells }) => cellMeasure(cells))],
    [
      "activeFacets",
      inEachPhase("facet", ({ cells }) => facetMeasure(facetsBetween(cells, cells))),
    ],
    [
      "domainFacets",
      inEachPhase("facet", ({ cells }, cut, side) =>
        cut.onInteriorFacets(facetsBetween(cells, cells), side),
      ),
    ],
    ["ghostFacets", inEachPhase("facet", ({ facets }) => facetMeasure(facets))],
    ["ghostPatches", inEachPhase("patch", ({ facets }) => patchMeasure(facets))],
    ...namedPlaces(setting, phases, own, equation),
  ]);
}

export function placeNamed(
  places: Map<string, Place[]>,
  over: string | undefined,
  path: KeyPath,
): Place[] {
  const named = places.get(over ?? "domain");
  if (named) return named;
  throw new CaseError(path, `nothing is named "${over}": ${suggestion(over ?? "", places.keys())}`);
}
