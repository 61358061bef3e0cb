// The errors against an exact solution.
import { greatestSizes } from "../../fem/greatest.js";
import { type Bindings, termOf } from "../../fem/integrand.js";
import { integrateEach } from "../../fem/integrate.js";
import { meansOn } from "../../fem/null-space.js";
import { fieldSymbol, replaceFields } from "../../fem/symbols.js";
import { subtract } from "../../formula/algebra.js";
import type { Expr } from "../../formula/expression.js";
import { type Tensor, zipEntries } from "../../formula/tensor.js";
import { union } from "../../mesh/sets.js";
import { freeParts } from "../conditions/well-posed.js";
import { ModelError } from "../errors.js";
import { mapValues } from "../records.js";
import type { Output, Solution } from "../solution.js";

/** What each error integrates, as a text in the equation's names. Its fields stand for their errors. */
export interface ErrorNorm {
  /** The error is the root of this integral, or else the greatest size of that text. */
  readonly square?: string;
  readonly greatest?: string;
}

/** The L² norm and the H¹ seminorm of a field. */
export const fieldNorms = (field: string): Record<string, ErrorNorm> => ({
  [`error.${field}.L2`]: { square: `inner(${field}, ${field})` },
  [`error.${field}.H1`]: { square: `inner(grad(${field}), grad(${field}))` },
});

/** Each unknown of each region less its exact value, and less their mean difference where it is free. */
function differencesOf(solution: Solution): {
  differences: Map<string, Tensor>[];
  bindings: Bindings;
} {
  const { materials, instant } = solution;
  const bindings = { ...solution.bindings };
  const differences = materials.map(
    ({ unknowns, exactSolution }) =>
      new Map(
        Object.values(unknowns).map(({ name, space }) => [
          name,
          zipEntries(
            fieldSymbol(name, space.components),
            exactSolution.get(name) as Tensor,
            subtract,
          ),
        ]),
      ),
  );
  for (const [field, declaration] of Object.entries(materials[0].equation.fields)) {
    const having = materials.filter(({ unknowns }) => declaration.zeroMean && unknowns[field]);
    if (having.length === 0) continue;
    const cuts = having.map(({ index }) => instant.regions[index].cut);
    const parts = freeParts(
      solution,
      instant,
      declaration,
      cuts.map((cut) => cut.activeCells).reduce(union),
    );
    if (parts.length === 0) continue;
    const own = having.map(
      ({ index, unknowns }) => differences[index].get(unknowns[field].name) as Expr,
    );
    const mean = `mean error of ${field}`;
    bindings[mean] = meansOn(
      parts,
      cuts.map((cut, i) => termOf(cut.inside, own[i], solution.bindings)),
    );
    having.forEach(({ index, unknowns }, i) =>
      differences[index].set(unknowns[field].name, subtract(own[i], fieldSymbol(mean, 1) as Expr)),
    );
  }
  return { differences, bindings };
}

export function errors(norms: Readonly<Record<string, ErrorNorm>>): Output {
  const entries = Object.entries(norms);
  return {
    names: () => Object.keys(norms),
    prepare: () => (solution) => {
      const { differences, bindings } = differencesOf(solution);
      const metrics = mapValues(norms, () => 0);
      for (const { index, read, unknowns, equation } of solution.materials) {
        const measure = solution.instant.regions[index].cut.inside;
        const ofError = (text: string): Tensor => replaceFields(read(text), differences[index]);
        // Those of one field share a rule, and a field that lives elsewhere has none here.
        for (const group of new Set(entries.map(([name]) => name.split(".")[1]))) {
          if (equation.fields[group] && !unknowns[group]) continue;
          const own = entries.filter(([name]) => name.split(".")[1] === group);
          const squared = own.filter(([, { square }]) => square);
          const squares =
            squared.length > 0
              ? integrateEach(measure, "squares_", {
                  ...bindings,
                  squares_: squared.map(([, { square = "" }]) => ofError(square)),
                })
              : [];
          if (!squares.every(Number.isFinite))
            throw new ModelError(
              "exact",
              `the exact ${group} or its gradient is not finite everywhere in the domain`,
            );
          squared.forEach(
            ([name], i) => (metrics[name] = Math.hypot(metrics[name], Math.sqrt(squares[i]))),
          );
          for (const [name, { greatest }] of own) {
            if (greatest)
              metrics[name] = Math.max(
                metrics[name],
                ...greatestSizes(measure, ["size_"], { ...bindings, size_: ofError(greatest) }),
              );
          }
        }
      }
      return metrics;
    },
  };
}
