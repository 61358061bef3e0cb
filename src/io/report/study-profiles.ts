// Formulas in the fields along a line or a boundary, overlaid for a study's runs.
import type { ProfilePlot } from "../../study/presentation.js";
import type { StudyRun } from "../../study/result.js";
import { onBoundary, valuesInDomain, valuesOnBoundary } from "../../study/sampling.js";
import { alongOutline } from "../plots/along-outline.js";
import { extent } from "../plots/axes.js";
import { chartPanel } from "../plots/chart.js";
import { PlotError } from "../plots/errors.js";
import type { Panel } from "../plots/panel.js";
import { axisNames } from "../plots/section.js";
import type { Series } from "../plots/series.js";
import { typeset } from "../plots/text.js";
import { type Drawing, fileSeries, referenceLines, shownRuns } from "./drawing.js";
import { nearestFrame } from "./fields.js";
import { looksOf } from "./looks.js";
import { legendOf, missingNote, select } from "./selection.js";
import { fieldLabel, labelOf } from "./wording.js";

/** Finer than a pixel in print. */
const intervals = 800;

function profileOf(
  { store }: Drawing,
  run: StudyRun,
  spec: ProfilePlot,
  of: string,
): Pick<Series, "x" | "y"> & { time: number } {
  const { line, along = "cut", x: against = "length" } = spec;
  const stored = store.run(run);
  const { step, time, read } = nearestFrame(stored.frames, spec.at);
  const solution = stored.solution(step);
  const formula = { value: of, path: [] };
  if (line) {
    const [from, to] = line;
    const shares = Array.from({ length: intervals + 1 }, (_, i) => i / intervals);
    const points = shares.map((share) =>
      from.map((start, axis) => start + share * (to[axis] - start)),
    );
    const length = Math.hypot(...from.map((start, axis) => to[axis] - start));
    const axis = axisNames.findIndex((name) => name === against);
    const y = valuesInDomain(solution, formula, Float64Array.from(points.flat()));
    return { x: shares.map((share, i) => (axis < 0 ? share * length : points[i][axis])), y, time };
  }
  const { regions } = read();
  const parts = onBoundary(solution, formula, { value: along, path: [] }).map((integrand) => {
    const { name } = solution.materials[integrand.over.regions[0]];
    const region = regions.find((each) => each.name === name);
    return region ? { region, samples: valuesOnBoundary(solution, integrand) } : [];
  });
  return { ...alongOutline(parts.flat(), against, spec.centre), time };
}

export function profilePanel(drawing: Drawing, spec: ProfilePlot): Panel {
  const { labels, x: against = "length", log = "none" } = spec;
  const selection = select(drawing.study, spec.where);
  const runs = shownRuns(selection);
  const legend = legendOf(
    runs.map((run) => [run]),
    selection.axes,
    labels,
  );
  const [left, right] = [[spec.of].flat(), [spec.y2 ?? []].flat()];
  const names = [...left, ...right];
  const lookOf = looksOf(selection, selection.axes, names.length, drawing);
  const { history, frames } = drawing.store.run(runs[0]);
  const { materials } = drawing.store.run(runs[0]).solution(nearestFrame(frames, spec.at).step);
  const label = (name: string): string =>
    fieldLabel(
      name,
      materials.some(({ unknowns }) => unknowns[name]?.space.components > 1),
      labels,
    );
  const references = spec.reference
    ? referenceLines(drawing, runs, (run) => lookOf(run, 0), labels)
    : [];
  const series = names.flatMap((name, rank) =>
    [
      ...runs.map((run, i) => ({ run, label: legend.entries[i], look: lookOf(run, rank) })),
      ...references,
    ].map((line) => ({
      ...profileOf(drawing, line.run, spec, name),
      label:
        [names.length > 1 && label(name), line.label].filter(Boolean).join(", ") || label(name),
      look: line.look,
      isRight: rank >= left.length,
    })),
  );
  if (series.every(({ y }) => Array.prototype.every.call(y, Number.isNaN)))
    throw new PlotError(spec.line ? "its line misses the domain" : `"${spec.along}" is empty`);
  const times = [...new Set(series.map(({ time }) => typeset(time, 6)))].join(" or ");
  const [least, greatest] = extent(series.map(({ x }) => x));
  const isFullTurn = against === "angle" && greatest - least > 330;
  const usual = { length: "arc length", angle: "angle in degrees", x: "$x$", y: "$y$", z: "$z$" };
  return chartPanel({
    ...spec,
    series: [...series, ...fileSeries(drawing, spec)],
    xRange: spec.xRange ?? (isFullTurn && !log.includes("x") ? [0, 360] : undefined),
    xLabel: spec.xLabel ?? usual[against],
    yLabel: spec.yLabel ?? left.map(label).join(", "),
    y2Label: spec.y2Label ?? right.map(label).join(", "),
    logX: log.includes("x"),
    logY: log.includes("y"),
    logY2: log.includes("y"),
    legendTitle: legend.title,
    note: [history && `${labelOf(history.clock, labels)} = ${times}`, missingNote(selection)]
      .filter(Boolean)
      .join("; "),
  });
}
