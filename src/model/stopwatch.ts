type WorkPhase = "geometry" | "assembly" | "solve";

/** Adds up the seconds of each phase. Time in a nested phase counts for the inner one alone. */
export class Stopwatch {
  readonly seconds: Record<WorkPhase, number> = { geometry: 0, assembly: 0, solve: 0 };
  private phase: WorkPhase | undefined;
  private since = 0;

  time<Result>(phase: WorkPhase, work: () => Result): Result {
    const outer = this.phase;
    this.switchTo(phase);
    try {
      return work();
    } finally {
      this.switchTo(outer);
    }
  }

  private switchTo(phase: WorkPhase | undefined): void {
    const now = performance.now();
    if (this.phase) this.seconds[this.phase] += (now - this.since) / 1000;
    this.phase = phase;
    this.since = now;
  }
}
