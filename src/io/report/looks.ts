// Which look a run's line has. A variant keeps its own in all plots of a study.
import { canonical, spell, valueAt } from "../../case/data.js";
import type { StyleSpec } from "../../study/presentation.js";
import type { Settings, StudyRun } from "../../study/result.js";
import { loneLook, type Look, lookOf, type Palette, styled } from "../plots/palette.js";
import { axesBeside, grouped, isNumeric, select, type Selection } from "./selection.js";

export type Styles = Readonly<Record<string, StyleSpec>>;

/** Of more values than this, a plot shows a few, and those must differ. */
const mostVariants = 16;

function styleOf(styles: Styles, set: Settings, axis: string): StyleSpec | undefined {
  const value = spell(set[axis]);
  return (valueAt(styles, [`${axis}=${value}`]) ?? valueAt(styles, [value])) as
    StyleSpec | undefined;
}

/**
 * The looks of lines that differ along some axes, of which each run has `count`. One axis tells
 * the variants: the first with a style, or else with names for values.
 */
export function looksOf(
  { study, runs, axes: differing }: Selection,
  lineAxes: readonly string[],
  count: number,
  { styles = {}, palette }: { readonly styles?: Styles; readonly palette: Palette },
): (run: StudyRun, quantity: number) => Look {
  const whole = select(study);
  const hasStyle = (axis: string): boolean =>
    study.runs.some(({ set }) => styleOf(styles, set, axis));
  const among = (axes: readonly string[]): string | undefined =>
    axes.find(hasStyle) ?? axes.find((axis) => !isNumeric(whole, axis));
  const fixed = whole.axes.filter((axis) => !differing.includes(axis));
  const axis =
    lineAxes.length > 0 ? (among(lineAxes) ?? lineAxes[0]) : (among(fixed) ?? fixed.at(0));
  if (axis === undefined)
    return (_, quantity) => (count > 1 ? lookOf(quantity, 0, 1, palette) : loneLook(palette));

  const keyOf = ({ set }: StudyRun, axes: readonly string[]): string =>
    canonical(axes.map((each) => set[each]));
  const keysAmong = (all: readonly StudyRun[], axes: readonly string[]): string[] =>
    grouped(all, axes).map(([run]) => keyOf(run, axes));
  const everyVariant = keysAmong(study.runs, [axis]);
  const variants = everyVariant.length > mostVariants ? keysAmong(runs, [axis]) : everyVariant;
  const others = axesBeside({ study, runs, axes: lineAxes }, axis);
  const ranks = keysAmong(runs, others);
  return (run, quantity) => {
    const rank = ranks.indexOf(keyOf(run, others)) * count + quantity;
    const look = lookOf(variants.indexOf(keyOf(run, [axis])), rank, variants.length, palette);
    const own = styleOf(styles, run.set, axis);
    return others.reduce(
      (each, other) => styled(each, styleOf(styles, run.set, other), palette),
      styled(look, rank > 0 ? { ...own, dash: undefined } : own, palette),
    );
  };
}
