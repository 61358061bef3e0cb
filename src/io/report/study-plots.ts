// A study's plots: those that it gets unasked, and each entry as panels and pictures.
import type { PanelSpec, PlotSpec, Presentation } from "../../study/presentation.js";
import { namesIn } from "../../study/quantities.js";
import { plainText } from "../labels/maths.js";
import { paletteOf } from "../plots/figure.js";
import type { Panel } from "../plots/panel.js";
import { type Drawing, mostRunsShown } from "./drawing.js";
import { type Picture, pictureOf, type Slider } from "./page.js";
import { axisAlong, isNumeric, select } from "./selection.js";
import { historyPlots } from "./signals.js";
import { metricsPanel } from "./study-curves.js";
import { picturePanels, slidersOf } from "./study-fields.js";
import { historyPanel, oscillationIn } from "./study-histories.js";
import { profilePanel } from "./study-profiles.js";
import { isError } from "./wording.js";

/** What all plots of a study are drawn from. */
export type StudyDrawing = Pick<Drawing, "study" | "store"> & Presentation;

/** Histories overlaid, and each metric against the refinement or the last varied key. */
export function defaultPlots(drawing: Pick<Drawing, "study" | "store">): PlotSpec[] {
  const {
    study,
    store: { run: read },
  } = drawing;
  const selection = select(study);
  const done = study.runs.filter(({ status }) => status === "done");
  if (done.length === 0) return [];
  const { history } = read(done[0]);
  const common = [...(history?.metrics.keys() ?? [])].filter(
    (name) =>
      done.length <= mostRunsShown && done.every((run) => read(run).history?.metrics.has(name)),
  );
  const measured = done.every(({ metrics }) => "oscillation.max" in metrics);
  const noisy = measured ? oscillationIn(drawing, done[0])?.of : undefined;
  const histories = historyPlots(common, noisy).flatMap((spec) =>
    [spec.of].flat().map((of) => ({ kind: spec.kind, of })),
  );

  const { axes } = selection;
  const axis = axisAlong(selection, "h");
  if (axis === undefined) return histories;
  const isMeshAxis =
    axis.startsWith("mesh.") && new Set(done.map(({ metrics }) => metrics.h)).size > 1;
  const x = axis === study.refinement?.axis ? "size" : isMeshAxis ? "h" : axis;
  const names = namesIn(selection.runs, "metrics").filter(
    (name) => name !== "h" && name !== "oscillation.secondDifference",
  );
  const errors = names.filter(isError);
  const others = names.filter((name) => !isError(name) && (x === "size" || !common.includes(name)));
  const together =
    axes.length === 1 && errors.length > 1 && (x !== axis || isNumeric(selection, axis));
  const curves = [...(together ? [errors] : errors), ...others].map((y): PlotSpec => ({
    kind: "metrics",
    x,
    y,
    name: Array.isArray(y) ? "errors" : y,
  }));
  return study.refinement ? [...curves, ...histories] : [...histories, ...curves];
}

function panelsOf(drawing: Drawing, spec: PanelSpec): Panel[] {
  if (spec.kind === "metrics") return [metricsPanel(drawing, spec)];
  if (spec.kind === "profile") return [profilePanel(drawing, spec)];
  if (spec.kind !== "field" && spec.kind !== "mesh") return [historyPanel(drawing, spec)];
  return picturePanels(drawing, spec).map(({ panel }) => titled(panel, spec.title));
}

const titled = (panel: Panel, title?: string): Panel => ({
  ...panel,
  title: [title, panel.title].filter(Boolean).join(": "),
});

export function plotName(spec: PlotSpec): string {
  if (spec.kind === "metrics") return spec.name ?? [spec.y, "against", spec.x].flat().join("-");
  return spec.name ?? [spec.kind, "of" in spec ? spec.of : []].flat().join("-");
}

export function drawPlot(whole: StudyDrawing, entry: PlotSpec): (Picture | Slider)[] {
  const name = plotName(entry);
  const figure = { ...whole.figure, ...entry.figure };
  const drawing = { ...whole, palette: paletteOf(figure) };
  const spec = { ...entry, labels: { ...whole.labels, ...entry.labels } };
  if (spec.kind === "panels") {
    const panels = spec.panels.flatMap((own) =>
      panelsOf(drawing, { ...own, labels: { ...spec.labels, ...own.labels } }),
    );
    return [pictureOf(name, panels, { ...figure, title: spec.title, columns: spec.columns })];
  }
  if (spec.kind !== "field" && spec.kind !== "mesh")
    return [pictureOf(name, panelsOf(drawing, spec), figure)];
  const all = picturePanels(drawing, spec);
  const pictures =
    spec.separate || all.length === 1
      ? all.map(({ panel, which }) =>
          pictureOf(plainText([name, ...which].join("-")), [titled(panel, spec.title)], figure),
        )
      : [
          pictureOf(
            name,
            all.map(({ panel }) => panel),
            { ...figure, title: spec.title, columns: spec.columns },
          ),
        ];
  return [...pictures, ...(spec.kind === "field" ? slidersOf(drawing, spec) : [])];
}
