// Pictures of the domain for a study's runs: fields, formulas in them, and the mesh.
import { cellsOfDomain } from "../../model/inspection.js";
import type { Solution } from "../../model/solution.js";
import type { FieldPlot, MeshPlot } from "../../study/presentation.js";
import type { StudyRun } from "../../study/result.js";
import { inRegions, valuesAt } from "../../study/sampling.js";
import { liesOnSurface, valuesOf, vectorNames } from "../plots/field-values.js";
import { type FieldOptions, fieldPanels, type PlottedMoment } from "../plots/field.js";
import { meshPanel, type MeshSection } from "../plots/mesh.js";
import type { Panel } from "../plots/panel.js";
import { type Plane, pictureAxes } from "../plots/section.js";
import { windowOf } from "../plots/view.js";
import type { StoredFrame } from "../vtk.js";
import { type Drawing, shownRuns, type StoredRun } from "./drawing.js";
import { fieldSlider, nearestFrame, sliderFrames, type Still, stillsOf } from "./fields.js";
import { meshSection } from "./inspection.js";
import type { Slider } from "./page.js";
import { describe, select } from "./selection.js";
import { fluidOf } from "./record.js";
import { fieldLabel } from "./wording.js";

function inSpace(points: Float64Array, plane: Plane | undefined): Float64Array {
  if (!plane) return points;
  const axes = pictureAxes(plane);
  const lifted = new Float64Array((points.length / 2) * 3).fill(plane.at);
  points.forEach((value, i) => (lifted[3 * (i >> 1) + axes[i % 2]] = value));
  return lifted;
}

/** A moment with a formula as one more field, which the run's own elements evaluate. */
function withFormula(moment: PlottedMoment, solution: Solution, of: string): PlottedMoment {
  const { section } = moment;
  const integrands = new Map(
    inRegions(solution, { value: of, path: [] }).map((each) => [
      solution.materials[each.over.regions[0]].name,
      each,
    ]),
  );
  function evaluate(region: string, points: Float64Array): Float64Array {
    const integrand = integrands.get(region);
    return integrand
      ? valuesAt(solution, integrand, inSpace(points, section.plane))
      : new Float64Array(0);
  }
  const regions = section.regions.map((region) => {
    const field = { name: of, components: 1, values: evaluate(region.name, region.points) };
    return integrands.has(region.name) ? { ...region, fields: [...region.fields, field] } : region;
  });
  return { ...moment, section: { ...section, regions }, valuesAt: evaluate };
}

const hasField = ({ section }: Still, name: string): boolean =>
  section.regions.some((region) => valuesOf(region, name)) || liesOnSurface(section, name);

const meshOf = ({ instant, materials }: Solution, { section }: Still): MeshSection =>
  meshSection(cellsOfDomain(instant, materials), section.plane);

function stillAt({ frames, history }: StoredRun, spec: FieldPlot | MeshPlot): [Still, StoredFrame] {
  const frame = nearestFrame(frames, spec.at);
  return [stillsOf([frame], history?.clock, spec)[0], frame];
}

function optionsOf(
  { store, palette }: Drawing,
  run: StudyRun,
  spec: FieldPlot,
  { section }: PlottedMoment,
): FieldOptions {
  const { of: field, zoom: window, range, streamlines, extremes, labels } = spec;
  const { result } = store.run(run);
  const label = fieldLabel(field, vectorNames(section).includes(field), labels);
  return {
    field,
    window,
    range,
    streamlines,
    extremes,
    label,
    isGrey: palette.isGrey,
    fluid: result && fluidOf(result),
  };
}

/** A panel for each chosen run, with the values that tell it from the others. Fields share one scale. */
export function picturePanels(
  drawing: Drawing,
  spec: FieldPlot | MeshPlot,
): { panel: Panel; which: string[] }[] {
  const { study, store, palette } = drawing;
  const selection = select(study, spec.where);
  const runs = shownRuns(selection);
  const titles = runs.map(({ set }) => describe(set, selection.axes, spec.labels));
  const moments = runs.map((run, i): PlottedMoment => {
    const stored = store.run(run);
    const [still, { step }] = stillAt(stored, spec);
    const mesh =
      spec.kind === "mesh" || spec.mesh ? meshOf(stored.solution(step), still) : undefined;
    const moment = { ...still, title: titles[i], mesh };
    const isStored =
      spec.kind === "mesh" ||
      hasField(still, spec.of) ||
      (!study.provenance && /^[\w.]+$/.test(spec.of));
    return isStored ? moment : withFormula(moment, stored.solution(step), spec.of);
  });
  const panels =
    spec.kind === "field"
      ? fieldPanels(moments, optionsOf(drawing, runs[0], spec, moments[0]))
      : moments.map(({ mesh, title, note }): Panel => {
          const own = mesh as MeshSection;
          const panel = meshPanel(own, spec.zoom ?? windowOf([own.facets]), palette.isGrey);
          return {
            ...panel,
            title,
            note: (frame) => [note, panel.note?.(frame)].filter(Boolean).join("; "),
          };
        });
  return panels.map((panel, i) => ({
    panel,
    which: selection.axes.map((axis) => describe(runs[i].set, [axis])),
  }));
}

/** The stored frames of a field, if an entry shows one run and chooses no time. */
export function slidersOf(drawing: Drawing, spec: FieldPlot): Slider[] {
  const [run, ...others] = shownRuns(select(drawing.study, spec.where));
  const { frames, history } = drawing.store.run(run);
  if (others.length > 0 || spec.at !== undefined || frames.length < 2) return [];
  const stills = stillsOf(sliderFrames(frames), history?.clock, spec);
  if (!hasField(stills[0], spec.of)) return [];
  const which = describe(run.set, drawing.study.axes, spec.labels);
  const caption = [spec.title ?? `The field ${spec.of}`, which].filter(Boolean).join(": ");
  return [fieldSlider(stills, optionsOf(drawing, run, spec, stills[0]), caption)];
}
