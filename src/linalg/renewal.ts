const LONGEST_PAUSE = 31;

/** Decides when factors that serve a sequence of matrices are worth computing anew. */
export class Renewal {
  /** What the present factors have cost, for how many matrices, and what the last of them added. */
  private cost = 0;
  private matrices = 0;
  private latest = 0;
  /** Matrices to factor without trying old factors, and how many it will be if those fail again. */
  private pause = { remaining: 0, next: 0 };

  get meanCost(): number {
    return this.cost / this.matrices;
  }

  renew(cost: number): void {
    [this.cost, this.matrices, this.latest] = [cost, 1, 0];
  }

  /** The factors go on to the next matrix. */
  reuse(): void {
    this.matrices++;
    this.latest = 0;
  }

  charge(cost: number): void {
    this.cost += cost;
    this.latest += cost;
  }

  /**
   * Asked once per matrix. The mean cost per matrix is least if factors go as soon as a matrix
   * costs more than the mean.
   */
  isDue(latest = this.latest): boolean {
    const isDear = latest > this.meanCost;
    if (this.matrices > 2) this.pause.next = 0;
    else if (isDear) this.fail();
    if (this.pause.remaining === 0) return isDear;
    this.pause.remaining--;
    return true;
  }

  /** Where factors do not outlive one matrix, they are tried ever more rarely. */
  fail(): void {
    if (this.matrices > 2) return;
    const { next } = this.pause;
    this.pause = { remaining: next, next: Math.min(2 * next + 1, LONGEST_PAUSE) };
  }
}
