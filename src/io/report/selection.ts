import { canonical, valueAt } from "../../case/data.js";
import { CaseError } from "../../model/errors.js";
import { groupBy } from "../../model/records.js";
import { costNames, namesIn, quantityOf } from "../../study/quantities.js";
import { type Quantity, readQuantity } from "../../model/quantity-formulas.js";
import type { Settings, StudyResult, StudyRun } from "../../study/result.js";
import { matches } from "../../study/series.js";
import { plainText } from "../labels/maths.js";
import { PlotError } from "../plots/errors.js";
import { labelOf, type Labels, valueLabel } from "./wording.js";

/** The runs that a table or a plot shows. */
export interface Selection {
  readonly study: StudyResult;
  readonly runs: readonly StudyRun[];
  /** The axes on which these runs differ. */
  readonly axes: readonly string[];
}

/** A varied key's value, a metric or a cost; absent if the run does not have it. */
function quantity(run: StudyRun, name: string): unknown {
  return valueAt(run.set, [name]) ?? quantityOf(run, name);
}

function numberOf(run: StudyRun, name: string): number {
  const value = quantity(run, name);
  return typeof value === "number" ? value : NaN;
}

/** Beyond this a matrix is singular to round-off, and its condition number is only a lower bound. */
const singular = 1 / Number.EPSILON;

export interface Reading {
  /** Absent or NaN if the run does not have it. */
  value(run: StudyRun): unknown;
  number(run: StudyRun): number;
  /** If the value is only a lower bound: what it is with the least such condition number. */
  bound(run: StudyRun): number | undefined;
}

/** Reads a quantity, or a formula in quantities. */
export function readingOf({ study }: Selection, text: string): Reading {
  const known = [...namesIn(study.runs, "metrics"), ...study.axes, ...costNames, "size"];
  let formula: Omit<Quantity, "of">;
  try {
    formula = readQuantity(text, known, []);
  } catch (error) {
    if (!(error instanceof CaseError)) throw error;
    // Only failed runs would have had one of its metrics.
    formula = { names: [], evaluate: () => NaN };
  }
  const { names, evaluate } = formula;
  const number = (run: StudyRun, condition?: number): number =>
    evaluate(
      ...names.map((name) => (name === "conditionNumber" && condition) || numberOf(run, name)),
    );
  return {
    value: (run) => (known.includes(text) ? quantity(run, text) : number(run)),
    number: (run) => number(run),
    bound(run) {
      const isBound =
        run.metrics.conditionNumber >= singular &&
        number(run, 2 * singular) > number(run, singular);
      return isBound ? number(run, singular) : undefined;
    },
  };
}

/** Runs that agree on the given axes, in the order in which they first appear. */
export function grouped(runs: readonly StudyRun[], axes: readonly string[]): StudyRun[][] {
  const keyOf = ({ set }: StudyRun): string => canonical(axes.map((axis) => set[axis]));
  return [...groupBy(runs, keyOf).values()];
}

export function select(study: StudyResult, where: Settings = {}): Selection {
  const runs = study.runs.filter((run) => matches(run.set, where));
  if (runs.length === 0)
    throw new PlotError(`no run has ${plainText(describe(where, Object.keys(where)))}`);
  return { study, runs, axes: study.axes.filter((axis) => grouped(runs, [axis]).length > 1) };
}

/** The axes that are left when one is taken out, with those that move together with it. */
export function axesBeside({ runs, axes }: Selection, taken: string | undefined): string[] {
  if (taken === undefined) return [...axes];
  const count = grouped(runs, [taken]).length;
  return axes.filter((axis) => grouped(runs, [taken, axis]).length > count);
}

export function isNumeric({ runs }: Selection, axis: string): boolean {
  return runs.every(({ set }) => typeof set[axis] === "number");
}

/** The axis that changes from one point of a line to the next, when `x` is drawn across. */
export function axisAlong(selection: Selection, x: string): string | undefined {
  const { study, axes } = selection;
  if (study.axes.includes(x)) return x;
  return (
    axes.find((axis) => axis === study.refinement?.axis) ??
    axes.findLast((axis) => axis.startsWith("mesh.")) ??
    axes.findLast((axis) => isNumeric(selection, axis)) ??
    axes.at(-1)
  );
}

/** `labelOf`, knowing what a study's `size` is. */
export function quantityLabel({ study }: Selection, name: string, labels: Labels): string {
  const size = study.refinement && (study.refinement.in === "time" ? "time.step" : "h");
  return labelOf(name, { ...(size && { size: labelOf(size, labels) }), ...labels });
}

/** Some settings in words. A name or an equation speaks for itself; a number needs its key. */
export function describe(set: Settings, axes: readonly string[], labels?: Labels): string {
  const parts = axes.map((axis) => {
    const value = valueLabel(set[axis], labels);
    const isName =
      typeof set[axis] === "string" && /^\p{L}[\p{L}\d -]+$|\$/u.test(value) && value !== "none";
    return isName || value.includes(" = ") ? value : `${labelOf(axis, labels)} = ${value}`;
  });
  return parts.join(", ");
}

/** The values of one axis as headings: all with their key, or if all are names, none. */
export function headingsOf(sets: readonly Settings[], axis: string, labels: Labels): string[] {
  const areNames = sets.every(
    (set) => typeof set[axis] === "string" && /^\P{N}/u.test(valueLabel(set[axis], labels)),
  );
  return sets.map((set) =>
    areNames && sets.length > 1 ? valueLabel(set[axis], labels) : describe(set, [axis], labels),
  );
}

/** A legend's title and each group's entry. With one axis, the title names it once for all. */
export function legendOf(
  groups: readonly StudyRun[][],
  axes: readonly string[],
  labels: Labels,
): { title?: string; entries: string[] } {
  if (axes.length !== 1) return { entries: groups.map(([{ set }]) => describe(set, axes, labels)) };
  const entries = groups.map(([{ set }]) => valueLabel(set[axes[0]], labels));
  return { title: labelOf(axes[0], labels), entries };
}

/** What a plot must own up to: the runs that it lacks. */
export function missingNote({ runs, axes }: Selection): string | undefined {
  const missing = runs.filter(({ status }) => status !== "done");
  if (missing.length === 0) return undefined;
  if (missing.length > 3) return `no result for ${missing.length} of ${runs.length} runs`;
  return `no result for ${missing.map(({ set }) => describe(set, axes)).join("; ")}`;
}
