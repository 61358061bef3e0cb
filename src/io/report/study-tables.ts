import { canonical, valueAt } from "../../case/data.js";
import { columnOf, type ColumnSpec, inPoints, type TableSpec } from "../../study/presentation.js";
import { publishedFor } from "../../study/published.js";
import { costNames, namesIn, orderOf } from "../../study/quantities.js";
import type { StudyResult, StudyRun } from "../../study/result.js";
import type { Column } from "../tables.js";
import { numberWriter } from "./number-columns.js";
import type { NamedTable } from "./page.js";
import {
  axesBeside,
  axisAlong,
  describe,
  grouped,
  headingsOf,
  isNumeric,
  quantityLabel,
  readingOf,
  select,
  type Selection,
} from "./selection.js";
import { cellText, givenText, labelOf, valueLabel } from "./wording.js";

interface RunColumn extends Column {
  cell(run: StudyRun): string;
  /** Given for a quantity with no other column beside it, which may be the same in all blocks. */
  value?(run: StudyRun): unknown;
}

type OrderLookup = (run: StudyRun) => number | undefined;

function defaultColumns(selection: Selection): string[] {
  const { study, runs } = selection;
  const metrics = namesIn(runs, "metrics").filter((name) => name !== "h");
  if (study.refinement) return ["size", "unknowns", ...metrics, "seconds"];
  const sizes = new Set(runs.flatMap(({ metrics }) => metrics.h ?? []));
  return [...(sizes.size > 1 ? ["h"] : []), ...metrics, "unknowns", "nonzeros", "seconds"];
}

/** The slope on log-log axes from the run before; with nothing to take it `against`, the study's own order. */
function rateOf(
  selection: Selection,
  name: string,
  against: string | undefined,
  along?: string,
): OrderLookup {
  const [value, size] = [name, against ?? "size"].map((text) => readingOf(selection, text));
  const { refinement, axes, runs } = selection.study;
  const isFormula = !namesIn(runs, "metrics").includes(name) && /error|conditionNumber/i.test(name);
  const axis = against === undefined ? refinement?.axis : (along ?? axisAlong(selection, against));
  const among = against === undefined ? select(selection.study) : selection;
  const lines = grouped(among.runs, axesBeside(among, axis));
  const before = new Map(
    lines.flatMap((line) => line.map((run, i) => [run, line[i - 1]] as const)),
  );
  const unrated = [against, "h", "size", ...costNames, ...axes];
  return (run) => {
    const previous = before.get(run);
    if ([run, previous].some((each) => each && value.bound(each) !== undefined)) return undefined;
    if (against === undefined && !(isFormula && refinement))
      return valueAt(run.rates, [name]) as number | undefined;
    if (!previous || unrated.includes(name)) return undefined;
    return orderOf(
      [value.number(previous), value.number(run)],
      [size.number(previous), size.number(run)],
    );
  };
}

function valueColumn(selection: Selection, column: ColumnSpec, spec: TableSpec): RunColumn {
  const { of: name } = column;
  const isGiven = selection.study.axes.includes(name) || name === "size";
  const isCost = costNames.some((each) => each === name);
  const { digits, format } = { ...(isGiven || isCost || name === "h" ? {} : spec), ...column };
  const reading = readingOf(selection, name);
  const value = (run: StudyRun): unknown => {
    const own = reading.value(run);
    return name === "size" && typeof own === "number" ? Number(own.toPrecision(digits ?? 4)) : own;
  };
  const write = numberWriter({ of: name, digits, format }, selection.runs.map(value), isGiven);
  return {
    heading: quantityLabel(selection, name, spec.labels),
    numeric: true,
    notation: format === "e" || format === "siunitx" ? format : undefined,
    value,
    cell(run) {
      const own = value(run);
      if (typeof own !== "number")
        return isGiven && own !== undefined ? valueLabel(own, spec.labels) : cellText(name, own);
      return Number.isFinite(own)
        ? (reading.bound(run) === undefined ? "" : "≥ ") + write(own)
        : "–";
    },
  };
}

