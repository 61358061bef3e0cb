// The runs of a case and of its variants, each in a worker of its own.
import { formatDuration } from "../../io/format.js";
import { describePosition, timeLeftEstimator } from "../../io/progress.js";
import { counted } from "../../io/report/wording.js";
import type { Metrics } from "../../model/solution.js";
import type { Fault, RunEvent, Shown, Source } from "../messages.js";
import { faultIn, painter, Remote } from "./remote.js";
import type { Variant } from "./variants.js";

export interface Run extends Variant {
  readonly id: number;
  /** The number of its colour. */
  readonly look: number;
  state: "waiting" | "running" | "done" | "stopped" | "failed";
  /** What it has reached, in words, and as a share of the whole if that is known. */
  status: string;
  share?: number;
  /** At which it has fields. */
  times: readonly number[];
  metrics: Metrics;
  warnings: readonly string[];
  fault?: Fault;
}

export const isActive = ({ state }: Run): boolean => state === "waiting" || state === "running";

const keyOf = ({ change }: Variant): string => JSON.stringify(change ?? null);

export class Runs {
  /** What they were started from. */
  source?: Source;
  private all: Run[] = [];
  private readonly solvers = new Map<Run, Remote>();
  private count = 0;
  private atOnce = 1;

  constructor(
    private readonly chosen: () => Variant[],
    private readonly onChange: () => void,
  ) {}

  /** Those of the ticked variants, or all if none of these has been run. */
  shown(): Run[] {
    const keys = this.chosen().map(keyOf);
    const ticked = this.all.filter((run) => keys.includes(keyOf(run)));
    return ticked.length > 0 ? ticked : this.all;
  }

  /** How figures name them. */
  labelled(): Shown[] {
    const runs = this.shown();
    return runs.map(({ id, look, label, change }) => ({
      id,
      look,
      label: runs.length > 1 || change ? label : "",
    }));
  }

  ids(): { id: number }[] {
    return this.all.map(({ id }) => ({ id }));
  }

  get isBusy(): boolean {
    return this.all.some(isActive);
  }

  /** Starts the ticked variants that have no result for this source. If all have one, they start anew. */
  start(source: Source, atOnce: number): void {
    const chosen = this.chosen();
    const path = chosen.find(({ change }) => change)?.change?.path;
    const isKept = (run: Run): boolean =>
      source === this.source &&
      (isActive(run) || run.state === "done") &&
      (!run.change || !path || run.change.path === path);
    const runOf = (variant: Variant): Run | undefined =>
      this.all.find((run) => keyOf(run) === keyOf(variant));
    const isRepeat = chosen.every((variant) => runOf(variant)?.state === "done");
    this.drop(
      (run) => !isKept(run) || (isRepeat && chosen.some((variant) => runOf(variant) === run)),
    );
    [this.source, this.atOnce] = [source, atOnce];
    for (const variant of chosen) {
      const looks = this.all.map(({ look }) => look);
      // The case as it is written is blue, and its first variant red.
      const look = [1, 0, 3, 4, 5, 6, 2, 7].find((each) => !looks.includes(each)) ?? looks.length;
      const blank = {
        state: "waiting",
        status: "waiting",
        share: 0,
        times: [],
        metrics: {},
        warnings: [],
      } as const;
      const kept = runOf(variant);
      if (kept) Object.assign(kept, { label: variant.label });
      else this.all.push({ ...variant, ...blank, id: ++this.count, look });
    }
    this.advance();
  }

  /** What they have reached stays. */
  stop(): void {
    for (const run of this.all.filter(isActive)) this.halt(run);
    this.onChange();
  }

  clear(): void {
    this.drop(() => true);
    this.onChange();
  }

  private halt(run: Run): void {
    const reached = run.times.length > 0 ? ` at ${run.status.replace(/, about .*/, "")}` : "";
    Object.assign(run, { state: "stopped", status: `stopped${reached}`, share: run.share ?? 0 });
    this.solvers.get(run)?.end();
  }

  private drop(goes: (run: Run) => boolean): void {
    const gone = this.all.filter(goes);
    this.all = this.all.filter((run) => !gone.includes(run));
    for (const run of gone) {
      this.halt(run);
      void painter.call("forget", run.id);
    }
  }

  private advance(): void {
    const running = this.all.filter(({ state }) => state === "running").length;
    const waiting = this.all.filter(({ state }) => state === "waiting");
    for (const run of waiting.slice(0, Math.max(0, this.atOnce - running))) void this.solve(run);
    this.onChange();
  }

  private async solve(run: Run): Promise<void> {
    const timeLeft = timeLeftEstimator();
    const solver = new Remote(async (event) => {
      Object.assign(run, progressOf(run, event, timeLeft));
      run.times = await painter.call("record", run.id, event);
      this.onChange();
    });
    this.solvers.set(run, solver);
    Object.assign(run, { state: "running", status: "setting up", share: undefined });
    try {
      await solver.call("solve", this.source as Source, run.change);
    } catch (error) {
      const fault = faultIn(error);
      if (fault)
        Object.assign(run, { state: "failed", status: "failed", share: run.share ?? 0, fault });
    }
    solver.end();
    this.solvers.delete(run);
    this.advance();
  }
}

/** Its metrics begin with the time at which they hold. */
function progressOf(run: Run, event: RunEvent, timeLeft: (share: number) => string): Partial<Run> {
  if (event.kind === "start") return { status: "solving" };
  if (event.kind === "end") {
    const { unknowns, steps, seconds, metrics, warnings } = event.result;
    const facts = [
      counted(unknowns, "unknown"),
      steps && counted(steps, "step"),
      formatDuration(seconds.total),
    ];
    return {
      state: "done",
      status: `done: ${facts.filter(Boolean).join(", ")}`,
      share: 1,
      metrics: { ...run.metrics, ...metrics },
      warnings,
    };
  }
  const { step, steps, clock, metrics, warnings } = event;
  const share =
    clock?.name !== "t" ? undefined : clock.end ? clock.value / clock.end : step / steps;
  const status = clock ? describePosition(event) + (share ? timeLeft(share) : "") : "solving";
  return {
    status,
    share,
    metrics: { ...(clock && { [clock.name]: clock.value }), ...metrics },
    warnings,
  };
}
