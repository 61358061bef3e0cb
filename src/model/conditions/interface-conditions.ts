// Where two regions meet: the jumps of the value and of the flux, and surface tension.
import type { Bindings, Term } from "../../fem/integrand.js";
import { integrateEach } from "../../fem/integrate.js";
import { geometricSymbols } from "../../fem/symbols.js";
import { subtract } from "../../formula/algebra.js";
import { coordinates, dependsOn, type Expr, zero } from "../../formula/expression.js";
import { entries, type Tensor, zipEntries } from "../../formula/tensor.js";
import { closingNormals } from "../../geometry/closure.js";
import type { Cut } from "../../geometry/cut.js";
import { impose, multiplierKinds, unknownsOfAll } from "../../methods/imposition.js";
import {
  fluxJumpLoad,
  insideFraction,
  type InterfaceCoupling,
  interfaceTest,
  interfaceValue,
  meanFlux,
  variesByCell,
} from "../../methods/interface-coupling.js";
import { penaltyOn, sideSizes } from "../../methods/stretch.js";
import {
  curvatureLoad,
  restoringForces,
  surfaceTension,
  type SurfaceTension,
  tensionJump,
} from "../../methods/surface-tension.js";
import { type InitialProblem, pressureOf } from "../equation.js";
import { asGiven, CaseError, type Given, ModelError } from "../errors.js";
import { type Formula, type Formulas, isZero, zeroWith } from "../formulas.js";
import type { Domain, Instant } from "../geometry/domain.js";
import type { RegionInterface } from "../geometry/partition.js";
import { boundaryVelocity } from "../geometry/shapes.js";
import { type Material, meanCoefficient } from "../material.js";
import type { Discretization } from "../setup.js";
import type { Unknown } from "../unknowns.js";
import { interfaceParts, subsetsOfCut } from "./boundary.js";
import { type Conditions, imposedIn, impositionFor, namedFlux, type NamedFlux } from "./flux.js";
import { slipFacetsOf, slipWallsOf, vesselOf } from "./walls.js";

/** At every interface. A jump is the later region's value less the earlier one's. */
export interface InterfaceData {
  /** Each is derived from the exact solution if there is one, and is otherwise 0. */
  readonly valueJump?: Formula;
  readonly fluxJump?: Formula;
  readonly tension?: Formula;
  readonly tensionForm?: SurfaceTension["form"];
  /** On slip walls, in radians within the earlier region. It needs the form `laplace-beltrami`. */
  readonly contactAngle?: Formula;
}

/** The data of one interface. A jump that is derived has the tension's share in it. */
export interface Jumps {
  readonly value: Given & { readonly isDerived: boolean };
  readonly flux: Given & { readonly isDerived: boolean };
  readonly tension: Given<Expr>;
  readonly tensionForm: SurfaceTension["form"];
  readonly contactAngle?: Given<Expr>;
}

function readContactAngle(
  { geometry }: Material,
  { contactAngle, tensionForm }: InterfaceData,
  formulas: Formulas,
): Jumps["contactAngle"] {
  if (contactAngle === undefined) return undefined;
  const { value, path } = asGiven(contactAngle, "contactAngle");
  if (tensionForm === "curvature")
    throw new CaseError(
      path,
      "the tension's form curvature puts no force on a contact line: use laplace-beltrami",
    );
  if (geometry.regions.length > 2)
    throw new CaseError(path, "one angle does not describe more than two fluids");
  return { path, value: formulas.scalar(value, path) };
}

