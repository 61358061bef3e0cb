// What closed curves or surfaces enclose. One within another is a hole, and ones that overlap are united.
import { type Bounds, boundsOf, longestSide, meets } from "../../mesh/bounds.js";
import { buildBoxTree, searchTree } from "../../mesh/box-tree.js";
import { formatPoint } from "../../mesh/errors.js";
import { GeometryError } from "../errors.js";
import { mapLevelSets, type Shape } from "../shape.js";
import { addScaled, cross, dot, newVector, norm, type Vector } from "../simplex.js";
import { cornerOf, cornersOf, normalOf, piercing, Polytope, type Surface } from "./polytope.js";
import { distanceBetween, type PlanePoint } from "./spline.js";

/** The geometry of a file, or of some points. */
export interface Solid {
  readonly dim: number;
  /** Its level sets are polytopes. */
  readonly shape: Shape;
  readonly vertices: Float64Array;
  readonly bounds: Bounds;
  /** What was mended, in sentences. */
  readonly notes: readonly string[];
  /** Whether it is a picture, which covers the unit square. */
  readonly isPicture?: boolean;
}

/** Of segments or triangles in one solid. */
const mostFacets = 5_000_000;

export function checkFacetCount(count: number): void {
  if (count > mostFacets)
    throw new GeometryError(
      `It has ${count} facets, above the limit of ${mostFacets}: export it more coarsely.`,
    );
}

/** Several surfaces as one. Those with a negative sign are turned inside out. */
function merged(surfaces: readonly Surface[], signs: readonly number[] = []): Surface {
  const [{ dim }] = surfaces;
  const lists = [...new Set(surfaces.map(({ vertices }) => vertices))];
  const vertices = new Float64Array(lists.reduce((sum, { length }) => sum + length, 0));
  const facets = new Int32Array(surfaces.reduce((sum, each) => sum + each.facets.length, 0));
  const starts = new Map<Float64Array, number>();
  let end = 0;
  for (const list of lists) {
    vertices.set(list, end);
    starts.set(list, end / dim);
    end += list.length;
  }
  end = 0;
  surfaces.forEach((surface, i) => {
    const own = surface.facets.map((vertex) => vertex + (starts.get(surface.vertices) as number));
    facets.set(signs[i] < 0 ? own.reverse() : own, end);
    end += own.length;
  });
  return { dim, vertices, facets };
}

const crossingAt = (point: number[], nearness: string): GeometryError =>
  new GeometryError(
    `The ${point.length === 2 ? "outline" : "surface"} crosses itself ${nearness} ${formatPoint(point)}, so its inside is in doubt.`,
  );

const touchingAt = (point: number[]): GeometryError =>
  new GeometryError(
    `The ${point.length === 2 ? "outline" : "surface"} runs along itself at ${formatPoint(point)}: give that slit a width, or remove it.`,
  );

/** Whether two segments have more than a point in common. */
function overlap([a, b]: readonly Vector[], other: readonly Vector[]): boolean {
  const edge = addScaled(b, a, -1);
  const offsets = other.map((end) => addScaled(end, a, -1));
  const noise = 1e-14 * (norm(a) + norm(edge)) * norm(edge);
  if (offsets.some((offset) => Math.abs(cross(edge, offset)[2]) > noise)) return false;
  const shares = offsets.map((offset) => dot(offset, edge) / dot(edge, edge));
  return Math.min(1, Math.max(...shares)) - Math.max(0, Math.min(...shares)) > touch;
}

/** The points just behind some of a shell's facets (before them, at a negative depth), so far apart that there are about `count` of them. */
function pointsBehind(shell: Polytope, count: number, depth: number): Vector[] {
  const [{ dim, facets }, size] = [shell.surface, longestSide(shell.bounds)];
  const points: Vector[] = [];
  for (
    let facet = 0;
    dim * facet < facets.length;
    facet += Math.ceil(facets.length / dim / count)
  ) {
    const corners = cornersOf(shell.surface, facet);
    const middle = corners.reduce(
      (sum, corner, i) => addScaled(sum, corner, [0.43, 0.57 - 0.26 * (dim - 2), 0.26][i]),
      newVector(),
    );
    if (norm(normalOf(corners)) > 1e3 * Math.abs(depth) * size ** (dim - 1))
      points.push(addScaled(middle, shell.normal(facet), -depth * size));
  }
  return points;
}

