// What is integrated over where meshes overlap: their contacts, their walls, and the hidden parts of cells.
import { boundsOf, growBounds, meets } from "../../mesh/bounds.js";
import { boxTree, searchTree } from "../../mesh/box-tree.js";
import { cellCorners, cellVolume, toPhysical, toReference } from "../../mesh/cell-map.js";
import type { Layer, Mesh, Span } from "../../mesh/mesh.js";
import { gaussLegendre, simplexRule } from "../../mesh/quadrature.js";
import { turnedArea } from "../../mesh/stack.js";
import { tessellate } from "../boundary/tessellate.js";
import type { Cut } from "../cut.js";
import { emptyMeasure, type Measure } from "../measure.js";
import type { Probe } from "../probe.js";

/** Collects pieces from their physical points. */
class Rules {
  private readonly entities: number[] = [];
  private readonly labels: number[] = [];
  private readonly offsets = [0];
  private readonly points: number[] = [];
  private readonly weights: number[] = [];
  private readonly normals: number[] = [];
  private readonly xi = [-0, -0];

  constructor(private readonly mesh: Mesh) {}

  add(cell: number, point: readonly number[], weight: number, normal?: readonly number[]): void {
    toReference(this.mesh, cell, point, this.xi);
    this.points.push(this.xi[0], this.xi[1]);
    this.weights.push(weight);
    if (normal) this.normals.push(normal[0], normal[1]);
  }

  /** Ends a piece, if it has points. */
  close(cell: number, label: number): void {
    if (this.weights.length === this.offsets.at(-1)) return;
    this.entities.push(cell);
    this.labels.push(label);
    this.offsets.push(this.weights.length);
  }

  measure(kind: Measure["kind"], labels: "partners" | "facets"): Measure {
    const pieces = {
      entities: Int32Array.from(this.entities),
      offsets: Int32Array.from(this.offsets),
      points: Float64Array.from(this.points),
      weights: Float64Array.from(this.weights),
      normals: Float64Array.from(this.normals),
      [labels]: Int32Array.from(this.labels),
    };
    return { ...emptyMeasure(this.mesh, kind), pieces };
  }
}

export const pointOn = ({ from, to }: Span, share: number): number[] =>
  from.map((x, axis) => x + share * (to[axis] - x));

/** How many parts of a span are searched for a change of sign. */
const samples = 8;

/** A span in parts, along each of which some level sets keep their signs. */
export function dividedAt(span: Span, levelSets: readonly Probe[], tolerance: number): Span[] {
  const length = Math.hypot(span.to[0] - span.from[0], span.to[1] - span.from[1]);
  const box = growBounds(
    boundsOf(2, [...span.from, ...span.to]),
    0,
    tolerance,
    new Float64Array(4),
  );
  const roots = levelSets.flatMap((levelSet) => {
    if (levelSet.sideOf(box) !== 0) return [];
    // Just within the span's cell, since a level set may vanish all along it.
    const isInside = (share: number): boolean =>
      levelSet.evaluate(
        Float64Array.from(pointOn(span, share), (x, axis) => x - tolerance * span.normal[axis]),
      ) < 0;
    const signs = Array.from({ length: samples + 1 }, (_, i) => isInside(i / samples));
    return signs.slice(1).flatMap((sign, i) => {
      if (sign === signs[i]) return [];
      let [low, high] = [i / samples, (i + 1) / samples];
      for (let step = 0; step < 50; step++) {
        if (isInside((low + high) / 2) === sign) high = (low + high) / 2;
        else low = (low + high) / 2;
      }
      return Math.min(low, 1 - low) * length > 16 * tolerance ? [low] : [];
    });
  });
  if (roots.length === 0) return [span];
  const ends = [0, ...new Set(roots.sort((a, b) => a - b)), 1].map((share) => pointOn(span, share));
  return ends.slice(1).map((to, i) => ({ ...span, from: ends[i], to, isWhole: false }));
}

function rulesOn(
  mesh: Mesh,
  spans: readonly Span[],
  degree: number,
  label: "partner" | "facet",
): Measure {
  const [rules, { points, weights }] = [new Rules(mesh), gaussLegendre((degree >> 1) + 1)];
  for (const span of spans) {
    const length = Math.hypot(span.to[0] - span.from[0], span.to[1] - span.from[1]);
    weights.forEach((weight, q) =>
      rules.add(span.cell, pointOn(span, points[q]), weight * length, span.normal),
    );
    rules.close(span.cell, span[label]);
  }
  return rules.measure("surface", `${label}s`);
}

/** With the normal from each span's cell to its partner. */
export const contactMeasure = (mesh: Mesh, spans: readonly Span[], degree: number): Measure =>
  rulesOn(mesh, spans, degree, "partner");

export function wallMeasure(mesh: Mesh, spans: readonly Span[], degree: number): Measure {
  const [whole, parts] = [true, false].map((is) => spans.filter(({ isWhole }) => isWhole === is));
  const facets = Int32Array.from(whole, ({ facet }) => facet).sort();
  return { ...rulesOn(mesh, parts, degree, "facet"), whole: facets };
}

