import { geometricFunctions, geometricSymbols } from "../fem/symbols.js";
import { Scope } from "../formula/scope.js";
import type { Tensor } from "../formula/tensor.js";

/** Evaluates a formula of the driver's own, such as the source that an exact solution implies. */
export function derive(
  dim: number,
  text: string,
  values: Readonly<Record<string, Tensor>>,
): Tensor {
  const symbols = new Map([...geometricSymbols(dim, "surface"), ...Object.entries(values)]);
  return new Scope({ dim, values: symbols, functions: geometricFunctions("surface") }).read(text);
}