/** As a share of a facet: a crossing this near its rim, or an edge's end, is a mere touch. */
const touch = 1e-6;

/**
 * For each shell, the others that it crosses (true) or touches (false). A shell that crosses itself
 * has no inside, and is refused.
 */
function meetingsOf(all: Polytope, shellOf: Int32Array): Map<number, boolean>[] {
  const { dim, facets } = all.surface;
  const meetings = Array.from(
    { length: shellOf[shellOf.length - 1] + 1 },
    () => new Map<number, boolean>(),
  );
  const box = new Float64Array(2 * dim);
  for (let at = 0; at < facets.length; at++) {
    const [own, i] = [Math.floor(at / dim), at % dim];
    const [first, second] = [facets[at], facets[own * dim + ((i + 1) % dim)]];
    // Each edge is there twice, once in each direction.
    if (first > second) continue;
    const [from, to] = [cornerOf(all.surface, own, i), cornerOf(all.surface, own, (i + 1) % dim)];
    const edge = addScaled(to, from, -1);
    const margin = touch * norm(edge);
    for (let axis = 0; axis < dim; axis++) {
      box[axis] = Math.min(from[axis], to[axis]) - margin;
      box[dim + axis] = Math.max(from[axis], to[axis]) + margin;
    }
    all.someFacet(box, (facet) => {
      const isSame = shellOf[facet] === shellOf[own];
      const mayOverlap = dim === 2 && isSame && dot(all.normal(facet), all.normal(own)) < 0;
      if (mayOverlap && overlap([from, to], cornersOf(all.surface, facet)))
        throw touchingAt(from.slice(0, dim));
      for (let k = dim * facet; isSame && k < dim * (facet + 1); k++)
        if (facets[k] === first || facets[k] === second) return false;
      if (Math.abs(dot(all.normal(facet), edge)) <= 10 * margin) return false;
      const weights = piercing(cornersOf(all.surface, facet), from, edge);
      const share = weights[dim];
      const depth = Math.min(...weights, 1 - share);
      // Within a shell, an edge that passes right through another is a crossing too.
      const isClear = Math.min(share, 1 - share, 1 - Math.max(...weights.slice(0, dim))) > touch;
      if (!(isSame ? isClear && depth > -1e-12 : depth > -touch)) return false;
      if (isSame) throw crossingAt(addScaled(from, edge, share).slice(0, dim), "at");
      const crosses = depth > touch || meetings[shellOf[own]].get(shellOf[facet]) === true;
      meetings[shellOf[own]].set(shellOf[facet], crosses);
      meetings[shellOf[facet]].set(shellOf[own], crosses);
      return false;
    });
  }
  return meetings;
}

const leaf = (levelSet: Polytope): Shape => ({ kind: "levelset", levelSet });

