import { valueAt } from "../../case/data.js";
import type { TableSpec } from "../../study/presentation.js";
import { publishedFor } from "../../study/published.js";
import { costNames, namesIn, orderOf } from "../../study/quantities.js";
import type { StudyResult, StudyRun } from "../../study/result.js";
import type { Column } from "../tables.js";
import type { NamedTable } from "./page.js";
import {
  axesBeside,
  axisAlong,
  describe,
  grouped,
  isNumeric,
  numberOf,
  quantity,
  quantityLabel,
  select,
  type Selection,
} from "./selection.js";
import { cellText, givenText, labelOf, valueLabel } from "./wording.js";

interface RunColumn extends Column {
  cell(run: StudyRun): string;
}

type OrderLookup = (run: StudyRun, name: string) => number | undefined;

function defaultColumns(selection: Selection): string[] {
  const { study, runs } = selection;
  const metrics = namesIn(runs, "metrics").filter((name) => name !== "h");
  if (study.refinement) return ["size", "unknowns", ...metrics, "seconds"];
  const sizes = new Set(runs.flatMap(({ metrics }) => metrics.h ?? []));
  return [...(sizes.size > 1 ? ["h"] : []), ...metrics, "unknowns", "nonzeros", "seconds"];
}

/** The slope on log-log axes from the run before; without `rates`, the study's own orders. */
function rateOf(selection: Selection, { rates: against, along }: TableSpec): OrderLookup {
  if (against === undefined) return (run, name) => valueAt(run.rates, [name]) as number | undefined;
  const lines = grouped(
    selection.runs,
    axesBeside(selection, along ?? axisAlong(selection, against)),
  );
  const before = new Map(
    lines.flatMap((line) => line.map((run, i) => [run, line[i - 1]] as const)),
  );
  const unrated = [against, "h", "size", ...costNames, ...selection.study.axes];
  return (run, name) => {
    const previous = before.get(run);
    if (!previous || unrated.includes(name)) return undefined;
    const both = (of: string): [number, number] => [numberOf(previous, of), numberOf(run, of)];
    return orderOf(both(name), both(against));
  };
}

/** For each quantity: our value, its rate if any run has one, and the published value. */
function runColumnsOf(selection: Selection, spec: TableSpec): RunColumn[] {
  const { study, runs } = selection;
  const rate = rateOf(selection, spec);
  const names = [spec.columns ?? defaultColumns(selection)].flat();
  return names.flatMap((name) => {
    const hasPublished = spec.published?.columns.includes(name) && !study.axes.includes(name);
    const isAlone = spec.across !== undefined && names.length === 1;
    const text = (value: unknown): string => {
      if (study.axes.includes(name)) return givenText(value);
      return name === "size" && typeof value === "number"
        ? givenText(Number(value.toPrecision(4)))
        : cellText(name, value);
    };
    const runColumns: RunColumn[] = [
      {
        heading: isAlone && hasPublished ? "ours" : quantityLabel(selection, name, spec.labels),
        cell: (run) => text(quantity(run, name)),
      },
    ];
    if (runs.some((run) => rate(run, name) !== undefined)) {
      runColumns.push({ heading: "rate", cell: (run) => rate(run, name)?.toFixed(2) ?? "–" });
    }
    if (hasPublished) {
      // A row that fits several of our runs is fine; several rows for one run would be a guess.
      const cell = (run: StudyRun): string => {
        const values = publishedFor(spec.published, run, study.axes).flatMap(
          (row) => row[name] ?? [],
        );
        return values.length > 0 ? values.map(givenText).join(" / ") : "–";
      };
      runColumns.push({ heading: "published", cell });
    }
    return runColumns;
  });
}

function statusOf(run: StudyRun): string {
  return run.status === "failed" ? `failed: ${run.error ?? "no reason is recorded"}` : run.status;
}

export function studyTable(study: StudyResult, spec: TableSpec, name: string): NamedTable {
  const selection = select(study, spec.where);
  const { across, labels } = spec;
  const rowAxes = axesBeside(selection, across);
  const blockAxes = across === undefined ? [] : [across];
  const blocks = grouped(selection.runs, blockAxes);
  const blockOf = new Map(
    blocks.flatMap((runs, block) => runs.map((run) => [run, block] as const)),
  );
  const runColumns = runColumnsOf(selection, spec);
  const isPlainPivot = across !== undefined && runColumns.length === 1;
  const incomplete = selection.runs.some(({ status }) => status !== "done");

  const columns: Column[] = [
    ...rowAxes.map((axis) => ({
      heading: labelOf(axis, labels),
      numeric: isNumeric(selection, axis),
    })),
    ...blocks.flatMap(([{ set }]) =>
      runColumns.map(({ heading }) => {
        const block = describe(set, blockAxes, labels);
        return isPlainPivot
          ? { heading: block, group: heading, numeric: true }
          : { heading, group: block, numeric: true };
      }),
    ),
    ...(incomplete ? [{ heading: "status" }] : []),
  ];
  const rows = grouped(selection.runs, rowAxes).map((runs) => {
    const keys = rowAxes.map((axis) => runs[0].set[axis]);
    const unfinished = runs.filter(({ status }) => status !== "done");
    const reasons = unfinished.map((run) =>
      [describe(run.set, blockAxes, labels), statusOf(run)].filter(Boolean).join(" "),
    );
    return [
      ...keys.map((key) => (typeof key === "number" ? givenText(key) : valueLabel(key, labels))),
      ...blocks.flatMap((_, block) => {
        const run = runs.find((one) => blockOf.get(one) === block);
        return runColumns.map((column) => (run ? column.cell(run) : "–"));
      }),
      ...(incomplete ? [reasons.join("; ") || "done"] : []),
    ];
  });
  const subject =
    across !== undefined && columns.some(({ heading }) => heading === "ours")
      ? labelOf([spec.columns ?? []].flat()[0], labels)
      : undefined;
  return { name, title: spec.title ?? subject, columns, rows };
}
