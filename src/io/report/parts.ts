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
  const rounded = (value: number | undefined, digits: number): string =>
    givenText(value && Number(value.toPrecision(digits)));
  const all: { key: keyof Verdict; heading?: string; numeric?: true; cell(of: Verdict): string }[] =
    [
      { key: "name", heading: "quantity", cell: ({ name }) => name },
      { key: "kind", cell: ({ kind = "" }) => kind },
      { key: "ours", numeric: true, cell: ({ ours }) => rounded(ours, 7) },
      { key: "expected", cell: ({ expected }) => expected },
      { key: "published", numeric: true, cell: ({ published }) => rounded(published, 7) },
      { key: "ratio", numeric: true, cell: ({ ratio }) => rounded(ratio, 5) },
      {
        key: "verdict",
        cell: ({ verdict, reason }) => (reason ? `${verdict}: ${reason}` : verdict),
      },
    ];
  const shown = all.filter(
    ({ key }) => key === "ours" || verdicts.some((v) => v[key] !== undefined),
  );
  const columns = shown.map(({ key, heading = key, numeric }) => ({ heading, numeric }));
  const rows = verdicts.map((verdict) => shown.map(({ cell }) => cell(verdict)));
  return [{ name: "expectations", title: "Expectations", columns, rows }];
}

export function missedWarnings(verdicts: readonly Verdict[]): string[] {
  return verdicts
    .filter(({ verdict }) => verdict === "missed")
    .map(({ name, expected }) => `Expectation missed: ${name} should be ${expected}`);
}
