/** How finely curved pieces are integrated. */
export interface RulePrecision {
  /** The degree that is integrated exactly where the boundary is straight. */
  readonly order: number;
  /** The estimated error that a piece may keep, relative to its simplex. */
  readonly tolerance: number;
}

export function precisionOf(order: number): RulePrecision {
  return { order, tolerance: Math.max(1e-14, 10 ** -(order + 2)) };
}

/** The Gauss points for the outermost of `depth` nested integrals with straight limits. */
export function gaussCount(order: number, depth: number): number {
  return Math.ceil((order + depth) / 2);
}
