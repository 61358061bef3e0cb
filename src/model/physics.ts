import type { Tensor } from "../formula/tensor.js";
import type { BoundaryPart } from "./conditions/boundary.js";
import type { Given } from "./errors.js";
import type { Setup } from "./setup.js";

/** The data of an equation in one region, as given or as an exact solution implies them. Its `formulas` have the region's `let` names too. */
export interface Physics extends Setup {
  readonly name: string;
  /** Its place among a domain's regions. */
  readonly index: number;
  readonly coefficients: Readonly<Record<string, Given>>;
  /** By field, as far as they are given. */
  readonly exact: Readonly<Partial<Record<string, Given>>>;
  readonly initial: Readonly<Partial<Record<string, Given>>>;
  /** Empty if the equation has no flux. */
  readonly boundary: readonly BoundaryPart[];
  /** A text in the equation's names. Those in `names` take their place; a text there is read first. */
  read(text: string, names?: Names): Tensor;
}

export type Names = Readonly<Record<string, Tensor | string>>;
