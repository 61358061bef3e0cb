// The tables, listings and warnings that more than one kind of page shows.
import { stringify } from "yaml";
import type { RunResult, Verdict } from "../../study/result.js";
import type { NamedTable } from "./page.js";
import { cellText, givenText } from "./wording.js";

export function metricsTable(values: Readonly<Record<string, number>>): NamedTable {
  return {
    name: "metrics",
    title: "Metrics",
    columns: [{ heading: "name" }, { heading: "value", numeric: true }],
    rows: Object.entries(values).map(([name, value]) => [name, cellText(name, value)]),
  };
}

export function caseListing(result: RunResult): string {
  return stringify(result.case, { lineWidth: 0, aliasDuplicateObjects: false });
}

export function expectationTables(verdicts: readonly Verdict[]): NamedTable[] {
  if (verdicts.length === 0) return [];
  const hasPublished = verdicts.some(({ published }) => published !== undefined);
  const columns = [
    { heading: "quantity" },
    { heading: "ours", numeric: true },
    { heading: "expected" },
    ...(hasPublished ? [{ heading: "published", numeric: true }] : []),
    { heading: "verdict" },
  ];
  const rows = verdicts.map(({ name, ours, expected, published, reason, verdict }) => [
    name,
    givenText(ours && Number(ours.toPrecision(7))),
    expected,
    ...(hasPublished ? [givenText(published)] : []),
    reason ? `${verdict}: ${reason}` : verdict,
  ]);
  return [{ name: "expectations", title: "Expectations", columns, rows }];
}

export function missedWarnings(verdicts: readonly Verdict[]): string[] {
  return verdicts
    .filter(({ verdict }) => verdict === "missed")
    .map(({ name, expected }) => `Expectation missed: ${name} should be ${expected}`);
}
