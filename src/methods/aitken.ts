/**
 * Relaxes a fixed-point iteration by Aitken's Δ² method, in the form for vectors of Irons and Tuck,
 * "A version of the Aitken accelerator for computer iteration".
 */
export class Aitken {
  /** Carried from one iteration to the next, whose best factor is much the same. */
  private factor = 1;
  private last?: readonly number[];

  /** Begins another iteration. */
  restart(): void {
    this.last = undefined;
    // The secant through two residuals that are mostly round-off may be anything.
    if (!(this.factor > 0 && this.factor <= 1)) this.factor = 1;
  }

  /** The next iterate. The residual is the image of `iterate` less `iterate`. */
  next(iterate: readonly number[], residual: readonly number[]): number[] {
    const { last } = this;
    if (last) {
      const change = residual.map((entry, i) => entry - last[i]);
      const along = last.reduce((sum, entry, i) => sum + entry * change[i], 0);
      const factor = (-this.factor * along) / Math.hypot(...change) ** 2;
      if (Number.isFinite(factor) && factor !== 0) this.factor = factor;
    }
    this.last = residual;
    return iterate.map((entry, i) => entry + this.factor * residual[i]);
  }
}
