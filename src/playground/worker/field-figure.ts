// One field of some runs at one time, side by side.
import type { SampledRegion, Snapshot } from "../../fem/snapshot.js";
import type { Turn } from "../../io/plots/camera.js";
import { PlotError } from "../../io/plots/errors.js";
import { fieldNames, liesOnSurface, vectorNames } from "../../io/plots/field-values.js";
import { fieldPanels } from "../../io/plots/field.js";
import { axisNames, bounds, type Section, sectionOf } from "../../io/plots/section.js";
import { typeset } from "../../io/plots/text.js";
import {
  longerSide,
  overlap,
  wholeWindow,
  widened,
  type Window,
  windowOf,
} from "../../io/plots/view.js";
import { isMode } from "../../io/report/branches.js";
import { nearestFrame } from "../../io/report/fields.js";
import { fluidOf } from "../../io/report/record.js";
import { fieldLabel, labelOf } from "../../io/report/wording.js";
import type { Figure, Shown } from "../messages.js";
import { figureOf } from "./figures.js";
import { framesOf, recorded } from "./records.js";
import { boundaryParts, surfaceSection, windowRound } from "./surfaces.js";

export interface FieldView {
  readonly runs: readonly Shown[];
  /** Any that the runs lack stands for the default. So it is with `view`. */
  readonly field: string;
  readonly view: string;
  /** Of a slice, from 0 to 1 across the domain. */
  readonly depth: number;
  readonly time: number;
  readonly turn: Turn;
  readonly room: number;
  readonly draft: boolean;
}

export interface DrawnField {
  readonly figure?: Figure;
  /** Why there is no figure. */
  readonly lack?: string;
  readonly field: string;
  readonly fields: readonly string[];
  readonly view: string;
  readonly views: readonly string[];
}

const slices = axisNames.map((name) => `slice across ${name}`);

/** The snapshot as far as its fields' names go. */
const unsliced = ({ dim, regions, surfaces = [], boundary }: Snapshot): Section => ({
  regions,
  boundary,
  surfaces: { dim, parts: surfaces },
});

function fieldChoices(snapshot: Snapshot): string[] {
  const section = unsliced(snapshot);
  const vectors = vectorNames(section);
  const names = fieldNames(section).flatMap((name) =>
    vectors.includes(name)
      ? [name, ...axisNames.slice(0, snapshot.dim).map((axis) => `${name}.${axis}`)]
      : name,
  );
  // The steady solution of a pure eigenvalue problem is zero.
  return [...names.filter(isMode), ...names.filter((name) => !isMode(name))];
}

function viewChoices(snapshot: Snapshot, field: string): string[] {
  const isCut = snapshot.boundary.cells.length > 0;
  if (liesOnSurface(unsliced(snapshot), field)) return ["surface"];
  if (snapshot.dim === 2) return isCut ? ["whole", "close-up"] : ["whole"];
  return [...slices.toReversed(), ...(isCut ? ["surface"] : [])];
}

const skins = new WeakMap<Snapshot, SampledRegion[]>();

function surfacesOf(snapshot: Snapshot, field: string): readonly SampledRegion[] {
  if (liesOnSurface(unsliced(snapshot), field)) return snapshot.surfaces ?? [];
  if (!skins.has(snapshot)) skins.set(snapshot, boundaryParts(snapshot));
  const parts = skins.get(snapshot) ?? [];
  if (parts.length === 0) throw new PlotError("the cut boundary does not carry this field");
  return parts;
}

interface Scene {
  readonly sections: readonly Section[];
  readonly window?: Window;
}

/** `all` are the runs' snapshots at all times. One window serves them, so that a domain is seen to move. */
function sceneOf(
  shown: readonly Snapshot[],
  all: readonly Snapshot[],
  { field, view, depth, turn }: FieldView,
): Scene {
  const boundaries = all.map(({ boundary }) => boundary);
  if (shown[0].dim === 2) {
    const sections = shown.map((snapshot) => sectionOf(snapshot));
    const cut = windowOf(boundaries);
    if (view === "surface") return { sections, window: widened(cut, 0.05 * longerSide(cut)) };
    const whole = wholeWindow(all.map((snapshot) => sectionOf(snapshot)));
    return {
      sections,
      window: view === "whole" ? whole : overlap(widened(cut, 0.5 * longerSide(cut)), whole),
    };
  }
  if (view === "surface") {
    const sections = shown.map((snapshot) => surfaceSection(surfacesOf(snapshot, field)));
    return { sections, window: windowRound(boundaries, turn) };
  }
  const axis = slices.indexOf(view);
  const [from, to] = bounds(shown[0].regions, 3)[axis];
  const unit = 10 ** Math.floor(Math.log10((to - from) / 200));
  const plane = { axis, at: Math.round((from + depth * (to - from)) / unit) * unit };
  return { sections: shown.map((snapshot) => sectionOf(snapshot, plane)) };
}

export function drawField(asked: FieldView): DrawnField | undefined {
  const runs = recorded(asked.runs).filter((run) => framesOf(run).length > 0);
  if (runs.length === 0) return undefined;
  const frames = runs.map((run) => nearestFrame(framesOf(run), asked.time));
  const shown = frames.map(({ read }) => read());
  const fields = fieldChoices(shown[0]);
  const field = fields.includes(asked.field) ? asked.field : fields[0];
  const views = viewChoices(shown[0], field);
  const view = views.includes(asked.view) ? asked.view : views[0];
  const choices = { field, fields, view, views };
  try {
    const all = runs.flatMap(framesOf).map(({ read }) => read());
    const { sections, window } = sceneOf(shown, all, { ...asked, field, view });
    const moments = runs.map(({ label, clock }, i) => ({
      section: sections[i],
      title: label || undefined,
      note: clock && `${labelOf(clock)} = ${typeset(frames[i].time, 6)}`,
    }));
    const [{ spec }, { turn, draft, room }] = [runs[0], asked];
    const label = fieldLabel(field, vectorNames(sections[0]).includes(field));
    const fluid = fluidOf({ problem: spec.problem, case: spec });
    const panels = fieldPanels(moments, { field, label, fluid, window, turn, draft });
    const figure = figureOf(`solution-${field}`, `The field ${field}`, panels, room);
    return { ...choices, figure: { ...figure, turns: view === "surface" && shown[0].dim === 3 } };
  } catch (error) {
    if (error instanceof PlotError) return { ...choices, lack: error.message };
    throw error;
  }
}
