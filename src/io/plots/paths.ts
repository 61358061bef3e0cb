import type { Simplices } from "../../fem/snapshot.js";

/** x and y of each point in turn, in pixels. */
export type Polyline = number[];

/** The numbers of the points along a line. */
export type Chain = number[];

export function polyline(chain: Chain, points: Float64Array): Polyline {
  const line: Polyline = [];
  for (const point of chain) line.push(points[2 * point], points[2 * point + 1]);
  return line;
}

/** For each point, the first point that lies within a thousandth of a pixel of it. */
function welded(points: Float64Array): Int32Array {
  const count = points.length / 2;
  const rounded = points.map((value) => Math.round(value * 1024 + 0.318));
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 2)) - 1;
  const slots = new Int32Array(mask + 1).fill(-1);
  return new Int32Array(count).map((_, point) => {
    const [x, y] = [rounded[2 * point], rounded[2 * point + 1]];
    let slot = ((Math.imul(x, 0x9e3779b1) ^ Math.imul(y, 0x85ebca6b)) >>> 7) & mask;
    for (; slots[slot] >= 0; slot = (slot + 1) & mask) {
      if (rounded[2 * slots[slot]] === x && rounded[2 * slots[slot] + 1] === y) return slots[slot];
    }
    return (slots[slot] = point);
  });
}

/** Directed edges, listed by the point that they leave. */
type Edges = Map<number, number[]>;

function addEdge(edges: Edges, from: number, to: number): void {
  const leaving = edges.get(from);
  if (leaving) leaving.push(to);
  else edges.set(from, [to]);
}

function removeEdge(edges: Edges, from: number, to: number): boolean {
  const leaving = edges.get(from);
  const place = leaving?.indexOf(to) ?? -1;
  if (!leaving || place < 0) return false;
  if (leaving.length === 1) edges.delete(from);
  else leaving.splice(place, 1);
  return true;
}

/** Uses up the edges, joined end to end. */
function chains(edges: Edges, directed: boolean): Chain[] {
  const lines: Chain[] = [];
  for (const start of [...edges.keys()]) {
    while (edges.has(start)) {
      const line = [start];
      for (let from = start, to; (to = edges.get(from)?.[0]) !== undefined; from = to) {
        removeEdge(edges, from, to);
        if (!directed) removeEdge(edges, to, from);
        line.push(to);
      }
      lines.push(line);
    }
  }
  return lines;
}

/** Positive for the outer loops of an `outline`, negative for its holes. */
export function signedArea(loop: Polyline): number {
  let twice = 0;
  for (let i = 0; i + 2 < loop.length; i += 2) {
    twice +=
      (loop[i] - loop[0]) * (loop[i + 3] - loop[1]) -
      (loop[i + 2] - loop[0]) * (loop[i + 1] - loop[1]);
  }
  return twice / 2;
}

/**
 * Closed loops whose nonzero fill is the union of the triangles. Where finer triangles meet coarser
 * ones, the edges that find no partner form loops without area, which are dropped.
 */
export function outline({ points, cells }: Simplices): Chain[] {
  const first = welded(points);
  const edges: Edges = new Map();
  const toggle = (from: number, to: number): void => {
    if (!removeEdge(edges, to, from)) addEdge(edges, from, to);
  };
  for (let i = 0; i < cells.length; i += 3) {
    const a = first[cells[i]];
    let b = first[cells[i + 1]];
    let c = first[cells[i + 2]];
    if (a === b || b === c || c === a) continue;
    const turn =
      (points[2 * b] - points[2 * a]) * (points[2 * c + 1] - points[2 * a + 1]) -
      (points[2 * c] - points[2 * a]) * (points[2 * b + 1] - points[2 * a + 1]);
    if (turn < 0) [b, c] = [c, b];
    toggle(a, b);
    toggle(b, c);
    toggle(c, a);
  }
  return chains(edges, true).filter((loop) => Math.abs(signedArea(polyline(loop, points))) > 0.01);
}

/** Segments joined into as few lines as a walk finds; one that is given twice counts once. */
export function joined({ points, cells }: Simplices): Polyline[] {
  const first = welded(points);
  const edges: Edges = new Map();
  for (let i = 0; i < cells.length; i += 2) {
    const [from, to] = [first[cells[i]], first[cells[i + 1]]];
    if (from === to || edges.get(from)?.includes(to)) continue;
    addEdge(edges, from, to);
    addEdge(edges, to, from);
  }
  return chains(edges, false).map((chain) => polyline(chain, points));
}

/** Douglas and Peucker's choice of the points that keep a line within `tolerance` of itself. */
function simplified(line: Polyline, tolerance: number): Polyline {
  const kept = [line[0], line[1]];
  const pending = [line.length - 2];
  for (let from = 0; pending.length > 0;) {
    const to = pending[pending.length - 1];
    const [dx, dy] = [line[to] - line[from], line[to + 1] - line[from + 1]];
    const squared = dx * dx + dy * dy || 1;
    let farthest = -1;
    let distance = tolerance * tolerance;
    for (let i = from + 2; i < to; i += 2) {
      const x = line[i] - line[from];
      const y = line[i + 1] - line[from + 1];
      const along = Math.min(1, Math.max(0, (x * dx + y * dy) / squared));
      const off = (x - along * dx) ** 2 + (y - along * dy) ** 2;
      if (off > distance) [farthest, distance] = [i, off];
    }
    if (farthest >= 0) {
      pending.push(farthest);
    } else {
      kept.push(line[to], line[to + 1]);
      from = to;
      pending.pop();
    }
  }
  return kept;
}

/** The `d` of an SVG path that stays within about `tolerance` pixels of the lines. */
export function pathData(lines: readonly Polyline[], tolerance = 0.03): string {
  const grain = tolerance < 0.1 ? 100 : 10;
  return lines
    .map((line) => {
      const rounded = simplified(line, tolerance).map((value) => Math.round(value * grain));
      const moves = rounded.map((value, i) => (value - (rounded[i - 2] ?? 0)) / grain);
      return `M${moves[0]} ${moves[1]}l${moves.slice(2).join(" ")}`;
    })
    .join("")
    .replace(/(?<!\d)0\./g, ".")
    .replaceAll(" -", "-");
}

/** An SVG element that strokes segments, which are given in pixels. */
export function strokedSegments(segments: Simplices, colour: string, width: number): string {
  const data = pathData(joined(segments));
  return `<path fill="none" stroke="${colour}" stroke-width="${width}" stroke-linejoin="round" d="${data}"/>`;
}
