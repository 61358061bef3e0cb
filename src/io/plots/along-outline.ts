// Puts scattered values on a region's boundary in their order along it.
import type { Simplices } from "../../fem/snapshot.js";
import type { BoundaryValue } from "../../study/sampling.js";
import { outline, polyline, type Polyline, signedArea } from "./paths.js";
import { longerSide, windowOf } from "./view.js";

interface Loop {
  readonly line: Polyline;
  /** The arc length at each of its points. */
  readonly lengths: number[];
  readonly centre: readonly [number, number];
  readonly samples: (BoundaryValue & { length: number; segment: number })[];
}

/** The closed boundaries of a region, each anticlockwise from where it leaves its centroid's height on the right. */
function loopsOf(region: Simplices): Loop[] {
  const scale = 4096 / longerSide(windowOf([region]));
  const chains = outline({
    points: region.points.map((value) => value * scale),
    cells: region.cells,
  });
  return chains.map((chain) => {
    const area = signedArea(polyline(chain, region.points));
    const line = polyline(area > 0 ? chain : chain.toReversed(), region.points);
    const [lengths, moments] = [[0], [0, 0]];
    for (let i = 0; i + 2 < line.length; i += 2) {
      const [ax, ay, bx, by] = line.slice(i, i + 4).map((value, j) => value - line[j % 2]);
      lengths.push(lengths[i / 2] + Math.hypot(bx - ax, by - ay));
      moments[0] += (ax + bx) * (ax * by - bx * ay);
      moments[1] += (ay + by) * (ax * by - bx * ay);
    }
    const [x, y] = moments.map((moment, axis) => line[axis] + moment / (6 * Math.abs(area)));
    return { line, lengths, centre: [x, y], samples: [] };
  });
}

/** Gives a sample to the loop that passes nearest to it. */
function attach(sample: BoundaryValue, loops: readonly Loop[]): void {
  let best = { squared: Infinity, loop: loops[0], segment: 0, share: 0 };
  for (const loop of loops) {
    const { line } = loop;
    for (let i = 0; i + 2 < line.length; i += 2) {
      const dx = line[i + 2] - line[i];
      const dy = line[i + 3] - line[i + 1];
      const x = sample.x - line[i];
      const y = sample.y - line[i + 1];
      const share = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy)));
      const squared = (x - share * dx) ** 2 + (y - share * dy) ** 2;
      if (squared < best.squared) best = { squared, loop, segment: i / 2, share };
    }
  }
  const { loop, segment, share } = best;
  const length = loop.lengths[segment] * (1 - share) + loop.lengths[segment + 1] * share;
  loop.samples.push({ ...sample, length, segment });
}

/** The arc length at which a loop last crosses the height of its centroid, seen from the left. */
function rightmostCrossing({ line, lengths, centre }: Loop): number {
  let best = { x: -Infinity, length: 0 };
  for (let i = 0; i + 2 < line.length; i += 2) {
    const share = (centre[1] - line[i + 1]) / (line[i + 3] - line[i + 1]);
    const x = line[i] + share * (line[i + 2] - line[i]);
    if (share >= 0 && share <= 1 && x > best.x)
      best = { x, length: lengths[i / 2] * (1 - share) + lengths[i / 2 + 1] * share };
  }
  return best.length;
}

/**
 * The values against arc length, angle or a coordinate, anticlockwise, with NaN at each break. A
 * closed boundary starts on the right of its centroid, and an open one at its end. Several follow
 * each other from left to right. Angles are in degrees, about `centre` or else that centroid.
 */
export function alongOutline(
  parts: readonly { readonly region: Simplices; readonly samples: readonly BoundaryValue[] }[],
  against: string,
  centre?: readonly [number, number],
): { x: number[]; y: number[] } {
  const loops = parts.flatMap(({ region, samples }) => {
    const own = loopsOf(region);
    for (const sample of samples) attach(sample, own);
    return own.filter((loop) => loop.samples.length > 0);
  });
  const profile = { x: [] as number[], y: [] as number[] };
  let offset = 0;
  for (const loop of loops.sort((a, b) => a.centre[0] - b.centre[0])) {
    const total = loop.lengths[loop.lengths.length - 1];
    const samples = loop.samples.sort((a, b) => a.length - b.length);
    const gaps = samples.map(
      ({ length }, i) =>
        length - (samples[i - 1]?.length ?? samples[samples.length - 1].length - total),
    );
    const follows = (i: number): boolean => gaps[i] <= samples[i].h;
    const widest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
    const start = follows(widest) ? rightmostCrossing(loop) : loop.lengths[samples[widest].segment];
    const first = Math.max(
      0,
      samples.findIndex(({ length }) => length >= start),
    );
    const [cx, cy] = centre ?? loop.centre;
    let length = 0;
    for (let n = 0; n < samples.length; n++) {
      const i = (first + n) % samples.length;
      const { x, y, value } = samples[i];
      length = (samples[i].length - start + total) % total;
      const angle = ((Math.atan2(y - cy, x - cx) * 180) / Math.PI + 360) % 360;
      const place = { x, y, angle }[against] ?? offset + length;
      const wraps = against === "angle" && Math.abs(place - profile.x[profile.x.length - 1]) > 180;
      if (profile.x.length > 0 && (n === 0 || !follows(i) || wraps)) {
        profile.x.push(NaN);
        profile.y.push(NaN);
      }
      profile.x.push(place);
      profile.y.push(value);
    }
    offset += follows(widest) ? total : length;
  }
  return profile;
}