/** `isHole` says whether a shell within another is cut out of it. By default each is. */
export function solidOf(
  shells: readonly Surface[],
  mended: readonly string[] = [],
  isHole: (inner: number, around: readonly number[]) => boolean = (_, around) =>
    around.length % 2 === 1,
): Solid {
  if (shells.length === 0) throw new GeometryError("It encloses nothing.");
  const [{ dim }] = shells;
  const all = new Polytope(merged(shells));
  const counts = shells.map(({ facets }) => facets.length / dim);
  const shellOf = new Int32Array(all.surface.facets.length / dim);
  counts.reduce((start, count, i) => (shellOf.fill(i, start, start + count), start + count), 0);
  const meetings = meetingsOf(all, shellOf);
  const polytopes = shells.length > 1 ? shells.map((shell) => new Polytope(shell)) : [all];
  // A crossing right through vertices shows only in facets that have the outside behind them.
  for (const shell of polytopes) {
    const stray = pointsBehind(shell, 500, 1e-9).find((point) => !shell.contains(point));
    if (stray) throw crossingAt(stray.slice(0, dim), "on the way to");
    const covered = pointsBehind(shell, 500, -1e-9).find((point) => shell.contains(point));
    if (covered) throw touchingAt(covered.slice(0, dim));
  }
  const boxes = Float64Array.from(polytopes.flatMap(({ bounds }) => [...bounds]));
  const tree = buildBoxTree(
    dim,
    boxes,
    new Int32Array(2 * shells.length).map((_, i) => i),
    2,
  );

  function liesWithin(inner: number, outer: number): boolean {
    const [own, other] = [polytopes[inner], polytopes[outer]];
    const slack = touch * longestSide(other.bounds);
    const excesses = own.bounds.map((x, i) =>
      i < dim ? other.bounds[i] - x : x - other.bounds[i],
    );
    if (
      meetings[inner].get(outer) ||
      Math.max(...excesses) > slack ||
      Math.min(...excesses) > -slack
    )
      return false;
    const points = meetings[inner].has(outer)
      ? pointsBehind(own, 50, touch)
      : [cornerOf(own.surface, 0, 0)];
    return points.every((point) => other.contains(point));
  }
  const around = polytopes.map(({ bounds }, inner) => {
    const found: number[] = [];
    const visit = (outer: number): unknown =>
      outer !== inner && liesWithin(inner, outer) && found.push(outer);
    searchTree(tree, (node) => meets(bounds, tree.bounds, 2 * dim * node), visit);
    return found;
  });
  const holes = around.map((outer, i) => isHole(i, outer));
  const parentOf = (i: number): number | undefined =>
    around[i].toSorted((a, b) => around[b].length - around[a].length)[0];
  // A shell within another of its own kind bounds nothing.
  const bounding = [...shells.keys()].filter(
    (i) => holes[i] !== (holes[parentOf(i) ?? -1] ?? true),
  );
  const meeting = meetings.filter(({ size }) => size > 0).length;
  const notes = [
    ...mended,
    ...(meeting > 0
      ? [`united ${meeting} ${dim === 2 ? "outlines" : "shells"} that touch or overlap`]
      : []),
  ];
  function nested(depth: number): Shape {
    const level = bounding.filter(
      (i) => around[i].filter((outer) => bounding.includes(outer)).length === depth,
    );
    const own: Shape = { kind: "union", shapes: level.map((i) => leaf(polytopes[i])) };
    return level.length === 0
      ? own
      : { kind: "intersect", shapes: [own, { kind: "not", shape: nested(depth + 1) }] };
  }
  const asOne = (): Polytope =>
    shells.length === 1
      ? all
      : new Polytope(
          merged(
            bounding.map((i) => shells[i]),
            bounding.map((i) => (holes[i] ? -1 : 1)),
          ),
        );
  return {
    dim,
    shape: meeting > 0 ? nested(0) : leaf(asOne()),
    vertices: all.surface.vertices,
    bounds: all.bounds,
    notes: notes.length > 0 ? [`${notes.join("; ")}.`] : [],
  };
}

/** Twice the area within a ring; negative if it runs clockwise. */
export const areaWithin = (ring: readonly PlanePoint[]): number =>
  ring.reduce((sum, [x, y], i) => {
    const [[x0, y0], [u, v]] = [ring[0], ring[(i + 1) % ring.length]];
    return sum + (x - x0) * (v - y0) - (y - y0) * (u - x0);
  }, 0);

