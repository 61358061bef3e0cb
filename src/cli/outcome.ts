import { shortPath } from "../io/paths.js";
import type { Verdict } from "../study/result.js";
import { explainError } from "./failure.js";
import type { CommonFlags } from "./flags.js";
import { formatNumber } from "../io/format.js";
import type { Terminal } from "./terminal.js";

/** Draws a folder's report unless `--no-plots` is given, and says in a line where to look. */
export async function present(dir: string, { plots }: CommonFlags, out: Terminal): Promise<string> {
  const results = `Results: ${shortPath(dir)}`;
  if (!plots) return results;
  out.status(() => "drawing plots");
  try {
    const { drawReport } = await import("../io/report/report.js");
    return `Report: ${shortPath(await drawReport(dir, out.warn))}`;
  } catch (error) {
    out.fail(`the results are stored, but there is no report: ${explainError(error).message}`);
    return results;
  }
}

export function failOnMissed(verdicts: readonly Verdict[], out: Terminal): void {
  for (const { name, ours, expected } of verdicts.filter(({ verdict }) => verdict === "missed")) {
    out.fail(`${name} is ${formatNumber(ours, 6) || "absent"}, but expected ${expected}`);
  }
}
