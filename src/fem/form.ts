import { add, substitute } from "../formula/algebra.js";
import { Cache } from "../formula/cache.js";
import { partials } from "../formula/differentiate.js";
import { type Expr, jet, subexpressions, zero } from "../formula/expression.js";
import { describe, isScalar, mapEntries } from "../formula/tensor.js";
import type { Measure } from "../geometry/measure.js";
import {
  type Bindings,
  faultInTerm,
  type Integral,
  readTerm,
  sidelessIn,
  type Term,
} from "./integrand.js";
import type { Space } from "./space.js";
import { type Parts, split } from "./split.js";

export type Spaces<Name extends string = string> = Readonly<Record<Name, Space>>;

export interface FormTerm extends Integral {
  readonly parts: Parts;
}

/** A residual: the unknowns solve it when the terms add up to zero for every test function. */
export interface WeakForm<Unknown extends string = string> {
  readonly unknowns: Spaces<Unknown>;
  /** One per unknown, in the same order and on the same space. */
  readonly tests: Spaces;
  readonly terms: readonly FormTerm[];
  /** A new form with one more term. */
  add(measure: Measure, text: string, bindings?: Bindings): WeakForm<Unknown>;
  /** A new form with ready-made terms. */
  addAll(terms: readonly Term[]): WeakForm<Unknown>;
}

function isLinearIn(integrand: Expr, tests: readonly string[]): boolean {
  const isTest = (expr: Expr): boolean => expr.op === "jet" && tests.includes(expr.jet.field);
  const [untested] = substitute([integrand], (leaf) => (isTest(leaf) ? zero : leaf));
  const factors = subexpressions([integrand])
    .filter(isTest)
    .flatMap((test) => partials([integrand], test));
  return untested === zero && !subexpressions(factors).some(isTest);
}

/** Why an integrand cannot be a term of a weak form, if it cannot. */
export function faultInIntegrand(
  integrand: Expr,
  kind: Measure["kind"],
  tests: readonly string[],
): string | undefined {
  const reason = `each product in a term needs ${tests.join(" or ")} as a factor, exactly once`;
  return sidelessIn(integrand, kind) ?? (isLinearIn(integrand, tests) ? undefined : reason);
}

function withKnownFields(integral: Integral, known: Term["known"]): Integral {
  if (!known) return integral;
  const renamed = (name: string): string => `known_${name}`;
  const rename = (leaf: Expr): Expr =>
    leaf.op === "jet" && Object.hasOwn(known, leaf.jet.field)
      ? jet({ ...leaf.jet, field: renamed(leaf.jet.field) })
      : leaf;
  const fields = new Map(integral.fields);
  for (const [name, field] of Object.entries(known)) fields.set(renamed(name), field);
  const integrand = mapEntries(integral.integrand, (entry) => substitute([entry], rename)[0]);
  return { ...integral, integrand, fields };
}

const splits = new Cache<string, Parts>();

function readFormTerm(term: Term, unknowns: Spaces, tests: Spaces): FormTerm {
  const integral = withKnownFields(readTerm(term, { ...unknowns, ...tests }), term.known);
  const { integrand } = integral;
  if (!isScalar(integrand)) {
    throw faultInTerm(term.text, `a term must be a scalar, but this is ${describe(integrand)}`);
  }
  const [unknownNames, testNames] = [Object.keys(unknowns), Object.keys(tests)];
  const globals = Object.entries({ ...unknowns, ...tests }).flatMap(([name, { isGlobal }]) =>
    isGlobal ? [name] : [],
  );
  const { axisymmetric } = term.measure.mesh;
  const key = JSON.stringify([integrand.id, unknownNames, testNames, globals, axisymmetric]);
  const parts = splits.get(key, () => {
    const fault = faultInIntegrand(integrand, term.measure.kind, testNames);
    if (fault) throw faultInTerm(term.text, fault);
    const all = split(integrand, unknownNames, testNames, globals);
    // Each cell of a solid of revolution has a weight of its own.
    return axisymmetric ? { ...all, uniform: zero, varying: add(all.uniform, all.varying) } : all;
  });
  return { ...integral, parts };
}

function formOf<Unknown extends string>(
  unknowns: Spaces<Unknown>,
  tests: Spaces,
  terms: readonly FormTerm[],
): WeakForm<Unknown> {
  const addAll = (more: readonly Term[]): WeakForm<Unknown> =>
    formOf(unknowns, tests, [...terms, ...more.map((term) => readFormTerm(term, unknowns, tests))]);
  return {
    unknowns,
    tests,
    terms,
    addAll,
    add: (measure, text, bindings) => addAll([{ measure, text, bindings }]),
  };
}

/** A form with no terms yet, such as `weakForm({ u: V, p: Q }, { v: V, q: Q })`. */
export function weakForm<Unknown extends string>(
  unknowns: Spaces<Unknown>,
  tests: Spaces,
): WeakForm<Unknown> {
  const [trialSpaces, testSpaces] = [Object.values(unknowns), Object.values(tests)];
  const paired =
    trialSpaces.length === testSpaces.length &&
    trialSpaces.every((space, i) => space === testSpaces[i]);
  if (!paired) {
    throw new RangeError(
      "Each unknown needs a test function on the same space, in the same order.",
    );
  }
  const twice = Object.keys(tests).find((name) => Object.hasOwn(unknowns, name));
  if (twice) throw new RangeError(`"${twice}" names both an unknown and a test function.`);
  return formOf(unknowns, tests, []);
}
