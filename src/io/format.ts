import { spell } from "../case/data.js";
import type { Metrics } from "../model/solution.js";
import { namesIn } from "../study/quantities.js";
import type { RunResult, StudyResult, StudyRun, Verdict } from "../study/result.js";

export function formatNumber(value: number | undefined, digits = 5): string {
  if (value === undefined) return "";
  if (Number.isInteger(value) && Math.abs(value) < 1e9) return String(value);
  const isPlain = Math.abs(value) >= 0.01 && Math.abs(value) < 1e5;
  return isPlain ? value.toPrecision(digits) : value.toExponential(digits - 1);
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Number(seconds.toPrecision(2))} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return `${(seconds / 3600).toFixed(1)} h`;
}

export function formatBytes(bytes: number): string {
  return bytes < 1e9 ? `${Math.ceil(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Rows of cells as aligned columns. Columns that are empty below a heading are left out. */
export function formatTable(
  rows: readonly (readonly string[])[],
  heading?: readonly string[],
): string {
  const all = heading ? [heading, ...rows] : rows;
  const shown = [...all[0].keys()].filter((c) => rows.some((row) => row[c]));
  const widths = shown.map((c) => Math.max(...all.map((row) => row[c].length)));
  const line = (row: readonly string[]): string =>
    shown
      .map((c, i) => row[c].padEnd(widths[i]))
      .join("  ")
      .trimEnd();
  return all.map(line).join("\n");
}

export function formatMetrics(metrics: Metrics): string {
  const rows = Object.entries(metrics).map(([name, value]) => [name, formatNumber(value, 8)]);
  return rows.length > 0 ? formatTable(rows) : "";
}

export function formatVerdicts(verdicts: readonly Verdict[]): string {
  if (verdicts.length === 0) return "";
  const rows = verdicts.map(({ name, kind = "", ours, expected, published, ratio, verdict }) => [
    name,
    kind,
    formatNumber(ours, 6) || "none",
    expected,
    published === undefined ? "" : String(Number(published.toPrecision(12))),
    formatNumber(ratio),
    verdict,
  ]);
  const reasons = new Set(
    verdicts.filter((v) => v.verdict === "differs").map((v) => `differs: ${v.reason}`),
  );
  const heading = ["", "kind", "ours", "expected", "published", "ratio", "verdict"];
  return [formatTable(rows, heading), ...reasons].join("\n");
}

export function paragraphs(...texts: (string | undefined)[]): string {
  return texts.filter(Boolean).join("\n\n");
}

export function formatRun(result: RunResult): string {
  const { title, problem, unknowns, steps, seconds, metrics, verdicts, stopped } = result;
  const cost = [
    plural(unknowns, "unknown"),
    steps && plural(steps, "step"),
    formatDuration(seconds.total),
  ];
  return paragraphs(
    `${title ?? problem}: ${cost.filter(Boolean).join(", ")}`,
    stopped?.message,
    formatMetrics(metrics),
    formatVerdicts(verdicts),
  );
}

export function formatStudy({ title, axes, runs, refinement, verdicts }: StudyResult): string {
  type Column = readonly [string, (run: StudyRun) => string];
  const names = namesIn(runs, "metrics");
  const sizeName = refinement?.in === "time" ? "time.step" : "h";
  const size: Column[] = axes.includes(sizeName)
    ? []
    : [[sizeName, (run) => formatNumber(run.size, 4)]];
  const columns: Column[] = [
    ...axes.map((axis): Column => [axis, ({ set }) => spell(set[axis])]),
    ...size,
    ...names
      .filter((name) => name !== "h")
      .flatMap((name): Column[] => [
        [name, ({ metrics }) => formatNumber(metrics[name])],
        ["rate", ({ rates }) => rates?.[name]?.toFixed(2) ?? ""],
      ]),
    ["unknowns", ({ unknowns }) => formatNumber(unknowns)],
    ["nonzeros", ({ nonzeros }) => formatNumber(nonzeros)],
    ["seconds", ({ seconds }) => seconds?.total.toFixed(2) ?? ""],
    [
      "",
      ({ status, error }) =>
        error ? `failed: ${error.split("\n")[0]}` : status === "done" ? "" : status,
    ],
  ];
  const rows = runs.map((run) => columns.map(([, cell]) => cell(run)));
  return paragraphs(
    title,
    formatTable(
      rows,
      columns.map(([name]) => name),
    ),
    formatVerdicts(verdicts),
  );
}
