// A band of cells round a body: a mesh with a hole, for a boundary layer.
import { formatPoint } from "../../mesh/errors.js";
import { createMesh, type Mesh } from "../../mesh/mesh.js";
import { turnedArea } from "../../mesh/stack.js";
import { GeometryError } from "../errors.js";
import { solidWithin } from "../polytope/solid.js";

export interface BandOptions {
  readonly width: number;
  /** The cells round the body, and those from its wall to the rim. */
  readonly along: number;
  readonly across: number;
  /** The thickness of the outermost cells over that of the innermost, as their number grows. */
  readonly growth: number;
}

/** A point of the wall, and the angle at which a line of the mesh leaves it. */
interface Foot {
  readonly x: number;
  readonly y: number;
  readonly angle: number;
  /** That line's length, over the band's width. */
  readonly reach: number;
}

/** In radians: an outline that turns by more at one point has a corner there. */
const cornerTurn = 0.3;

const wrapped = (angle: number): number => Math.atan2(Math.sin(angle), Math.cos(angle));

/** Anticlockwise, without points that round-off alone tells from the one before. */
function cornersOf(outline: Float64Array): number[][] {
  const all = Array.from({ length: outline.length / 2 }, (_, i) => [
    outline[2 * i],
    outline[2 * i + 1],
  ]);
  const area = turnedArea(outline);
  const isApart = ([x, y]: number[], i: number): boolean => {
    const before = all.at(i - 1) as number[];
    return Math.hypot(x - before[0], y - before[1]) > 1e-6 * Math.sqrt(Math.abs(area));
  };
  return area > 0 ? all.filter(isApart) : all.filter(isApart).reverse();
}

/**
 * Feet at equal steps of the length of a curve midway through the band, so that they crowd where the
 * wall bends. Each corner is one of them, and a convex one has a fan.
 */
function feetOf(outline: Float64Array, { width, along }: BandOptions): Foot[] {
  const points = cornersOf(outline);
  const count = points.length;
  const edges = points.map(([x, y], i) => {
    const [dx, dy] = [points[(i + 1) % count][0] - x, points[(i + 1) % count][1] - y];
    return { length: Math.hypot(dx, dy), normal: Math.atan2(-dx, dy) };
  });
  const before = (i: number): (typeof edges)[number] => edges[(i + count - 1) % count];
  const turns = edges.map(({ normal }, i) => wrapped(normal - before(i).normal));
  const isCorner = (i: number): boolean => Math.abs(turns[i % count]) > cornerTurn;
  /** The part of the turn at a smooth point that one of its two edges takes. */
  const shareOf = (i: number, edge: number): number =>
    isCorner(i) ? 0 : (turns[i] * edges[edge].length) / (edges[i].length + before(i).length);
  const shares = edges.map((_, i) => [shareOf(i, i), shareOf((i + 1) % count, i)]);
  const spans = edges.map(
    ({ length }, i) => length + (width / 2) * Math.max(0, shares[i][0] + shares[i][1]),
  );
  const fans = turns.map((turn, i) => (isCorner(i) ? (width / 2) * Math.max(0, turn) : 0));
  const step = [...spans, ...fans].reduce((a, b) => a + b) / along;

  const corners = [...points.keys()].filter(isCorner);
  // Without a corner the start is where x is greatest, so that a symmetric body gets a symmetric band.
  const rightmost = points.reduce((best, [x], i) => (x > points[best][0] ? i : best), 0);
  const starts = corners.length > 0 ? corners : [rightmost];
  return starts.flatMap((start, k) => {
    const feet: Foot[] = [];
    const [[x, y], turn] = [points[start], isCorner(start) ? turns[start] : 0];
    const rays = Math.max(Math.round(fans[start] / step), Math.ceil(turn / 0.8));
    for (let ray = 0; turn > 0 && ray < rays; ray++)
      feet.push({ x, y, angle: before(start).normal + (turn * ray) / rays, reach: 1 });
    const size = (starts[k + 1] ?? starts[0] + count) - start;
    const own = Array.from({ length: size }, (_, i) => (start + i) % count);
    const total = own.reduce((sum, i) => sum + spans[i], 0);
    const cells = Math.max(1, Math.round(total / step));
    for (let cell = 0, edge = 0, passed = 0; cell < cells; cell++) {
      const place = (total * cell) / cells;
      while (passed + spans[own[edge]] <= place) passed += spans[own[edge++]];
      const i = own[edge];
      const [s, { normal }, [first, last]] = [(place - passed) / spans[i], edges[i], shares[i]];
      const [from, to] = [points[i], points[(i + 1) % count]];
      const mitre = cell === 0 ? Math.min(0, turn) / 2 : 0;
      const angle = normal - first + s * (first + last) - mitre;
      const [px, py] = [0, 1].map((axis) => from[axis] + s * (to[axis] - from[axis]));
      feet.push({ x: px, y: py, angle, reach: 1 / Math.cos(mitre) });
    }
    return feet;
  });
}

