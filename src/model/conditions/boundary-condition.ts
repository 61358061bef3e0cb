// One boundary condition, as a model gives it and as it is read.
import { geometricSymbols } from "../../fem/symbols.js";
import type { Tensor } from "../../formula/tensor.js";
import { asGiven, CaseError, type Given, type Input, type KeyPath } from "../errors.js";
import { derive, type Formulas, type FormulaValue, zeroWith } from "../formulas.js";

/** A value may be `exact`, which takes it from the exact solution. */
export type BoundaryCondition =
  | Keyword
  | {
      readonly dirichlet?: FormulaValue;
      readonly neumann?: FormulaValue;
      /** `outflow` at this pressure. */
      readonly pressure?: FormulaValue;
      /** The flux is coefficient × (value − u). */
      readonly robin?: { readonly coefficient: FormulaValue; readonly value?: FormulaValue };
    };

type Keyword = "slip" | "no-slip" | "outflow";

/** `free` is a flux of zero, where nothing is given. The value of an `outflow` is the traction of its pressure. */
export interface PartCondition extends Given {
  readonly kind: "dirichlet" | "neumann" | "robin" | "slip" | "outflow" | "free";
  /** The coefficient of a Robin condition. */
  readonly rate?: Given;
}

export interface BoundaryRules {
  readonly conditions: Readonly<Record<string, Input<BoundaryCondition>>>;
  readonly formulas: Formulas;
  readonly components: number;
  /** Whether the field is a velocity, which then follows a slip wall that moves. */
  readonly isVelocity?: boolean;
  readonly keywords: readonly Keyword[];
  /** The exact solution and its outward flux, if the model has one. */
  readonly exact?: Given & { readonly flux: Tensor };
}

const valueKinds = ["dirichlet", "neumann", "pressure", "robin"] as const;

/** `walls` gives what `slip` and `no-slip` follow. */
export function readCondition(
  rules: BoundaryRules,
  name: string,
  walls: { readonly velocity?: Tensor; wholeVelocity(path: KeyPath): Tensor },
): PartCondition {
  const { formulas, components, exact, keywords } = rules;
  const { value: given, path: own } = asGiven(rules.conditions[name], name);
  const notHere = (what: string): never => {
    throw new CaseError(own, `${what} is a condition for flow: give dirichlet or neumann`);
  };
  if (typeof given === "string") {
    if (!keywords.includes(given)) notHere(given);
    if (given === "no-slip")
      return { kind: "dirichlet", value: walls.wholeVelocity(own), path: own };
    const value = (given === "slip" && rules.isVelocity && walls.velocity) || zeroWith(components);
    return { kind: given, value, path: own };
  }
  const [kind, other] = valueKinds.filter((each) => given[each] !== undefined);
  if (!kind || other)
    throw new CaseError(own, "give either dirichlet or neumann, or else pressure or robin");
  const symbols = geometricSymbols(formulas.dim, "surface");
  const read = (count: number, text: FormulaValue, ...keys: string[]): Given => {
    const path = [...own, kind, ...keys];
    return { path, value: formulas.withComponents(count, text, path, { symbols }) };
  };
  if (kind === "robin") {
    const { coefficient = 0, value = 0 } = given.robin ?? {};
    return { kind, ...read(components, value, "value"), rate: read(1, coefficient, "coefficient") };
  }
  const text = given[kind] as FormulaValue;
  if (kind === "pressure") {
    if (components !== formulas.dim) notHere(kind);
    const { value: P, path } = read(1, text);
    return {
      kind: keywords.includes("outflow") ? "outflow" : "neumann",
      path,
      value: derive(formulas.dim, "-P*n", { P }),
    };
  }
  if (text !== "exact" || formulas.defines("exact")) return { kind, ...read(components, text) };
  if (!exact)
    throw new CaseError([...own, kind], 'the case has no "exact" solution to derive this from');
  return { kind, path: exact.path, value: kind === "dirichlet" ? exact.value : exact.flux };
}
