// The metrics that follow from a history alone: its noise, its peaks and its statistics.
import { CaseError } from "../model/errors.js";
import type { Metrics } from "../model/solution.js";
import { oscillationMetrics } from "./oscillation.js";
import { peakMetrics } from "./peaks.js";
import type { ResolvedCase } from "./resolve.js";
import type { MetricHistory } from "./result.js";
import { statisticsMetrics } from "./statistics.js";

/** The keys of a case that ask for them. No solve depends on these. */
export const summaryKeys = ["oscillation", "peaks", "statistics"] as const;

function noiseMetrics({ oscillation }: ResolvedCase, { columns, rows }: MetricHistory): Metrics {
  if (!oscillation) return {};
  const column = columns.indexOf(oscillation.of);
  if (column < 1) throw new CaseError(["oscillation", "of"], `"${oscillation.of}" has no history`);
  const [times, values] = [0, column].map((index) => rows.map((row) => row[index]));
  return oscillationMetrics(times, values, oscillation);
}

export function summaryMetrics(resolved: ResolvedCase, history: MetricHistory): Metrics {
  const { spec, statistics } = resolved;
  return {
    ...noiseMetrics(resolved, history),
    ...peakMetrics(spec.peaks ?? [], history),
    ...(statistics && statisticsMetrics(statistics, history)),
  };
}
