import { shortPath } from "../io/shipped.js";
import type { Verdict } from "../study/result.js";
import type { CommonFlags } from "./flags.js";
import { formatNumber } from "./format.js";
import type { Terminal } from "./terminal.js";

/** Draws a folder's report unless `--no-plots` is given, and says in a line where to look. */
export async function present(dir: string, { plots }: CommonFlags, out: Terminal): Promise<string> {
  if (!plots) return `Results: ${shortPath(dir)}`;
  out.status(() => "drawing plots");
  const { drawReport } = await import("../io/report/report.js");
  return `Report: ${shortPath(await drawReport(dir))}`;
}

export function failOnMissed(verdicts: readonly Verdict[], out: Terminal): void {
  for (const { name, ours, expected } of verdicts.filter(({ verdict }) => verdict === "missed")) {
    out.fail(`${name} is ${formatNumber(ours, 6) || "absent"}, but expected ${expected}`);
  }
}
