// The streamlines over a field's picture: of which vector, where, and in what ink.
import type { Fluid } from "../../case/problem.js";
import { extent, type Interval } from "./axes.js";
import { PlotError } from "./errors.js";
import { fieldNames, valuesOf, vectorNames } from "./field-values.js";
import { pathData } from "./paths.js";
import type { Section } from "./section.js";
import { arrowhead, type Flow, streamlines, topSpeed } from "./streamlines.js";
import { longerSide, windowOf } from "./view.js";

/** The share of a solution's size that round-off, quadrature and Newton's tolerance leave open. */
const noiseLevel = 1e-10;

/** The vector that streamlines follow: the one drawn, or else the velocity. Flow has them unasked. */
export function streamingVector(
  section: Section,
  field: string,
  isWanted: boolean | undefined,
): string | undefined {
  const vectors = vectorNames(section);
  const isFlow = vectors.includes("u") && fieldNames(section).includes("p");
  if (!(isWanted ?? isFlow)) return undefined;
  const choices = [field.replace(/\.[xyz]$/, ""), "u", ...vectors];
  const vector = choices.find((name) => vectors.includes(name));
  if (vector === undefined) throw new PlotError("streamlines need a vector field");
  return vector;
}

function rangeOf({ regions }: Section, name: string): Interval {
  return extent(regions.map((region) => valuesOf(region, name) ?? []));
}

/**
 * A fluid at rest has no speed of its own to compare with, so its pressure gives the scale: the speed
 * at which its last digit, or a little of its differences, would drive the fluid.
 */
function pressureNoise(section: Section, fluid: Fluid): number {
  const { viscosity, density = 1, hasInertia, hasWeight } = fluid;
  const [least, greatest] = rangeOf(section, "p");
  if (!(greatest >= least)) return 0;
  const mobility = longerSide(windowOf(section.regions)) / viscosity;
  const difference = hasWeight ? 0 : greatest - least;
  const driven = Math.min(
    difference * mobility,
    hasInertia ? Math.sqrt(difference / density) : Infinity,
  );
  return Math.max(noiseLevel * driven, Number.EPSILON * Math.max(-least, greatest) * mobility);
}

export function roundOffSpeed(section: Section, vector: string, fluid?: Fluid): number {
  const [, fastest] = rangeOf(section, vector);
  return Math.max(noiseLevel * fastest, fluid ? pressureNoise(section, fluid) : 0);
}

/** What a picture must say if it leaves out the streamlines of a flow that is not quite zero. */
export function restNote(flow: Flow, { plane }: Section): string | undefined {
  const speed = topSpeed(flow);
  if (speed === 0 || speed > (flow.roundOff ?? 0)) return undefined;
  return `no flow ${plane ? "in this plane " : ""}beyond round-off`;
}

/** With `halo`, for a field that jumps: a whole region may have the scale's darkest or palest colour. */
export function streamlineLayer(flow: Flow, colour: string, halo: boolean): string {
  const lines = streamlines(flow);
  if (lines.length === 0) return "";
  const [paths, heads] = [pathData(lines, 0.1), pathData(lines.map(arrowhead))];
  const opposite = colour === "#fff" ? "#222" : "#fff";
  return [
    halo
      ? `<path opacity="0.45" fill="none" stroke="${opposite}" stroke-width="1.8" d="${paths}${heads}"/>`
      : "",
    `<g opacity="0.7"><path fill="none" stroke="${colour}" stroke-width="0.65" d="${paths}"/>`,
    `<path fill="${colour}" d="${heads}"/></g>`,
  ].join("");
}
