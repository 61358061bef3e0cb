/**
 * The next factor by which a fixed-point iteration is relaxed: Aitken's Δ² method, in the form for
 * vectors of Irons and Tuck, "A version of the Aitken accelerator for computer iteration".
 */
export function aitkenFactor(
  factor: number,
  last: readonly number[],
  residual: readonly number[],
): number {
  const change = residual.map((entry, i) => entry - last[i]);
  const along = last.reduce((sum, entry, i) => sum + entry * change[i], 0);
  const next = (-factor * along) / Math.hypot(...change) ** 2;
  return Number.isFinite(next) && next !== 0 ? next : factor;
}
