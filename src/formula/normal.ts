// The unit normal as a variable. Off the surface it is taken to be constant along itself.
import { type Expr, variable } from "./expression.js";

/** A component of the normal, differentiated along some axes in turn. */
export interface NormalPart {
  readonly component: number;
  readonly axes: readonly number[];
}

const parts = new Map<Expr, NormalPart>();

export function normalSymbol(component: number, axes: readonly number[] = []): Expr {
  const symbol = variable(["n." + "xyz"[component], ...axes.map((axis) => "xyz"[axis])].join());
  parts.set(symbol, { component, axes });
  return symbol;
}

export const normalSymbols: readonly Expr[] = [0, 1, 2].map((i) => normalSymbol(i));

/** What a leaf stands for, if it is a component of the normal or a derivative of one. */
export const normalPartOf = (leaf: Expr): NormalPart | undefined => parts.get(leaf);
