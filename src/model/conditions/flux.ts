// An equation's flux in the form that the methods of imposition take.
import type { Bindings, Term } from "../../fem/integrand.js";
import type { SpaceOptions } from "../../fem/space.js";
import { fieldSymbol, replaceFields } from "../../fem/symbols.js";
import { subtract } from "../../formula/algebra.js";
import { variation } from "../../formula/differentiate.js";
import { entries, mapEntries, type Tensor, zipEntries } from "../../formula/tensor.js";
import type { Cut } from "../../geometry/cut.js";
import {
  type AddedUnknowns,
  defaultMultiplierWeight,
  type ImpositionMethod,
  multiplierKinds,
} from "../../methods/imposition.js";
import type { CoupledSide } from "../../methods/interface-coupling.js";
import { type Flux, type InitialProblem, pressureOf } from "../equation.js";
import { ModelError } from "../errors.js";
import { zeroWith } from "../formulas.js";
import type { Domain, Instant } from "../geometry/domain.js";
import type { Material } from "../material.js";
import { axesOf } from "../records.js";
import type { Setup } from "../setup.js";
import { testsOf, type Unknown } from "../unknowns.js";

/** The outward flux that the discrete equations imply, as an integrand on some boundary. */
export interface ImpliedFlux extends Term {
  /** Those of its part of the boundary, or of an interface. */
  readonly names: readonly string[];
  /** One region, or the two at an interface. The normal points out of the first. */
  readonly regions: readonly number[];
  readonly isOnMesh?: boolean;
  /** On a body: the point that its torque is taken about. */
  readonly centre?: readonly number[];
  /** Whether the whole value is prescribed there, so that a boundary layer can form. */
  readonly isImposed?: boolean;
}

/** The terms of some conditions, on one set of spaces. `numbers` binds the materials' names. */
export interface Conditions extends AddedUnknowns {
  /** Given on the boundary of one region. */
  readonly region?: number;
  /** The cut that they lie on. */
  cutOf(domain: Domain): Cut;
  terms(instant: Instant, numbers: Bindings, start?: InitialProblem): Term[];
  fluxes(instant: Instant, numbers: Bindings): ImpliedFlux[];
}

/** Texts, and the bindings of their names. Those end in `_` and the side, so that two sides can meet. */
export interface NamedFlux extends CoupledSide {
  readonly drift: string;
  readonly bindings: Readonly<Record<string, Tensor>>;
}

/** The initial value of each of a material's unknowns, by the unknown's name. */
export const initialValues = ({ unknowns, initial }: Material): Map<string, Tensor> =>
  new Map(
    Object.values(unknowns).map(({ name, field, space }) => [
      name,
      initial[field]?.value ?? zeroWith(space.components),
    ]),
  );

export function namedFlux(material: Material, side: "a" | "b", start?: InitialProblem): NamedFlux {
  const { equation, unknowns } = material;
  const still = `0*[${axesOf(material.mesh.dim)}]`;
  const { field, text, coefficient, drift = still } = equation.flux as Flux;
  const read = (each: string): Tensor => material.read(each, start?.names);
  const own = unknowns[field];
  const pressure: Unknown | undefined = unknowns[pressureOf(equation) ?? ""];
  const without = (unknown?: Unknown): Tensor =>
    replaceFields(
      read(text),
      new Map(unknown && [[unknown.name, zeroWith(unknown.space.components)]]),
    );
  const tested = (flux: Tensor): Tensor =>
    mapEntries(flux, (entry) => variation(entry, testsOf(pressure ? [own, pressure] : [own])));
  const changes = [...(start?.ofChange ? initialValues(material) : [])].map(
    ([name, value]) =>
      [name, zipEntries(fieldSymbol(name, entries(value).length), value, subtract)] as const,
  );
  const changed = (tensor: Tensor): Tensor => replaceFields(tensor, new Map(changes));
  const bindings: Record<string, Tensor> = {};
  const named = (name: string, value: Tensor): string => {
    bindings[`${name}_${side}`] = value;
    return `${name}_${side}`;
  };
  return {
    unknown: named("trial", changed(read(field))),
    test: named("test", read(own.declaration.test)),
    flux: named("flux", changed(without(pressure))),
    testFlux: named("testFlux", tested(without(pressure))),
    coefficient: named("coefficient", read(coefficient)),
    drift: named("drift", read(drift)),
    pressure: pressure && {
      flux: named("pressureFlux", changed(without(own))),
      // A penalty against the divergence needs the constraint without its boundary term.
      testFlux: named(
        "pressureTestFlux",
        pressure.declaration.pressure?.against
          ? zeroWith(own.space.components)
          : tested(without(own)),
      ),
    },
    bindings,
  };
}

/** The unknown whose value a material's conditions give, if it lives there. */
export const imposedIn = ({ equation, unknowns }: Material): Unknown | undefined =>
  equation.flux && unknowns[equation.flux.field];

export function impositionFor(
  { method, movement }: Setup,
  { order }: SpaceOptions,
): ImpositionMethod & { penalty: number } {
  const { impose: choice, multiplier = defaultMultiplierWeight(choice, order) ?? 1 } = method;
  if (multiplierKinds[choice]?.isFixed && movement.changingCells) {
    throw new ModelError(
      "impose",
      `${choice} does not work on a moving domain, since its patches cannot follow the boundary: use multiplier-normal or multiplier-jump`,
    );
  }
  return { choice, weight: multiplier, order, penalty: method.nitsche * order ** 2 };
}