/** Nothing unless the field that has the flux lives on both sides. */
export function readJumps(
  pair: readonly Material[],
  data: InterfaceData,
  formulas: Formulas,
): Jumps | undefined {
  const [a, b] = pair.map(imposedIn);
  if (!a || !b) return undefined;
  const symbols = geometricSymbols(formulas.dim, "surface");
  const read = (
    name: "valueJump" | "fluxJump",
    [inside, outside]: (Tensor | undefined)[],
  ): Jumps["value"] => {
    if (data[name] === undefined && inside && outside) {
      const path = pair[0].exact[a.field]?.path ?? [];
      return { path, value: zipEntries(outside, inside, subtract), isDerived: true };
    }
    const { value, path } = asGiven(data[name] ?? 0, name);
    const jump = formulas.withComponents(a.space.components, value, path, { symbols });
    return { path, value: jump, isDerived: false };
  };
  const value = read("valueJump", a === b ? [] : pair.map(({ exact }) => exact[a.field]?.value));
  if (a === b && !isZero(value.value))
    throw new CaseError(
      value.path,
      `the regions share one ${a.field}, so it cannot jump: give each its own (element.enrichVelocity)`,
    );
  const { value: tension, path } = asGiven(data.tension ?? 0, "tension");
  return {
    value,
    flux: read("fluxJump", [pair[0].exactFlux, pair[1].exactFlux]),
    tension: { path, value: formulas.scalar(tension, path) },
    tensionForm: data.tensionForm ?? "laplace-beltrami",
    contactAngle: readContactAngle(pair[0], data, formulas),
  };
}

/** The share of density·h²/Δt that acts like a viscosity on the finest waves that a cell holds. */
const inertialShare = 0.01;

/**
 * What each fluid's inertia adds to its viscosity, at an interface that is carried implicitly. By the
 * viscosities alone, the error in a heavy fluid's pressure would blow a light one about.
 */
function inertias(pair: readonly Material[], meeting: Meeting, numbers: Bindings): number[] {
  const { cut, prediction } = meeting;
  return pair.map(({ equation, read }) => {
    const { capacity } = equation.flux ?? {};
    if (!prediction || !capacity) return 0;
    const bindings = { ...numbers, capacity: read(capacity) };
    const [size, total] = integrateEach(cut.boundary, "[1, capacity*h^2]", bindings);
    return (inertialShare * total) / size / prediction.time || 0;
  });
}

type Meeting = Pick<RegionInterface, "cut" | "prediction">;

/** Each side's share in the velocity of an interface: the one that resists more has the say. */
export function velocityShares(
  pair: readonly Material[],
  at: Cut | Meeting,
  numbers: Bindings,
): number[] {
  const meeting = "cut" in at ? at : { cut: at };
  const added = inertias(pair, meeting, numbers);
  const [a, b] = pair.map(
    (material, i) => meanCoefficient(material, meeting.cut.boundary, numbers) + added[i],
  );
  return [a / (a + b), b / (a + b)];
}

function checkMethod({ impose: choice, fluxWeights }: Discretization, isShared: boolean): void {
  if (multiplierKinds[choice] && isShared) {
    throw new ModelError(
      "impose",
      `${choice} couples two velocities, but without element.enrichVelocity there is one: use nitsche`,
    );
  }
  if (variesByCell(fluxWeights) && choice.startsWith("multiplier")) {
    throw new ModelError(
      "fluxWeights",
      `${fluxWeights} weights jump from cell to cell, so ${choice} cannot smooth the flux that they average: use harmonic`,
    );
  }
}

/**
 * For a field that a drift carries across the interface. What is continuous, or jumps as given, is
 * then the whole flux: the equation's own, less what is carried. Each side takes the other's value
 * where the drift enters it, and what that adds is taken from the jump, so that nothing is lost.
 */
function carriedAcross(
  a: NamedFlux,
  b: NamedFlux,
  isDerived: boolean,
): { crossing: string; fluxJump: string; upwinding: string } {
  const [fromA, intoB] = [a, b].map(({ drift }) => `dot(${drift} - speed_a, n)`);
  const mismatch = `(${a.unknown} - ${b.unknown} + valueJump_a)`;
  const [entersA, entersB] = [`max(0, -${fromA})`, `max(0, ${intoB})`];
  const jumpOf = (first: string, second: string): string =>
    `(${intoB}*${second} - ${fromA}*${first})`;
  const given = isDerived ? `fluxJump_a - ${jumpOf("exact_a", "exact_b")}` : "fluxJump_a";
  return {
    crossing: `(${fromA} + ${intoB})/2`,
    fluxJump: `${given} + ${jumpOf(a.unknown, b.unknown)} - (${entersA} - ${entersB})*${mismatch}`,
    upwinding: `${entersA}*dot(${mismatch}, ${a.test}) - ${entersB}*dot(${mismatch}, ${b.test})`,
  };
}

