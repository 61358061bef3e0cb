import { canonical, valueAt } from "../case/data.js";
import { suggestion } from "../formula/suggest.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import type { Metrics } from "../model/solution.js";
import { describeSet, type Plan } from "./plan.js";
import type { Published } from "./presentation.js";
import type { Settings, StudyRun } from "./result.js";

/** The published rows, as records, that agree with a run on the given axes or leave them open. */
export function publishedFor(
  published: Published | undefined,
  run: Pick<StudyRun, "set">,
  axes: readonly string[],
): Settings[] {
  if (!published) return [];
  const { columns, rows } = published;
  const agrees = (record: Settings, axis: string): boolean => {
    const value = valueAt(record, [axis]) ?? null;
    return value === null || canonical(value) === canonical(run.set[axis]);
  };
  return rows
    .map((row) => Object.fromEntries(row.map((value, i) => [columns[i], value])))
    .filter((record) => axes.every((axis) => agrees(record, axis)));
}

/** The plan's runs as their source reports them: with a table's published values as metrics. */
export function publishedRuns(plan: Plan, table: string, path: KeyPath): StudyRun[] {
  const tables = (plan.study.tables ?? []).filter(({ published }) => published);
  const published = tables.find(({ name }) => name === table)?.published;
  if (!published) {
    const names = tables.flatMap(({ name }) => name ?? []);
    const hint = names.length > 0 ? suggestion(table, names) : 'give one a "name" and "published"';
    throw new CaseError(path, `"${table}" is not a table with published values: ${hint}`);
  }
  return plan.runs.map(({ set }) => {
    const cells = publishedFor(published, { set }, plan.axes).flatMap((row) => Object.entries(row));
    const values = cells.filter(([key, value]) => !plan.axes.includes(key) && value !== null);
    const metrics = Object.fromEntries(values) as Metrics;
    if (Object.keys(metrics).length < values.length) {
      throw new CaseError(path, `"${table}" has more than one row for ${describeSet(set)}`);
    }
    return { set, status: "done", folder: "", metrics, warnings: [] };
  });
}
