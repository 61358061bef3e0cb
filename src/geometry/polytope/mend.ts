// Makes closed, oriented shells out of the triangles of a file, as far as there is only one way to.
import { type Bounds, boundsOf, longestSide, squaredGap } from "../../mesh/bounds.js";
import { buildBoxTree, searchTree } from "../../mesh/box-tree.js";
import { formatPoint } from "../../mesh/errors.js";
import { GeometryError } from "../errors.js";
import { addScaled, dot } from "../simplex.js";
import { cornerOf, cornersOf, normalOf, type Surface } from "./polytope.js";

export const countOf = (count: number, what: string): string =>
  `${count} ${what}${count === 1 ? "" : "s"}`;

/** Numbers the tuples of whole numbers that it is shown, alike for equal ones. */
class Numbering {
  count = 0;
  private readonly slots: Int32Array;
  private readonly keys: Float64Array;

  constructor(most: number) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * most + 2)));
    this.keys = new Float64Array(3 * most);
  }

  of(a: number, b: number, c: number): number {
    const { slots, keys } = this;
    let hash = 0;
    for (let i = 0; i < 3; i++) {
      scratch[0] = (i === 0 ? a : i === 1 ? b : c) + 0;
      hash = Math.imul(hash ^ words[0], 0x9e3779b1);
      hash = Math.imul(hash ^ (hash >>> 15) ^ words[1], 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const at = 3 * (slots[slot] - 1);
      if (at >= 0 && keys[at] === a && keys[at + 1] === b && keys[at + 2] === c) return at / 3;
      if (at >= 0) continue;
      keys[3 * this.count] = a;
      keys[3 * this.count + 1] = b;
      keys[3 * this.count + 2] = c;
      return (slots[slot] = ++this.count) - 1;
    }
  }

  get all(): Float64Array {
    return this.keys.slice(0, 3 * this.count);
  }
}

const scratch = new Float64Array(1);
const words = new Int32Array(scratch.buffer);

const next = (at: number): number => (at % 3 === 2 ? at - 2 : at + 1);

/** For each side of each triangle the number of its edge, and for each edge how many sides it has. */
function edgesOf(facets: Int32Array): { edges: Int32Array; uses: Int32Array } {
  const numbering = new Numbering(facets.length);
  const edges = facets.map((a, at) =>
    numbering.of(Math.min(a, facets[next(at)]), Math.max(a, facets[next(at)]), 0),
  );
  const uses = new Int32Array(numbering.count);
  for (const edge of edges) uses[edge]++;
  return { edges, uses };
}

const facetsWhere = (facets: Int32Array, keeps: (facet: number) => boolean): Int32Array =>
  facets.filter((_, at) => keeps(Math.floor(at / 3)));

/** As a share of the size: the ends of open edges this close are one vertex, which was rounded in two ways. */
const weldedGap = 1e-5;

function welded(vertices: Float64Array, facets: Int32Array, notes: string[]): Int32Array {
  const { edges, uses } = edgesOf(facets);
  const isOpen = (at: number): boolean => uses[edges[at]] % 2 === 1;
  const loose = Int32Array.from(
    new Set(facets.filter((_, at) => isOpen(at) || isOpen(next(next(at))))),
  );
  if (loose.length === 0) return facets;
  const [tree, gap] = [
    buildBoxTree(3, vertices, loose, 1),
    weldedGap * longestSide(boundsOf(3, vertices)),
  ];
  const boxOf = (vertex: number): Bounds =>
    boundsOf(3, vertices.subarray(3 * vertex, 3 * vertex + 3));
  const targets = new Int32Array(vertices.length / 3).map((_, vertex) => vertex);
  let count = 0;
  for (const vertex of loose) {
    if (targets[vertex] !== vertex) continue;
    const box = boxOf(vertex);
    searchTree(
      tree,
      (node) => squaredGap(box, tree.bounds, 6 * node) <= gap ** 2,
      (i) => {
        const other = loose[i];
        if (
          other === vertex ||
          targets[other] !== other ||
          squaredGap(box, boxOf(other)) > gap ** 2
        )
          return;
        targets[other] = vertex;
        count++;
      },
    );
  }
  if (count > 0)
    notes.push(
      `closed ${countOf(count, "gap")} between vertices that were less than ${gap.toPrecision(1)} apart`,
    );
  return facets.map((vertex) => targets[vertex]);
}

