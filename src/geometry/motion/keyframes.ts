import { meshBounds } from "../../mesh/bounds.js";
import type { Mesh } from "../../mesh/mesh.js";
import { project, sampleBoundary } from "../boundary/boundary-points.js";
import { GeometryError } from "../errors.js";
import { ownersOf, type Probe, probeOf, type ShapeProbe } from "../probe.js";
import type { Shape } from "../shape.js";

/** A moving shape at one time. */
export interface Keyframe {
  readonly probe: Probe;
  /** While this is the nearest keyframe, the boundary stays within this distance of where it is now. */
  readonly drift: number;
  /** The boundary's greatest normal speed at this time. Jumps do not count. */
  readonly speed: number;
}

export interface Journey {
  /** Only the boundary in this mesh's bounding box is followed. */
  readonly mesh: Mesh;
  readonly shapeAt: (t: number) => Shape;
  readonly start: number;
  readonly end: number;
  /** The drift that is acceptable while the boundary passes through the given points. */
  readonly tolerance: (markers: readonly Float64Array[]) => number;
}

/** A keyframe whose drift and speed are still being found, by following markers on its boundary. */
interface Candidate {
  readonly t: number;
  readonly probe: ShapeProbe;
  readonly markers: readonly Float64Array[];
  /** Among many level sets, a marker follows its own alone. */
  readonly owners: readonly number[] | undefined;
  readonly tolerance: number;
  drift: number;
  speed: number;
}

const firstIntervals = 64;
/** The boundary's position is checked at least this often over the journey. */
const checks = 1024;
/** A change within this share of the journey is a jump. */
const instant = 2 ** -22;
/** Allows for the boundary between the markers. */
const safety = 1.2;
const mostFrames = 1e6;

/** An irregular sequence in [0, 1), with which no periodic motion keeps step. */
const jitter = (index: number): number => (index * index * 0.6180339887498949) % 1;

/**
 * Keyframes in order of time, as close together as the motion requires: an interval is halved until
 * markers on the boundary at either end stay near the boundary up to the interval's middle.
 */
export function* keyframes(journey: Journey): Generator<Keyframe> {
  const { start, end } = journey;
  const span = end - start;
  if (!(span > 0)) {
    yield { probe: probeOf(journey.shapeAt(start), journey.mesh), drift: 0, speed: 0 };
    return;
  }
  let current = frameAt(journey, start);
  let frameCount = 0;
  for (let interval = 1; interval <= firstIntervals; interval++) {
    const share = (interval - 0.3 * jitter(interval)) / firstIntervals;
    const ahead = [frameAt(journey, interval < firstIntervals ? start + share * span : end)];
    while (ahead.length > 0) {
      const next = ahead[ahead.length - 1];
      const gap = next.t - current.t;
      if (gap > instant * span && !bridge(journey, current, next)) {
        ahead.push(frameAt(journey, current.t + gap / 2));
        continue;
      }
      yield current;
      current = next;
      ahead.pop();
      if (++frameCount > 2000 && frameCount * span > mostFrames * (current.t - start)) {
        throw new GeometryError(
          `The boundary would cross more than ${mostFrames / 2} cells on its way to t = ${end}: ` +
            "check the speed of its motion, or end the run sooner.",
        );
      }
    }
  }
  yield current;
}

function frameAt({ shapeAt, mesh, tolerance }: Journey, t: number): Candidate {
  const probe = probeOf(shapeAt(t), mesh);
  const count = Math.max(96, 4 * probe.leaves.length) * (mesh.dim === 2 ? 1 : 4);
  const markers = sampleBoundary(probe, meshBounds(mesh), count);
  const owners = ownersOf(probe, markers);
  return { t, probe, markers, owners, tolerance: tolerance(markers), drift: 0, speed: 0 };
}

/** Whether two frames cover the time between them. If so, they record their drift and speed. */
function bridge(journey: Journey, first: Candidate, second: Candidate): boolean {
  const span = journey.end - journey.start;
  const half = (second.t - first.t) / 2;
  const count = Math.ceil((checks * half) / span);
  const isShort = 3 * half < span / firstIntervals;
  const drifts = [0, 0];
  for (const [side, frame] of [first, second].entries()) {
    for (let check = 0; check < count; check++) {
      const elapsed = half * (1 - (check + 0.5 * jitter(check)) / count);
      const moved = safety * displacement(journey, frame, side === 0 ? elapsed : -elapsed);
      if (moved > frame.tolerance) return false;
      drifts[side] = Math.max(drifts[side], moved);
    }
  }
  for (const [side, frame] of [first, second].entries()) {
    frame.drift = Math.max(frame.drift, drifts[side]);
    // Where a body vanishes or merges its speed is unbounded, but it lasts for no distance.
    if (isShort && drifts[side] < frame.tolerance / 8) continue;
    const moment = Math.min(half / 16, 1e-5 * span);
    const speed = displacement(journey, frame, side === 0 ? moment : -moment) / moment;
    if (speed < Infinity) frame.speed = Math.max(frame.speed, speed);
  }
  return true;
}

/** How far a frame's markers are from the boundary some time later; it stops beyond the tolerance. */
function displacement({ shapeAt, mesh }: Journey, frame: Candidate, elapsed: number): number {
  const { dim } = mesh;
  const probe = probeOf(shapeAt(frame.t + elapsed), mesh);
  const accuracy = 1e-3 * frame.tolerance;
  const point = new Float64Array(dim);
  let farthest = 0;
  const owners = probe.leaves.length === frame.probe.leaves.length ? frame.owners : undefined;
  for (const [k, marker] of frame.markers.entries()) {
    for (let i = 0; i < dim; i++) point[i] = marker[i];
    if (!project(probe.leaves[owners?.[k] ?? -1] ?? probe, point, accuracy)) return Infinity;
    let squared = 0;
    for (let i = 0; i < dim; i++) squared += (point[i] - marker[i]) ** 2;
    farthest = Math.max(farthest, Math.sqrt(squared));
    if (farthest > frame.tolerance) break;
  }
  // Less than this is the markers' own error.
  return farthest > 1e-10 * frame.tolerance ? farthest : 0;
}
