// The name `flux` in measures: what the discrete equations pass through a boundary.
import { type Bindings, readTerm, type Term } from "../../fem/integrand.js";
import { integrate } from "../../fem/integrate.js";
import { fieldSymbol } from "../../fem/symbols.js";
import { substitute } from "../../formula/algebra.js";
import { type Expr, subexpressions } from "../../formula/expression.js";
import { entries, type Tensor } from "../../formula/tensor.js";
import { CaseError, type KeyPath } from "../errors.js";

const field = "the implied flux";

/** Stands for the flux until the terms that imply it are known. */
export const fluxSymbol = (components: number): Tensor => fieldSymbol(field, components);

export function usesFlux(integrand: Expr, path: KeyPath): boolean {
  const jets = subexpressions([integrand]).flatMap((leaf) =>
    leaf.op === "jet" && leaf.jet.field === field ? [leaf.jet] : [],
  );
  if (jets.some(({ derivative }) => derivative !== ""))
    throw new CaseError(path, "flux exists on the boundary alone, so it has no derivatives");
  return jets.length > 0;
}

/** Integrates over the measures of some terms, each of which gives the flux there. */
export function integrateWithFlux(
  fluxes: readonly Term[],
  integrand: Expr,
  known: Bindings,
): number {
  return fluxes.reduce((total, { measure, text, bindings: own }) => {
    const bindings = { ...own, ...known };
    const flux = entries(readTerm({ measure, text, bindings }).integrand);
    const [filled] = substitute([integrand], (leaf) =>
      leaf.op === "jet" && leaf.jet.field === field ? flux[leaf.jet.component] : leaf,
    );
    return total + integrate(measure, "integrand", { ...bindings, integrand: filled });
  }, 0);
}
