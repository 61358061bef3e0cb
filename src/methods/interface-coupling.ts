// Two materials that meet at a cut. Jumps are outside minus inside, and n points to the outside.
import { type Field, zeroField } from "../fem/field.js";
import { integrateByCell } from "../fem/integrate.js";
import { lagrange } from "../fem/space.js";
import type { Cut, Side } from "../geometry/cut.js";
import type { ImposedValue } from "./nitsche.js";

export const fluxWeightChoices = [
  "harmonic",
  "volume",
  "majority",
  "one-sided",
  "arithmetic",
] as const;
export type FluxWeights = (typeof fluxWeightChoices)[number];

/** Whether the weights jump from cell to cell. */
export const variesByCell = (weights: FluxWeights): boolean =>
  weights === "volume" || weights === "majority";

/** One material at the interface, as texts of the formula language. */
export interface CoupledSide {
  readonly unknown: string;
  readonly test: string;
  /** The flux along n, of the unknowns and of the test functions. */
  readonly flux: string;
  readonly testFlux: string;
  /** The coefficient that the flux scales with. */
  readonly coefficient: string;
  /** What inertia adds to that in harmonic weights. */
  readonly inertia?: string;
  /** The size of its cell, if the two sides lie on different meshes. The coarser one has the say in the flux. */
  readonly size?: string;
  /** What a pressure adds to both fluxes. Either both materials have one, or neither has. */
  readonly pressure?: ImposedValue["pressure"];
}

export interface InterfaceCoupling {
  readonly materials: Readonly<Record<Side, CoupledSide>>;
  readonly weights: FluxWeights;
  /** The penalty for unit coefficient, such as `40/h`. */
  readonly penalty: string;
  /** The speed along n at which the field is carried across. Harmonic weights then lean upstream. */
  readonly crossing?: string;
  readonly valueJump: string;
  readonly fluxJump: string;
}

const stiffness = ({ coefficient, size }: CoupledSide): string =>
  size ? `${coefficient}*h/${size}` : coefficient;

const resistance = (side: CoupledSide): string =>
  side.inertia ? `${stiffness(side)} + ${side.inertia}` : stiffness(side);

/** The inside's share in the average flux. `volume` and `majority` need the name `insideFraction` bound. */
function insideWeight({ materials, weights, crossing }: InterfaceCoupling): string {
  const { inside, outside } = materials;
  const total = `${stiffness(inside)} + ${stiffness(outside)} + h*abs(${crossing})`;
  switch (weights) {
    case "harmonic":
      if (crossing)
        return `if(${total} > 0, (${stiffness(outside)} + h*max(0, ${crossing}))/max(${total}, 1e-300), 1/2)`;
      return `(${resistance(outside)})/((${resistance(inside)}) + (${resistance(outside)}))`;
    case "volume":
      return "insideFraction";
    case "majority":
      return "insideFraction > 1/2";
    case "one-sided":
      return `(${inside.coefficient}) <= (${outside.coefficient})`;
    case "arithmetic":
      return "1/2";
  }
}

/** The weights of the two sides. At a high contrast, 1 − w would lose the digits of the small one. */
function weightsOf(coupling: InterfaceCoupling): [string, string] {
  const { inside, outside } = coupling.materials;
  const crossing = coupling.crossing && `-(${coupling.crossing})`;
  const mirrored = { ...coupling, crossing, materials: { inside: outside, outside: inside } };
  const weight = insideWeight(coupling);
  return [weight, coupling.weights === "harmonic" ? insideWeight(mirrored) : `1 - (${weight})`];
}

const blend = ([a, b]: [string, string], first: string, second: string): string =>
  `(${a})*(${first}) + (${b})*(${second})`;

/** The jump of the value, as a condition that is imposed like any boundary value. */
export function interfaceValue(coupling: InterfaceCoupling): ImposedValue {
  const { inside, outside } = coupling.materials;
  const average = (key: "flux" | "testFlux" | "coefficient"): string =>
    blend(weightsOf(coupling), inside[key], outside[key]);
  return {
    mismatch: `${inside.unknown} - ${outside.unknown} + (${coupling.valueJump})`,
    test: `${inside.test} - ${outside.test}`,
    flux: average("flux"),
    testFlux: average("testFlux"),
    pressure: inside.pressure &&
      outside.pressure && {
        flux: blend(weightsOf(coupling), inside.pressure.flux, outside.pressure.flux),
        testFlux: blend(weightsOf(coupling), inside.pressure.testFlux, outside.pressure.testFlux),
      },
    penalty: `(${coupling.penalty})*(${average("coefficient")})`,
    coefficient: `2/(1/(${inside.coefficient}) + 1/(${outside.coefficient}))`,
  };
}

/** The test function of a load on the interface. It takes the weights the other way round. */
export function interfaceTest(
  coupling: InterfaceCoupling,
  inside = coupling.materials.inside.test,
  outside = coupling.materials.outside.test,
): string {
  return blend(weightsOf(coupling), outside, inside);
}

/** The integrand that brings in the jump of the flux. */
export const fluxJumpLoad = (coupling: InterfaceCoupling): string =>
  `dot(${coupling.fluxJump}, ${interfaceTest(coupling)})`;

/** The mean of the two sides' fluxes, given the weighted average that the coupling implies. */
export function meanFlux(coupling: InterfaceCoupling, average: string): string {
  const [inside, outside] = weightsOf(coupling);
  return `${average} + ((${inside}) - (${outside}))/2*(${coupling.fluxJump})`;
}

/** The share of each cut cell that lies inside. */
export function insideFraction(cut: Cut): Field {
  const [inside, outside] = [cut.inside, cut.outside].map((measure) =>
    integrateByCell({ ...measure, whole: new Int32Array(0) }, "1"),
  );
  const fraction = zeroField(lagrange(cut.cutCells, { order: 0 }));
  cut.cutCells.indices.forEach(
    (cell, i) => (fraction.values[i] = inside[cell] / (inside[cell] + outside[cell])),
  );
  return fraction;
}