/** A ring without repeated points, and without the spikes of no width, whose tips go to `tips`. */
function withoutSpikes(given: readonly PlanePoint[], tips: PlanePoint[]): PlanePoint[] {
  const size = longestSide(boundsOf(2, given.flat()));
  const isIdle = (a: PlanePoint, b: PlanePoint, c: PlanePoint): boolean => {
    const [from, at, to] = [a, b, c].map(([x, y]) => [x, y, 0]);
    if (Math.min(distanceBetween(a, b), distanceBetween(b, c)) <= 1e-13 * size) return true;
    return overlap([at, from], [at, to]) && tips.push(b) > 0;
  };
  const ring: PlanePoint[] = [];
  for (const point of given) {
    while (ring.length > 1 && isIdle(ring[ring.length - 2], ring[ring.length - 1], point))
      ring.pop();
    if (ring.length !== 1 || distanceBetween(ring[0], point) > 1e-13 * size) ring.push(point);
  }
  while (ring.length > 2) {
    if (isIdle(ring[ring.length - 2], ring[ring.length - 1], ring[0])) ring.pop();
    else if (isIdle(ring[ring.length - 1], ring[0], ring[1])) ring.shift();
    else break;
  }
  return ring;
}

/** What some closed outlines enclose. Their last points need not repeat their first. */
export function solidWithin(
  rings: readonly (readonly PlanePoint[])[],
  mended: readonly string[] = [],
  isHole?: Parameters<typeof solidOf>[2],
): Solid {
  checkFacetCount(rings.reduce((sum, { length }) => sum + length, 0));
  const tips: PlanePoint[] = [];
  const shells = rings.map((given): Surface => {
    const ring = withoutSpikes(given, tips);
    if (ring.length < 3)
      throw new GeometryError(
        "An outline encloses no area: it needs three or more points that are not in a line.",
      );
    const vertices = Float64Array.from((areaWithin(ring) < 0 ? ring.toReversed() : ring).flat());
    return {
      dim: 2,
      vertices,
      facets: new Int32Array(vertices.length).map((_, at) => ((at + 1) >> 1) % ring.length),
    };
  });
  const spikes = tips.map((tip) => `removed a spike of no width at ${formatPoint(tip)}`);
  return solidOf(shells, [...mended, ...spikes.slice(0, 3)], isHole);
}

/** The section by the plane on which one coordinate has a level. The other two become x and y, in their order. */
export function sliceOf(solid: Solid, axis: number, level: number): Solid {
  const [low, high] = [solid.bounds[axis], solid.bounds[3 + axis]];
  if (!(level >= low && level <= high))
    throw new GeometryError(
      `This plane misses the solid, whose ${"xyz"[axis]} runs from ${Number(low.toPrecision(6))} to ${Number(high.toPrecision(6))}.`,
    );
  const kept = [0, 1, 2].filter((other) => other !== axis);
  // A face that lies in the plane counts as beside it, on the side that leaves a section.
  const isAbove = (corner: Vector): boolean =>
    level === high ? corner[axis] >= level : corner[axis] > level;
  const points: number[] = [];
  const shape = mapLevelSets(solid.shape, (levelSet) => {
    const [{ surface }, start] = [levelSet as Polytope, points.length];
    for (let facet = 0; 3 * facet < surface.facets.length; facet++) {
      const corners = cornersOf(surface, facet);
      const ends = [true, false].flatMap((falls) => {
        const i = corners.findIndex(
          (a, k) => isAbove(a) === falls && isAbove(corners[(k + 1) % 3]) !== falls,
        );
        if (i < 0) return [];
        const [a, b] = falls
          ? [corners[(i + 1) % 3], corners[i]]
          : [corners[i], corners[(i + 1) % 3]];
        const share = (level - a[axis]) / (b[axis] - a[axis]);
        return [
          kept.map((other) => (share === 1 ? b[other] : a[other] + share * (b[other] - a[other]))),
        ];
      });
      if (ends.length === 2 && distanceBetween(ends[0], ends[1]) > 0)
        points.push(...(axis === 1 ? ends.reverse() : ends).flat());
    }
    const vertices = Float64Array.from(points.slice(start));
    return new Polytope({
      dim: 2,
      vertices,
      facets: new Int32Array(vertices.length / 2).map((_, i) => i),
    });
  });
  if (points.length === 0) throw new GeometryError("This plane cuts nothing of the solid.");
  const vertices = Float64Array.from(points);
  return { dim: 2, shape, vertices, bounds: boundsOf(2, vertices), notes: solid.notes };
}
