import { CholeskyDecomposition, Matrix } from "ml-matrix";

/**
 * The least ½ xᵀQx − bᵀx for a small positive definite Q, with x ≥ 0 except where it `isFree`.
 * By Lawson and Hanson's active sets.
 */
export function boundedQuadratic(
  Q: readonly (readonly number[])[],
  b: readonly number[],
  isFree: readonly boolean[],
): number[] {
  const units = Q.map((row, i) => (row[i] > 0 ? 1 / Math.sqrt(row[i]) : 0));
  const [x, all] = [b.map(() => 0), [...b.keys()].filter((i) => units[i] > 0)];
  const leastOn = (set: readonly number[]): number[] => {
    const matrix = set.map((i) =>
      set.map((j) => (Q[i][j] + Q[j][i]) * ((units[i] * units[j]) / 2)),
    );
    const load = Matrix.columnVector(set.map((i) => b[i] * units[i]));
    const solution = new CholeskyDecomposition(matrix).solve(load);
    return set.map((i, k) => solution.get(k, 0) * units[i]);
  };
  let set = all.filter((i) => isFree[i]);
  for (let round = 0; round <= 4 * b.length; round++) {
    while (set.length > 0) {
      const aim = leastOn(set);
      const shares = set.map((i, k) => (isFree[i] || aim[k] > 0 ? 1 : x[i] / (x[i] - aim[k]) || 0));
      const share = Math.min(...shares);
      set.forEach((i, k) => (x[i] += share * (aim[k] - x[i])));
      if (share === 1) break;
      x[set[shares.indexOf(share)]] = 0;
      set = set.toSpliced(shares.indexOf(share), 1);
    }
    const others = all.filter((i) => !set.includes(i));
    const pulls = others.map((i) => units[i] * set.reduce((sum, j) => sum - Q[i][j] * x[j], b[i]));
    if (!pulls.some((pull) => pull > 0)) break;
    set.push(others[pulls.indexOf(Math.max(...pulls))]);
  }
  return x;
}
