// Refuses, before any run starts, tables and plots that name what the study will not have.
import { spell } from "../case/data.js";
import { suggestion } from "../formula/suggest.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import {
  columnOf,
  type HistoryPlot,
  panelsIn,
  type PanelSpec,
  type Presentation,
  type Published,
  type TableSpec,
} from "./presentation.js";
import { costNames, withHistories } from "./quantities.js";
import { readQuantity } from "../model/quantity-formulas.js";
import { referenceErrorName } from "./reference.js";
import type { Settings } from "./result.js";

interface StudyNames {
  readonly noun: string;
  readonly names: readonly string[];
}

function checkNames(path: KeyPath, given: string | string[] | undefined, valid: StudyNames): void {
  [given ?? []].flat().forEach((name, index) => {
    if (valid.names.includes(name)) return;
    throw new CaseError(
      Array.isArray(given) ? [...path, index] : path,
      `"${name}" is not ${valid.noun}: ${suggestion(name, valid.names)}`,
    );
  });
}

function checkPublished(
  path: KeyPath,
  { columns, rows }: Published,
  varied: StudyNames,
  needed: readonly string[],
): void {
  const missing = needed.find((name) => !columns.includes(name));
  if (missing !== undefined) {
    throw new CaseError([...path, "columns"], `the plot needs a column "${missing}" to place them`);
  }
  rows.forEach((row, index) => {
    const place = [...path, "rows", index];
    if (row.length !== columns.length) {
      throw new CaseError(place, `expected ${columns.length} values, one per column`);
    }
    row.forEach((value, column) => {
      if (varied.names.includes(columns[column]) || value === null || Number.isFinite(value))
        return;
      throw new CaseError([...place, column], "expected a number, or null where there is none");
    });
  });
}

interface Known {
  readonly varied: StudyNames;
  readonly quantities: StudyNames;
  readonly histories: StudyNames;
  /** The metrics that are compared with a reference; absent without one. */
  readonly compared?: readonly string[];
}

function checkQuantities(path: KeyPath, given: string | string[] | undefined, known: Known): void {
  [given ?? []].flat().forEach((text, index) => {
    readQuantity(text, known.quantities.names, Array.isArray(given) ? [...path, index] : path);
  });
}

function checkShared(path: KeyPath, item: TableSpec | PanelSpec, known: Known): void {
  const { varied, quantities } = known;
  for (const key of Object.keys(item.where ?? {})) checkNames([...path, "where", key], key, varied);
  if (!("kind" in item) || item.kind === "metrics") {
    checkNames([...path, "along"], item.along, varied);
    if (!item.published) return;
    const at = [...path, "published"];
    checkNames([...at, "columns"], item.published.columns, quantities);
    checkPublished(at, item.published, varied, "x" in item ? [item.x] : []);
  }
}

function checkTable(path: KeyPath, table: TableSpec, known: Known): void {
  const { columns, across, rates, hide } = table;
  const names = Array.isArray(columns) ? columns.map((each) => columnOf(each).of) : columns;
  checkQuantities([...path, "columns"], names, known);
  checkQuantities([...path, "rates"], rates, known);
  checkNames([...path, "across"], across, known.varied);
  checkNames([...path, "hide"], hide, known.varied);
  if (table.along !== undefined && [rates].flat().length > 1)
    throw new CaseError(
      [...path, "along"],
      '"along" serves one quantity under "rates", not several',
    );
}

function checkHistory(path: KeyPath, plot: HistoryPlot, { histories, compared }: Known): void {
  const errors = (compared ?? []).filter((name) => histories.names.includes(name));
  const names = [
    ...histories.names,
    ...(plot.kind === "history" ? errors.map(referenceErrorName) : []),
  ];
  for (const key of ["of", "y2"] as const)
    checkNames([...path, key], plot[key], { ...histories, names });
  const needing = plot.kind === "deviation" ? "kind" : plot.reference && "reference";
  if (needing && !compared)
    throw new CaseError([...path, needing], 'this needs the study\'s "reference"');
}