/** The ends of the lines on the rim. Where the wall is hollow they would cross, and are spread along the rim. */
function rimOf(feet: readonly Foot[], width: number): number[][] {
  let rim = feet.map(({ x, y, angle, reach }) => [
    x + width * reach * Math.cos(angle),
    y + width * reach * Math.sin(angle),
  ]);
  const around = (i: number): number[] => [
    (i + feet.length - 1) % feet.length,
    (i + 1) % feet.length,
  ];
  const isCrowded = (a: number, b: number): boolean => {
    const [dx, dy] = [feet[b].x - feet[a].x, feet[b].y - feet[a].y];
    return (rim[b][0] - rim[a][0]) * dx + (rim[b][1] - rim[a][1]) * dy < 0.3 * (dx * dx + dy * dy);
  };
  for (let sweep = 0; sweep < 20_000; sweep++) {
    const crowded = feet.map((_, i) => isCrowded(around(i)[0], i) || isCrowded(i, around(i)[1]));
    if (!crowded.includes(true)) break;
    rim = rim.map((point, i, all) => {
      const [a, b] = around(i);
      return crowded[i] ? point.map((x, axis) => (all[a][axis] + 2 * x + all[b][axis]) / 4) : point;
    });
  }
  return rim;
}

/** Its hole is the polygon through some points of the outline, and is named `wall`. */
export function bandMesh(outline: Float64Array, options: BandOptions): Mesh {
  const { width, across, growth } = options;
  const feet = feetOf(outline, options);
  const rim = rimOf(feet, width);
  const heights = Array.from({ length: across }, (_, j) =>
    growth === 1 ? (j + 1) / across : (growth ** ((j + 1) / across) - 1) / (growth - 1),
  );
  const vertices: number[] = [];
  let onWall = -1;
  const lines = feet.map(({ x, y }, i) => {
    if (i === 0 || x !== feet[i - 1].x || y !== feet[i - 1].y) onWall = vertices.push(x, y) / 2 - 1;
    const above = (s: number): number =>
      vertices.push(x + s * (rim[i][0] - x), y + s * (rim[i][1] - y)) / 2 - 1;
    return [onWall, ...heights.map(above)];
  });
  const [cells, wall]: number[][] = [[], []];
  const areaOf = (triangle: number[]): number =>
    turnedArea(triangle.flatMap((vertex) => [vertices[2 * vertex], vertices[2 * vertex + 1]]));
  lines.forEach((line, i) => {
    const next = lines[(i + 1) % lines.length];
    if (line[0] !== next[0]) wall.push(line[0], next[0]);
    for (let j = 0; j < across; j++) {
      const [a, b, c, d] = [line[j], line[j + 1], next[j + 1], next[j]];
      // The diagonals lean the other way on the second half, as their mirror images would.
      const ways = [
        [
          [a, b, c],
          [a, c, d],
        ],
        [
          [a, b, d],
          [b, c, d],
        ],
      ];
      const pair = (a === d ? [[[a, b, c]]] : 2 * i < lines.length ? ways : ways.reverse()).find(
        (way) => way.every((triangle) => areaOf(triangle) > 0),
      );
      if (!pair)
        throw new GeometryError(
          `The band folds over near ${formatPoint([feet[i].x, feet[i].y])}, where the body is hollow: make it narrower.`,
        );
      cells.push(...pair.flat());
    }
  });
  checkSimple(rim);
  return createMesh(2, vertices, cells, new Map([["wall", wall]]));
}

/** Refuses a band that meets itself across a gap in the body. */
function checkSimple(rim: number[][]): void {
  try {
    solidWithin([rim]);
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    throw new GeometryError(`The band meets itself: make it narrower. ${error.message}`);
  }
}