/** For each pair of cells at a contact that passes a test: all of the smaller one, to which the other's polynomials are continued. */
export function cellPairMeasure(
  { mesh, pieces }: Measure,
  isWanted: (cell: number, partner: number) => boolean,
  degree: number,
): Measure {
  const [rules, { points, weights }] = [new Rules(mesh), simplexRule(2, degree)];
  const [seen, point] = [new Set<string>(), [-0, -0]];
  pieces.partners?.forEach((partner, piece) => {
    const cell = pieces.entities[piece];
    if (!isWanted(cell, partner) || seen.has(`${cell} ${partner}`)) return;
    seen.add(`${cell} ${partner}`);
    const smaller = cellVolume(mesh, cell) < cellVolume(mesh, partner) ? cell : partner;
    weights.forEach((weight, q) => {
      toPhysical(mesh, smaller, points.subarray(2 * q), point);
      rules.add(cell, point, 2 * weight * cellVolume(mesh, smaller));
    });
    rules.close(cell, partner);
  });
  return rules.measure("volume", "partners");
}

/** What lies of a convex polygon within a triangle, by Sutherland and Hodgman's clipping. */
function clipped(polygon: readonly number[], triangle: readonly number[]): readonly number[] {
  const turn = Math.sign(turnedArea(triangle));
  for (let edge = 0; edge < 6 && polygon.length > 0; edge += 2) {
    const [x, y] = [triangle[edge], triangle[edge + 1]];
    const [dx, dy] = [triangle[(edge + 2) % 6] - x, triangle[(edge + 3) % 6] - y];
    const kept: number[] = [];
    for (let i = 0, j = polygon.length - 2; i < polygon.length; j = i, i += 2) {
      const before = turn * (dx * (polygon[j + 1] - y) - dy * (polygon[j] - x));
      const here = turn * (dx * (polygon[i + 1] - y) - dy * (polygon[i] - x));
      if (before * here < 0)
        for (let axis = 0; axis < 2; axis++)
          kept.push(
            polygon[j + axis] +
              (before / (before - here)) * (polygon[i + axis] - polygon[j + axis]),
          );
      if (here >= 0) kept.push(polygon[i], polygon[i + 1]);
    }
    polygon = kept;
  }
  return polygon;
}

/** What a cut has of a cell, as triangles of six coordinates. */
function trianglesIn(cut: Cut, cell: number): number[][] {
  const [references, point] = [tessellate(cut, cell, "inside", 1), [-0, -0]];
  return Array.from({ length: references.length / 6 }, (_, k) =>
    [0, 2, 4].flatMap((corner) => {
      toPhysical(cut.mesh, cell, references.subarray(6 * k + corner), point);
      return [...point];
    }),
  );
}

/** Gives what a region has of some cells of a lower mesh. Each piece is in the region's cell, unless `isTurned`. */
export function overlapsOf(
  upper: Cut,
  { mesh: own, firstCell }: Layer,
  degree: number,
): (lower: Iterable<number>, isTurned: boolean) => Measure {
  const { mesh } = upper;
  const [{ points, weights }, tolerance] = [simplexRule(2, degree), mesh.stack?.tolerance ?? 0];
  const cornersOf = (cell: number): number[] => {
    const corners: number[] = [];
    cellCorners(mesh, cell, corners);
    return corners;
  };
  const divided = new Map<number, number[][]>();
  function partsOf(cell: number): number[][] {
    if (upper.interiorCells.mask[cell]) return [cornersOf(cell)];
    if (upper.cutCells.mask[cell] && !divided.has(cell))
      divided.set(cell, trianglesIn(upper, cell));
    return divided.get(cell) ?? [];
  }
  const point = [-0, -0];
  function addPolygon(rules: Rules, cell: number, polygon: readonly number[]): void {
    const [x, y] = polygon;
    for (let i = 2; i + 2 < polygon.length; i += 2) {
      const [ax, ay] = [polygon[i] - x, polygon[i + 1] - y];
      const [bx, by] = [polygon[i + 2] - x, polygon[i + 3] - y];
      const area = Math.abs(ax * by - ay * bx);
      if (area <= tolerance * (Math.hypot(ax, ay) + Math.hypot(bx, by))) continue;
      for (let q = 0; q < weights.length; q++) {
        point[0] = x + points[2 * q] * ax + points[2 * q + 1] * bx;
        point[1] = y + points[2 * q] * ay + points[2 * q + 1] * by;
        rules.add(cell, point, area * weights[q]);
      }
    }
  }
  return (lower, isTurned) => {
    const [rules, tree] = [new Rules(mesh), boxTree(own)];
    const [triangle, around] = [new Float64Array(6), new Float64Array(4)];
    for (const below of lower) {
      const corners = cornersOf(below);
      const box = boundsOf(2, corners);
      const visit = (local: number): void => {
        const above = firstCell + local;
        cellCorners(mesh, above, triangle);
        if (!meets(box, boundsOf(2, triangle, around))) return;
        const [cell, partner] = isTurned ? [below, above] : [above, below];
        for (const part of partsOf(above)) addPolygon(rules, cell, clipped(part, corners));
        rules.close(cell, partner);
      };
      searchTree(tree, (node) => meets(box, tree.bounds, 4 * node), visit);
    }
    return rules.measure("volume", "partners");
  };
}