function checkPanel(path: KeyPath, plot: PanelSpec, known: Known): void {
  const refuse = (key: string, reason: string): never => {
    throw new CaseError([...path, key], reason);
  };
  if (plot.kind === "field" || plot.kind === "mesh") return;
  const logarithmic = plot.log ?? (plot.kind === "metrics" && plot.slopes?.length ? "xy" : "");
  for (const key of ["xRange", "yRange", "y2Range"] as const) {
    if (logarithmic.includes(key[0]) && (plot[key]?.[0] ?? 1) <= 0)
      refuse(key, "on a logarithmic axis the range must start above zero");
  }
  const isDifference = plot.kind === "deviation" || plot.kind === "history";
  const hasRight = plot.y2 !== undefined || (isDifference && plot.reference);
  for (const key of ["y2Label", "y2Range"] as const)
    if (plot[key] !== undefined && !hasRight) refuse(key, 'there is no second axis: add "y2"');
  if (plot.kind === "metrics") {
    for (const key of ["x", "y", "y2"] as const) checkQuantities([...path, key], plot[key], known);
    if (plot.slopes?.length && logarithmic !== "xy")
      refuse("slopes", "slope triangles need log: xy");
  } else if (plot.kind === "profile") {
    if ((plot.line === undefined) === (plot.along === undefined))
      refuse("kind", 'a profile needs either "line" or "along"');
    if (plot.line && plot.x === "angle") refuse("x", 'an angle needs "along", not "line"');
    if (plot.along && plot.x === "z") refuse("x", '"along" is for cases in 2D');
    if (plot.centre && plot.x !== "angle") refuse("centre", '"centre" goes with x: angle');
    if (plot.reference && !known.compared)
      refuse("reference", 'this needs the study\'s "reference"');
  } else checkHistory(path, plot, known);
}

/** `sets` has each run's values of the varied keys. */
export function checkPresentation(
  presentation: Presentation & { readonly reference?: { readonly of: readonly string[] } },
  variedPaths: readonly string[],
  metricNames: readonly string[],
  sets: readonly Settings[] = [],
): void {
  const compared = presentation.reference?.of;
  const isError = (name: string): boolean =>
    (compared ?? []).some((each) => {
      const rest = name.startsWith(`error.${each}`) && name.slice(`error.${each}`.length);
      return rest === "" || rest === ".max" || (rest && rest.startsWith(".reference."));
    });
  const known: Known = {
    varied: { noun: "a varied key", names: variedPaths },
    quantities: {
      noun: "a metric or a varied key",
      names: [...metricNames, ...variedPaths, ...costNames, "size"],
    },
    histories: {
      noun: "a metric with a history",
      names: withHistories(metricNames).filter((name) => !isError(name)),
    },
    compared,
  };
  const { tables = [], plots = [], styles = {} } = presentation;
  for (const [list, items] of Object.entries({ tables, plots })) {
    const files = items.map(({ name }) => name?.toLowerCase());
    const twice = files.findIndex((file, i) => file !== undefined && files.indexOf(file) < i);
    if (twice >= 0)
      throw new CaseError([list, twice, "name"], `two ${list} are named "${items[twice].name}"`);
  }
  tables.forEach((table, index) => {
    checkShared(["tables", index], table, known);
    checkTable(["tables", index], table, known);
  });
  for (const { spec, path } of panelsIn(plots)) {
    checkShared(path, spec, known);
    checkPanel(path, spec, known);
  }
  const variants = sets.flatMap((set) =>
    Object.entries(set).flatMap(([axis, value]) => [spell(value), `${axis}=${spell(value)}`]),
  );
  const styled = {
    noun: "a variant",
    names: [...new Set(variants), ...(compared ? ["reference"] : [])],
  };
  for (const key of Object.keys(styles)) checkNames(["styles", key], key, styled);
}
