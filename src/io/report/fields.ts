import type { FieldPlot } from "../../study/presentation.js";
import { plainText } from "../labels/maths.js";
import { PlotError } from "../plots/errors.js";
import { type FieldOptions, fieldPanels } from "../plots/field.js";
import { drawFigure } from "../plots/figure.js";
import { axisNames, sectionOf, type Plane, type Section } from "../plots/section.js";
import { typeset } from "../plots/text.js";
import type { StoredFrame } from "../vtk.js";
import type { Slider } from "./page.js";
import { labelOf } from "./wording.js";

/** A stored frame in the plane of a picture. */
export interface Still {
  readonly section: Section;
  readonly time: number;
  /** Absent in a steady run. */
  readonly note?: string;
}

/** More would make a report slow to draw and heavy to open. */
const mostSliderFrames = 21;

function planeOf({ slice }: Pick<FieldPlot, "slice">): Plane | undefined {
  const axis = axisNames.findIndex((name) => slice?.[name] !== undefined);
  return axis < 0 ? undefined : { axis, at: slice?.[axisNames[axis]] ?? 0 };
}

/** Frames in one plane: the given one, or the default of the last frame. */
export function stillsOf(
  frames: readonly StoredFrame[],
  clock: string | undefined,
  spec: Pick<FieldPlot, "slice"> = {},
): Still[] {
  let plane = planeOf(spec);
  const stills = frames.toReversed().map(({ time, read }) => {
    const snapshot = read();
    if (snapshot.dim === 2 && spec.slice) throw new PlotError("a case in 2D has no slices");
    const section = sectionOf(snapshot, plane);
    plane = section.plane;
    return { section, time, note: clock && `${labelOf(clock)} = ${typeset(time, 6)}` };
  });
  return stills.reverse();
}

export function nearestFrame(frames: readonly StoredFrame[], time = Infinity): StoredFrame {
  if (frames.length === 0) throw new PlotError("the run stored no fields");
  const target = Math.min(time, frames[frames.length - 1].time);
  const distance = (frame: StoredFrame): number => Math.abs(frame.time - target);
  return frames.reduce((best, frame) => (distance(frame) < distance(best) ? frame : best));
}

/** Evenly spread frames, the first and the last among them. */
export function sliderFrames(frames: readonly StoredFrame[]): StoredFrame[] {
  const stride = Math.ceil((frames.length - 1) / (mostSliderFrames - 1));
  return frames.filter((_, index) => index % stride === 0 || index === frames.length - 1);
}

export function fieldSlider(
  stills: readonly Still[],
  options: FieldOptions,
  caption: string,
): Slider {
  const frames = fieldPanels(stills, { ...options, draft: true }).map((panel, index) => ({
    label: plainText(stills[index].note ?? ""),
    svg: drawFigure([panel]),
  }));
  return { caption: plainText(caption), frames };
}