/** Each side takes the other's velocity where the fluid enters it, so that convection makes no energy there. */
function momentumAcross(a: NamedFlux, b: NamedFlux): string {
  const [crossing, mismatch] = [
    "dot(mass_a + mass_b, n)/2",
    `${a.unknown} - ${b.unknown} + valueJump_a`,
  ];
  return `dot(${mismatch}, max(0, -${crossing})*${a.test} - max(0, ${crossing})*${b.test})`;
}

/** Those of one interface, for the spaces of the given domain. */
export function interfaceConditions(
  pair: readonly Material[],
  jumps: Jumps,
  index: number,
  first: Domain,
): Conditions {
  const [{ method, movement, mesh, equation }] = pair;
  const [unknown, other] = pair.map(imposedIn) as Unknown[];
  const { components } = unknown.space;
  checkMethod(method, unknown === other);
  const imposing = impositionFor(pair[0], unknown.space);
  const { cut: firstCut, levelSet, between: regions, overlap } = first.interfaces[index];
  const subsets = subsetsOfCut(interfaceParts(pair[0]), "interface", movement.changingCells);
  const parts = subsets.map((subset, i) => {
    const site = { ...subset, name: `part ${i} of interface ${index}`, components };
    return { ...impose(imposing, site, firstCut), names: subset.names };
  });
  const sidesIn = (start?: InitialProblem): NamedFlux[] => [
    namedFlux(pair[0], "a", start),
    namedFlux(pair[1], "b", start),
  ];
  const [a, b] = sidesIn();
  const { where } = pair[0].geometry.regions[regions[0]];
  const isFormula = "space" in levelSet || !where?.others?.length;
  if (!isFormula && jumps.tension.value !== zero)
    throw new CaseError(
      jumps.tension.path,
      "surface tension needs the curvature, which a polygon, a spline or a file does not give a steady case: use a formula",
    );
  const speed =
    "space" in levelSet || !pair[0].schedule || !where
      ? zeroWith(mesh.dim)
      : boundaryVelocity(where, mesh.dim);
  const { upwinding, ...carried } = equation.flux?.drift
    ? carriedAcross(a, b, jumps.flux.isDerived)
    : { upwinding: "0" };
  const coupling: InterfaceCoupling = {
    materials: movement.isCarried
      ? { inside: { ...a, inertia: "inertia_a" }, outside: { ...b, inertia: "inertia_b" } }
      : overlap
        ? { inside: { ...a, size: "size_a" }, outside: { ...b, size: "size_b" } }
        : { inside: a, outside: b },
    weights: method.fluxWeights,
    penalty: overlap ? "2*penalty_a/(size_a + size_b)" : "penalty_a/h",
    valueJump: "valueJump_a",
    fluxJump: "fluxJump_a",
    ...carried,
  };
  const [exact_a, exact_b] = [unknown, other].map(
    ({ name }, i) => pair[i].exactSolution.get(name) as Tensor,
  );

  const [size_a, size_b] = overlap ? sideSizes(mesh) : [];
  const convects = overlap && equation.flux?.convects;
  const [mass_a, mass_b] = pair.map(({ read }) => read(convects ?? "0"));

  const cutOf = ({ interfaces }: Domain): Cut => interfaces[index].cut;

  function bindingsAt(instant: Instant, numbers: Bindings, start?: InitialProblem): Bindings {
    const sides = start ? sidesIn(start) : [a, b];
    const [inertia_a, inertia_b] = inertias(pair, instant.interfaces[index], numbers);
    return {
      ...numbers,
      inertia_a,
      inertia_b,
      ...sides[0].bindings,
      ...sides[1].bindings,
      penalty_a: overlap ? imposing.penalty : penaltyOn(mesh, imposing.penalty),
      ...(overlap && { size_a, size_b, mass_a, mass_b }),
      valueJump_a: start?.ofChange ? zeroWith(components) : jumps.value.value,
      fluxJump_a: start?.ofChange ? zeroWith(components) : jumps.flux.value,
      speed_a: speed,
      exact_a,
      exact_b,
      ...(variesByCell(method.fluxWeights) && { insideFraction: insideFraction(cutOf(instant)) }),
    };
  }

  const hasTension = ({ cutCells }: Cut): boolean =>
    jumps.tension.value !== zero && cutCells.indices.length > 0;

  function tensionTerms(instant: Instant, bindings: Bindings): Term[] {
    const { cut, levelSet } = instant.interfaces[index];
    if (!hasTension(cut)) return [];
    const test = interfaceTest(coupling);
    const isUniform = ({ bindings, coefficient }: NamedFlux): boolean =>
      !coordinates.some((axis) => dependsOn(entries(bindings[coefficient]), axis));
    const isContinuous =
      unknown === other || (!variesByCell(coupling.weights) && [a, b].every(isUniform));
    const [share_a, share_b] = velocityShares(pair, instant.interfaces[index], bindings);
    // The weak form pulls at the interface's ends, which is right only where they have an angle to find.
    const others = [instant.whole, ...instant.interfaces].filter((each) => each.cut !== cut);
    const ends = others.some((each) =>
      cut.cutCells.indices.some((cell) => each.cut.cutCells.mask[cell]),
    );
    const angle = jumps.contactAngle?.value;
    const meanOf = (first: string, second: string): string =>
      isContinuous
        ? interfaceTest(coupling, first, second)
        : `share_a*${first} + share_b*${second}`;
    const tension: SurfaceTension = {
      form: ends && !angle ? "curvature" : jumps.tensionForm,
      coefficient: jumps.tension.value,
      levelSet,
      test,
      continuousTest: meanOf(a.test, b.test),
      slipFacets: slipFacetsOf(pair[0]),
      vessel: ends && angle ? vesselOf(pair, instant) : undefined,
      wetting: angle && {
        angle,
        inside: { walls: slipWallsOf(pair[0], instant), test: meanOf(a.test, "0*n") },
        outside: { walls: slipWallsOf(pair[1], instant), test: meanOf("0*n", b.test) },
      },
    };
    return [
      ...surfaceTension(cut, tension, { ...bindings, share_a, share_b }),
      ...(jumps.flux.isDerived ? [curvatureLoad(cut, tension, `-(${test})`, bindings)] : []),
    ];
  }

  const [load_a, load_b] = pair.map(({ read }) => read(equation.flux?.load ?? "0"));

  function predictionTerms(instant: Instant, bindings: Bindings): Term[] {
    const { cut, levelSet, prediction } = instant.interfaces[index];
    if (!prediction) return [];
    const [share_a, share_b] = velocityShares(pair, instant.interfaces[index], bindings);
    const texts = {
      trial: `share_a*${a.unknown} + share_b*${b.unknown}`,
      test: `share_a*${a.test} + share_b*${b.test}`,
      loadJump: equation.flux?.load ? "load_b - load_a" : "0*n",
    };
    const tension = { coefficient: jumps.tension.value, levelSet };
    const names = { ...bindings, share_a, share_b, load_a, load_b };
    return [restoringForces(cut, tension, prediction, texts, names)];
  }

  return {
    ...unknownsOfAll(parts),
    cutOf,
    terms(instant, numbers, start) {
      const cut = cutOf(instant);
      const bindings = bindingsAt(instant, numbers, start);
      const carried = convects && !start ? momentumAcross(a, b) : upwinding;
      return [
        ...parts.flatMap(({ terms }) => terms(cut, interfaceValue(coupling), bindings)),
        { measure: cut.boundary, text: `${fluxJumpLoad(coupling)} + ${carried}`, bindings },
        ...(start?.ofChange ? [] : tensionTerms(instant, bindings)),
        ...predictionTerms(instant, bindings),
      ];
    },
    fluxes(instant, numbers) {
      const { cut, levelSet } = instant.interfaces[index];
      let bindings = bindingsAt(instant, numbers);
      if (hasTension(cut) && !jumps.flux.isDerived) {
        const pull = tensionJump(cut, { coefficient: jumps.tension.value, levelSet });
        const sum = { given_a: jumps.flux.value, fluxJump_a: `given_a + ${pull.text}` };
        bindings = { ...bindings, ...pull.bindings, ...sum };
      }
      const closes = pressureOf(equation) !== undefined && instant.cuts[0] === cut;
      return parts.flatMap(({ flux, names }) =>
        flux(cut, interfaceValue(coupling), bindings).map((term) => ({
          ...term,
          measure: closes ? closingNormals(cut)(term.measure) : term.measure,
          text: meanFlux(coupling, term.text),
          names,
          regions,
        })),
      );
    },
  };
}
