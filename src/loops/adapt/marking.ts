// How often each cell is halved, from its share of the error. The aim is the same share in every cell.

export interface Aim {
  readonly dim: number;
  /** The error of a smooth solution falls as h to this power. */
  readonly order: number;
  /** By what factor the error is to fall. From 1 down it may rise, and cells are only joined. */
  readonly reduction: number;
  /** By what factor the number of cells may grow. */
  readonly growth: number;
}

/**
 * The halvings of a cell whose share would need `excess` of them if the solution were smooth there.
 * A share far above the rest shows that it is not, and gets more. Cells are joined only if their
 * parent would stay a halving below the threshold, so that they do not come and go.
 */
function halvingsFor(excess: number, dim: number): number {
  if (excess === -Infinity) return excess;
  if (excess <= 0) return Math.max(-2 * dim, Math.min(0, Math.ceil(excess) + 1));
  return Math.min(3 * dim, Math.ceil(excess * Math.max(1, excess)));
}

/** For each cell, how many more times it is to be halved; negative for fewer. Cells with no share are joined as far as they can be. */
export function halvingsOf(
  shares: Float64Array,
  generations: Int32Array,
  { dim, order, reduction, growth }: Aim,
): Int32Array {
  // A halving divides a cell's error by `gain`, and then each half has half of that.
  const gain = 2 ** (order / dim);
  const levels = shares.map((share) => Math.log(share) / Math.log(2 * gain));
  const [total, count] = [shares.reduce((a, b) => a + b, 0), shares.filter(Boolean).length];
  const at = (threshold: number): Int32Array =>
    Int32Array.from(levels, (level, cell) =>
      Math.max(-generations[cell], halvingsFor(level - threshold, dim)),
    );
  function isEnough(threshold: number): boolean {
    let [error, cells] = [0, 0];
    at(threshold).forEach((halvings, cell) => {
      if (shares[cell] === 0) return;
      error += shares[cell] / gain ** halvings;
      cells += 2 ** halvings;
    });
    return error <= total / reduction || cells >= growth * count;
  }
  if (total === 0) return new Int32Array(shares.length);
  // Refinement leaves no share of several times the mean, since that may fall far more slowly than expected.
  const most = reduction > 1 ? (4 * total) / count : (2 * gain * total) / reduction;
  const top = Math.log(most) / Math.log(2 * gain);
  let [low, high] = [top - 64, top];
  while (high - low > 1e-3) {
    const middle = (low + high) / 2;
    if (isEnough(middle)) low = middle;
    else high = middle;
  }
  return reduction > 1 ? at(low) : at(low).map((halvings) => Math.min(0, halvings));
}