/** Without facets that have a vertex twice, and with one of those that repeat. A wall between two solids goes altogether. */
function withoutRepeats(given: Int32Array, notes: string[]): Int32Array {
  const facets = facetsWhere(given, (f) =>
    [0, 1, 2].every((i) => given[3 * f + i] !== given[next(3 * f + i)]),
  );
  const numbering = new Numbering(facets.length / 3);
  const isRepeated = new Uint8Array(facets.length / 3);
  const isFirst = isRepeated.map((_, f) => {
    const [a, b, c] = [facets[3 * f], facets[3 * f + 1], facets[3 * f + 2]];
    const [low, high, count] = [Math.min(a, b, c), Math.max(a, b, c), numbering.count];
    const number = numbering.of(low, a + b + c - low - high, high);
    isRepeated[number] ||= Number(number < count);
    return Number(number === count);
  });
  if (!isRepeated.includes(1)) return facets;
  const single = facetsWhere(facets, (f) => isFirst[f] === 1);
  const openEdges = (some: Int32Array): number =>
    edgesOf(some).uses.filter((count) => count % 2 === 1).length;
  const outer = facetsWhere(single, (f) => !isRepeated[f]);
  const kept = outer.length > 0 && openEdges(outer) < openEdges(single) ? outer : single;
  notes.push(`removed ${countOf((facets.length - kept.length) / 3, "repeated facet")}`);
  return kept;
}

/** Six times the volume within some triangles; negative if they face inward. */
function volumeWithin(surface: Surface): number {
  const origin = cornerOf(surface, 0, 0);
  let volume = 0;
  for (let facet = 0; 3 * facet < surface.facets.length; facet++) {
    const corners = cornersOf(surface, facet);
    volume += dot(addScaled(corners[0], origin, -1), normalOf(corners));
  }
  return volume;
}

/**
 * The closed shells in a soup of triangles, with nine coordinates each. They all face outward, and
 * `notes` gains what was mended.
 */
export function shellsOf(corners: Float64Array, notes: string[]): Surface[] {
  const numbering = new Numbering(corners.length / 3);
  const soup = new Int32Array(corners.length / 3).map((_, i) =>
    numbering.of(corners[3 * i], corners[3 * i + 1], corners[3 * i + 2]),
  );
  const vertices = numbering.all;
  const facets = withoutRepeats(welded(vertices, withoutRepeats(soup, notes), notes), notes);
  const { edges, uses } = edgesOf(facets);
  const placeOf = (at: number): string =>
    `from ${[at, next(at)].map((end) => formatPoint(vertices.subarray(3 * facets[end], 3 * facets[end] + 3))).join(" to ")}`;
  const open = edges.findIndex((edge) => uses[edge] % 2 === 1);
  if (open >= 0) {
    const count = uses.filter((each) => each % 2 === 1).length;
    throw new GeometryError(
      `The surface is open along ${countOf(count, "edge")}, so it has no inside. One runs ${placeOf(open)}: close the hole, or export the part as one solid.`,
    );
  }
  // An edge with four facets is where two shells touch, so only those with two join their facets.
  const sums = new Float64Array(uses.length);
  edges.forEach((edge, at) => (sums[edge] += at));
  const signs = new Int8Array(facets.length / 3);
  const shells: Surface[] = [];
  let turned = 0;
  for (let seed = 0; seed < signs.length; seed++) {
    if (signs[seed] !== 0) continue;
    const [members, rim] = [[seed], new Map<number, { at: number; balance: number }>()];
    signs[seed] = 1;
    for (const facet of members) {
      for (let at = 3 * facet; at < 3 * facet + 3; at++) {
        if (uses[edges[at]] > 2) {
          const balance =
            (rim.get(edges[at])?.balance ?? 0) +
            signs[facet] * Math.sign(facets[at] - facets[next(at)]);
          rim.set(edges[at], { at, balance });
          continue;
        }
        const twin = sums[edges[at]] - at;
        const [other, sign] = [
          Math.floor(twin / 3),
          facets[twin] === facets[at] ? -signs[facet] : signs[facet],
        ];
        if (signs[other] === -sign)
          throw new GeometryError(
            `The surface has only one side, as along the edge ${placeOf(at)}.`,
          );
        if (signs[other] === 0) members.push(other);
        signs[other] = sign;
      }
    }
    const loose = [...rim.values()].find(({ balance }) => balance !== 0);
    if (loose)
      throw new GeometryError(
        `More than two facets meet along the edge ${placeOf(loose.at)}, so the inside is in doubt: export the part as one solid.`,
      );
    const oriented = (sign: number): Surface => ({
      dim: 3,
      vertices,
      facets: new Int32Array(3 * members.length).map((_, at) => {
        const facet = members[Math.floor(at / 3)];
        return facets[3 * facet + (signs[facet] === sign ? at % 3 : 2 - (at % 3))];
      }),
    });
    const volume = volumeWithin(oriented(1));
    const against = members.filter((facet) => signs[facet] < 0).length;
    turned += Math.min(against, members.length - against);
    if (volume !== 0) shells.push(oriented(Math.sign(volume)));
  }
  if (turned > 0)
    notes.push(`turned ${countOf(turned, "facet")} that faced the other way than the rest`);
  return shells;
}
