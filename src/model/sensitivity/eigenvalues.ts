// With the left mode ψ scaled so that ψ*Mφ = 1, an eigenvalue changes as ψ*(J − λM)φ does at fixed modes.
import { readTerm, type Term, termOf } from "../../fem/integrand.js";
import { fieldsOfVector } from "../../fem/layout.js";
import { fieldSymbol, replaceFields } from "../../fem/symbols.js";
import { evolvingIn, historyName } from "../../fem/time-derivative.js";
import { apply } from "../../formula/algebra.js";
import { variation } from "../../formula/differentiate.js";
import { zero } from "../../formula/expression.js";
import { scalarOf } from "../../formula/tensor.js";
import { productOf } from "../../linalg/bordering.js";
import { type Complex, halves, joined, type Mode, type Pencil } from "../../linalg/spectrum.js";
import { combination, dot, maxNorm, scatteredVector } from "../../linalg/vector.js";
import { type EigenvalueOptions, massTerms } from "../eigenproblem.js";
import { composed, type Expansion, expansionOf } from "../outputs/expansion.js";
import type { Solution } from "../solution.js";
import type { System } from "../system.js";
import { testNames } from "./adjoint.js";
import { type MoreMetrics, scaledTerm } from "./differential.js";

/** A real part and, for a complex mode, an imaginary one. */
type Shape = readonly Float64Array[];

function isSymmetric({ jacobian, mass }: Pencil): boolean {
  const x = scatteredVector(jacobian.matrix.pattern.size);
  return [jacobian, mass()].every((matrix) => {
    const [own, transposed] = [productOf(matrix, x), productOf(matrix, x, true)];
    return maxNorm(own.map((value, i) => value - transposed[i])) <= 1e-10 * maxNorm(own);
  });
}

/** By inverse iteration from the right mode, with a shift beside the eigenvalue. */
function inverseIterate(pencil: Pencil, { real, imag }: Complex, right: Shape): Shape {
  const factors = pencil.factor(real + 1e-7 * Math.hypot(real, imag), imag);
  let left = right;
  for (let i = 0; i < 2; i++) {
    const loads = left.map((part) => productOf(pencil.mass(), part, true));
    const next = factors.solve(imag ? joined(loads) : loads[0], true);
    const size = maxNorm(next);
    left = (imag ? halves(next) : [next]).map((part) => part.map((value) => value / size));
  }
  return left;
}

const leftMode = (pencil: Pencil, mode: Mode, right: Shape): Shape =>
  mode.imag === 0 && isSymmetric(pencil) ? right : inverseIterate(pencil, mode, right);

/** The left mode that belongs to an approximate right one, which of a multiple eigenvalue may be any. */
export const leftModeFor = (pencil: Pencil, value: Complex, right: Shape): Shape =>
  normalized(pencil, inverseIterate(pencil, value, right), right);

/** The left mode, scaled so that ψ*Mφ = 1. */
function normalized(pencil: Pencil, [a, b]: Shape, right: Shape): Shape {
  const [c, d] = right.map((part) => productOf(pencil.mass(), part));
  if (!b) return [combination([a], [1 / dot(a, c)], a.length)];
  const [real, imag] = [dot(a, c) + dot(b, d), dot(a, d) - dot(b, c)];
  const [x, y] = [real, imag].map((part) => part / (real ** 2 + imag ** 2));
  return [combination([a, b], [x, -y], a.length), combination([a, b], [y, x], a.length)];
}

/** The terms of leftᵀ (∂form/∂u) right. A time derivative is varied in place of the unknown. */
function bilinear(
  system: System,
  solution: Solution,
  terms: readonly Term[],
  left: Float64Array,
  right: Float64Array,
): Term[] {
  const { unknowns, tests } = system.formulation.spaces(solution.instant);
  const names = [...testNames(system, solution)];
  const known = Object.entries({ left, right }).flatMap(([side, vector]) =>
    Object.entries(fieldsOfVector(system.layout(solution.instant), vector)).map(([name, field]) => [
      `${side} mode of ${name}`,
      field,
    ]),
  );
  const lefts = new Map(
    names.map(([u, v]) => [v, fieldSymbol(`left mode of ${u}`, unknowns[u].components)]),
  );
  return terms.flatMap((term) => {
    const expr = scalarOf(readTerm(term, { ...unknowns, ...tests }).integrand);
    const isRate = evolvingIn(expr, Object.keys(unknowns)).length > 0;
    const rights = new Map(names.map(([u]) => [isRate ? historyName(u) : u, `right mode of ${u}`]));
    const varied = replaceFields(variation(expr, rights), lefts);
    const bindings = { ...term.bindings, ...solution.fields, ...Object.fromEntries(known) };
    return varied === zero ? [] : [termOf(term.measure, varied, bindings)];
  });
}

/**
 * The metrics `eigenvalue.k` and `eigenvalue.k.imag` of some modes, as they are `listed`. Since they
 * are sorted, the k-th is the greatest of the first k, which keeps it apart from those that it meets.
 */
export function eigenvalueExpansions(
  system: System,
  solution: Solution,
  pencil: Pencil,
  modes: readonly Mode[],
  options: EigenvalueOptions,
): MoreMetrics {
  const instant = { ...solution.instant, mayFloat: true };
  function expansion(index: number, isImaginary: boolean): Expansion {
    const mode = modes[index];
    const right = mode.shape();
    const left = normalized(pencil, leftMode(pencil, mode, right), right);
    // Each is a form, and the real and imaginary part of its factor in J − λM.
    const forms = [
      [system.formulation.terms(instant), 1, 0],
      [massTerms(system, instant, solution.vector, options), -mode.real, -mode.imag],
    ] as const;
    const terms = forms.flatMap(([form, real, imag]) =>
      left.flatMap((psi, i) =>
        right.flatMap((phi, j) => {
          // The real part of the factor times i to this power.
          const power = j - i - Number(isImaginary);
          const weight = [real, -imag, -real, imag][(power + 4) % 4];
          if (weight === 0) return [];
          return bilinear(system, solution, form, psi, phi).map((term) => scaledTerm(term, weight));
        }),
      ),
    );
    const value = isImaginary ? mode.imag : mode.real;
    return expansionOf(`mode ${index}`, isImaginary ? "imag" : "real", {
      [isImaginary ? "imag" : "real"]: { terms, value },
    });
  }
  return (name) => {
    const [, number, imag] = /^eigenvalue\.(\d+)(\.imag)?$/.exec(name) ?? [];
    const last = Number(number) - 1;
    if (!modes[last]) return undefined;
    if (imag) return expansion(last, true);
    const rivals = [...modes.keys()].filter((i) => i === last || (i < last && modes[i].imag === 0));
    return composed(
      rivals.map((i) => expansion(i, false)),
      (...values) => values.reduce((a, b) => apply("max", b, a)),
    );
  };
}
