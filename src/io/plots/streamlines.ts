import { extent } from "./axes.js";
import type { Polyline } from "./paths.js";
import type { Raster } from "./raster.js";

/** In pixels: how far apart lines start, how near they may come, and a step along one. */
const separation = 22;
const nearest = 9;
const step = 1.5;

/** A velocity in the picture: `up` points against the pixels' y. */
export interface Flow {
  readonly across: Raster;
  readonly up: Raster;
  /** Speeds up to this are noise, and get no lines. */
  readonly roundOff?: number;
}

/** The largest size of a component in the picture. */
export function topSpeed({ across, up }: Flow): number {
  const [least, greatest] = extent([across.values, up.values]);
  return Math.max(0, -least, greatest);
}

type Direction = (x: number, y: number) => [number, number] | undefined;

/** The unit vector of the flow; none outside the fluid or where it is at rest. */
function directionOf(flow: Flow): Direction {
  const { across, up, roundOff = 0 } = flow;
  const { columns, rows, spacing, inside } = across;
  const still = Math.max(roundOff, 1e-6 * topSpeed(flow));
  return (x, y) => {
    const i = Math.floor(x / spacing);
    const j = Math.floor(y / spacing);
    if (!(i >= 0 && j >= 0 && i < columns - 1 && j < rows - 1)) return undefined;
    const s = x / spacing - i;
    const t = y / spacing - j;
    const node = j * columns + i;
    if (!inside[node + Math.round(s) + Math.round(t) * columns]) return undefined;
    const at = (v: Float64Array): number =>
      (1 - t) * ((1 - s) * v[node] + s * v[node + 1]) +
      t * ((1 - s) * v[node + columns] + s * v[node + columns + 1]);
    const u = at(across.values);
    const v = at(up.values);
    const speed = Math.sqrt(u * u + v * v);
    return speed > still ? [u / speed, -v / speed] : undefined;
  };
}

/** The points of the lines drawn so far, in buckets for finding those nearby. */
class Crowd {
  private readonly buckets = new Map<number, number[]>();

  private key(x: number, y: number): number {
    return Math.floor(x / separation) + 4096 * Math.floor(y / separation);
  }

  add(x: number, y: number): void {
    const bucket = this.buckets.get(this.key(x, y));
    if (bucket) bucket.push(x, y);
    else this.buckets.set(this.key(x, y), [x, y]);
  }

  within(distance: number, x: number, y: number): boolean {
    for (let near = 0; near < 9; near++) {
      const key = this.key(x, y) + (near % 3) - 1 + 4096 * (Math.floor(near / 3) - 1);
      const bucket = this.buckets.get(key) ?? [];
      for (let i = 0; i < bucket.length; i += 2) {
        if ((bucket[i] - x) ** 2 + (bucket[i + 1] - y) ** 2 < distance * distance) return true;
      }
    }
    return false;
  }
}

/** Follows the flow by the midpoint rule until the line leaves it, closes or comes near another. */
function follow(
  direction: Direction,
  crowd: Crowd,
  start: number[],
  sign: number,
): { points: number[][]; closed: boolean } {
  const points = [start];
  const own = new Crowd();
  const lag = Math.ceil((2 * nearest) / step);
  for (let [x, y] = start; ;) {
    const first = direction(x, y);
    const middle =
      first && direction(x + (sign * step * first[0]) / 2, y + (sign * step * first[1]) / 2);
    if (!middle || first[0] * middle[0] + first[1] * middle[1] < 0.8) break;
    x += sign * step * middle[0];
    y += sign * step * middle[1];
    if (points.length > lag) {
      if (Math.hypot(x - start[0], y - start[1]) < step)
        return { points: [...points, start], closed: true };
      const [oldX, oldY] = points[points.length - lag];
      if (points.length > 2 * lag) own.add(oldX, oldY);
    }
    if (crowd.within(nearest, x, y) || own.within(nearest / 2, x, y)) break;
    points.push([x, y]);
  }
  return { points, closed: false };
}

/** Evenly spaced streamlines after Jobard and Lefer: each new one starts beside an earlier one. */
export function streamlines(flow: Flow): Polyline[] {
  const { columns, rows, spacing } = flow.across;
  const direction = directionOf(flow);
  const crowd = new Crowd();
  const lines: Polyline[] = [];
  const seeds: number[][] = [];
  for (let y = separation / 2; y < rows * spacing; y += separation) {
    for (let x = separation / 2; x < columns * spacing; x += separation) seeds.push([x, y]);
  }
  for (let seed = seeds.pop(); seed; seed = seeds.pop()) {
    const [left, top] = seed;
    const fromFrame = Math.min(
      left,
      top,
      (columns - 1) * spacing - left,
      (rows - 1) * spacing - top,
    );
    if (fromFrame < nearest || crowd.within(0.9 * separation, left, top)) continue;
    const ahead = follow(direction, crowd, seed, 1);
    const behind = ahead.closed ? [] : follow(direction, crowd, seed, -1).points.slice(1);
    const points = [...behind.reverse(), ...ahead.points];
    if (points.length * step < 1.5 * separation) continue;
    lines.push(points.flat());
    points.forEach(([x, y], index) => {
      if (index % 2 === 0) crowd.add(x, y);
      const [u, v] = (index % 8 === 0 && direction(x, y)) || [];
      if (u === undefined || v === undefined) return;
      seeds.push(
        [x - separation * v, y + separation * u],
        [x + separation * v, y - separation * u],
      );
    });
  }
  return lines;
}

/** A closed arrowhead halfway along a line, pointing with the flow. */
export function arrowhead(line: Polyline): Polyline {
  const middle = 2 * Math.floor(line.length / 4);
  const [x, y] = line.slice(middle, middle + 2);
  const [u, v] = [(line[middle + 2] - x) / step, (line[middle + 3] - y) / step];
  const corner = (along: number, aside: number): number[] => [
    x + along * u - aside * v,
    y + along * v + aside * u,
  ];
  return [corner(3.5, 0), corner(-3, 2.3), corner(-3, -2.3), corner(3.5, 0)].flat();
}