/** For each quantity: our value, its rates if any run has one, and the published value. */
function runColumnsOf(selection: Selection, spec: TableSpec): RunColumn[] {
  const { study, runs } = selection;
  const columns = [spec.columns ?? defaultColumns(selection)].flat().map(columnOf);
  const sizes = [spec.rates].flat();
  return columns.flatMap((column) => {
    const { of: name } = column;
    const own = valueColumn(selection, column, spec);
    const attached: RunColumn[] = sizes.flatMap((against) => {
      const rate = rateOf(selection, name, against, spec.along);
      if (runs.every((run) => rate(run) === undefined)) return [];
      const heading =
        against && sizes.length > 1
          ? `rate in ${quantityLabel(selection, against, spec.labels)}`
          : "rate";
      return { heading, cell: (run: StudyRun) => rate(run)?.toFixed(2) ?? "–" };
    });
    const hasPublished = spec.published?.columns.includes(name) && !study.axes.includes(name);
    if (hasPublished) {
      // A row that fits several of our runs is fine; several rows for one run would be a guess.
      const cell = (run: StudyRun): string => {
        const values = publishedFor(spec.published, run, study.axes).flatMap(
          (row) => row[name] ?? [],
        );
        return values.length > 0 ? values.map(givenText).join(" / ") : "–";
      };
      attached.push({ heading: "published", notation: own.notation, cell });
    }
    const isOurs = hasPublished && spec.across !== undefined && columns.length === 1;
    return [
      {
        ...own,
        ...(isOurs && { heading: "ours" }),
        ...(attached.length > 0 && { value: undefined }),
      },
      ...attached.map((each) => ({ ...each, numeric: true, isAttached: true })),
    ];
  });
}

function statusOf(run: StudyRun): string {
  return run.status === "failed" ? `failed: ${run.error ?? "no reason is recorded"}` : run.status;
}

const headOf = ({ heading, numeric, notation, isAttached }: Column): Column => ({
  heading,
  numeric,
  notation,
  isAttached,
});

export function studyTable(study: StudyResult, spec: TableSpec, name: string): NamedTable {
  const selection = select(study, spec.where);
  const { across, labels } = spec;
  const rowAxes = axesBeside(selection, across);
  const lines = grouped(selection.runs, rowAxes);
  const blockAxes = across === undefined ? [] : [across];
  const blocks = grouped(selection.runs, blockAxes);
  const blockOf = new Map(
    blocks.flatMap((runs, block) => runs.map((run) => [run, block] as const)),
  );
  const blockNames =
    across === undefined
      ? [""]
      : headingsOf(
          blocks.map(([{ set }]) => set),
          across,
          labels,
        );
  const finished = (runs: readonly StudyRun[]): StudyRun[] =>
    runs.filter(({ status }) => status === "done");

  const all = runColumnsOf(selection, spec);
  const isShared = ({ value }: RunColumn): boolean =>
    value !== undefined &&
    lines.some((runs) => finished(runs).length > 1) &&
    lines.every((runs) => new Set(finished(runs).map((run) => canonical(value(run)))).size <= 1);
  const shared = all.every(isShared) ? [] : all.filter(isShared);
  const repeated = all.filter((column) => !shared.includes(column));
  const shownAxes = rowAxes.filter((axis) => ![spec.hide].flat().includes(axis));
  const keys = shownAxes.map((axis) => ({
    ...valueColumn(selection, { of: axis }, spec),
    numeric: isNumeric(selection, axis),
  }));
  const isPlainPivot = across !== undefined && repeated.length === 1;
  const incomplete = finished(selection.runs).length < selection.runs.length;
  const columns: Column[] = [
    ...[...keys, ...shared].map(headOf),
    ...blockNames.flatMap((block) =>
      repeated.map((column) => ({
        ...headOf(column),
        ...(isPlainPivot ? { heading: block, group: column.heading } : { group: block }),
      })),
    ),
    ...(incomplete ? [{ heading: "status" }] : []),
  ];

  // Rows that agree in the first key form a section, if there are several in each.
  const [outer] = rowAxes;
  const starts = lines.map(
    ([{ set }], r) => r === 0 || canonical(set[outer]) !== canonical(lines[r - 1][0].set[outer]),
  );
  const hasSections = starts.includes(false);
  const rows = lines.map((runs, r) => {
    const reasons = runs
      .filter(({ status }) => status !== "done")
      .map((run) =>
        [describe(run.set, blockAxes, labels), statusOf(run)].filter(Boolean).join(" "),
      );
    return [
      ...keys.map(({ cell }, k) => (shownAxes[k] === outer && !starts[r] ? "" : cell(runs[0]))),
      ...shared.map(({ cell }) => cell(finished(runs)[0] ?? runs[0])),
      ...blocks.flatMap((_, block) => {
        const run = runs.find((one) => blockOf.get(one) === block);
        return repeated.map((column) => (run ? column.cell(run) : "–"));
      }),
      ...(incomplete ? [reasons.join("; ") || "done"] : []),
    ];
  });
  const [first] = [spec.columns ?? []].flat().map(columnOf);
  return {
    name,
    title:
      spec.title ?? (first && all[0].heading === "ours" ? labelOf(first.of, labels) : undefined),
    columns,
    rows,
    sections: hasSections ? [...starts.keys()].filter((r) => r > 0 && starts[r]) : [],
    keys: keys.length + shared.length,
    width: spec.width === undefined ? undefined : inPoints(spec.width),
  };
}
