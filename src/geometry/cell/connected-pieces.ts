// The connected pieces of what lies inside a cut cell. Points are spread over the parts of its division,
// and two are in one piece if the straight way between them stays inside.
import { DisjointSets } from "../../mesh/disjoint-sets.js";
import { leavesOf } from "../condition.js";
import {
  between,
  type CellFrame,
  centroid,
  fromReference,
  norm,
  type Point,
  wholeCell,
} from "../simplex.js";
import type { Patch } from "./cell-cut.js";
import { quadratureTask } from "./curved.js";
import { divide } from "./divide.js";
import { columnSize, regionMeasure } from "./division.js";
import { affineAt, clipped, coordinatesOf } from "./flat-facets.js";
import type { Leaf } from "./leaf.js";
import { partitionOfUnit, signAt, type SignPattern, signPattern } from "./roots.js";

export interface ConnectedPieces {
  /** Each one's share of the cell. */
  readonly shares: readonly number[];
  /** The piece that holds a point; −1 if it lies outside. */
  pieceAt(at: Point): number;
  nearestTo(at: Point): number;
}

interface Zone extends Patch {
  readonly leaves: readonly Leaf[];
  /** Its barycentric coordinates. There are none if it is the whole cell. */
  readonly sides: readonly (readonly number[])[];
}

interface Sample {
  readonly at: Point;
  readonly zone: Zone;
  readonly values: readonly number[];
  /** Names the zone and the signs of its leaves. */
  readonly key: string;
}

/** How far within a simplex or a column its outermost samples lie. */
const inset = 1e-5;
/** Of the columns that have one key, and of all simplices and columns. */
const [mostAlike, mostParts] = [16, 300];
/** How many ways to other groups a sample tries in one round. */
const mostAttempts = 6;
/** Among more samples than this, the ways that seem blocked count as attempts too, since telling them is dear. */
const fewSamples = 200;

function holds(zone: Zone, signOf: (leaf: number) => number, term = zone.condition): boolean {
  if (typeof term === "boolean") return term;
  if (term.kind === "literal") return signOf(zone.leaves.indexOf(term.leaf)) === term.sign;
  const decisive = term.kind === "or";
  for (const each of term.terms) if (holds(zone, signOf, each) === decisive) return decisive;
  return !decisive;
}

/** Undefined outside. */
function sampleAt(zones: readonly Zone[], index: number, at: Point): Sample | undefined {
  const zone = zones[index];
  const values = zone.leaves.map((leaf) => leaf.evaluate(at));
  if (!holds(zone, (i) => Math.sign(values[i]))) return undefined;
  const key = values.reduce((signs, value) => signs + (value < 0 ? "-" : "+"), `${index}`);
  return { at, zone, values, key };
}

const linearPattern = (from: number, to: number): SignPattern => ({
  breaks: from * to < 0 ? [from / (from - to)] : [],
  signs: from * to < 0 ? [Math.sign(from), Math.sign(to)] : [Math.sign(from + to)],
  complete: true,
});

function holdsAlong(zone: Zone, patterns: readonly SignPattern[]): boolean {
  const ends = partitionOfUnit(patterns.flatMap(({ breaks }) => breaks));
  return ends.every(
    (end, k) => k === 0 || holds(zone, (i) => signAt(patterns[i], (ends[k - 1] + end) / 2)),
  );
}

/** Whether the segment between two points lies inside, as far as it lies in a zone. */
function isClearIn(zone: Zone, a: Point, b: Point): boolean {
  const [from, to] = zone.sides.reduce<readonly Point[]>((way, side) => clipped(way, side), [a, b]);
  const along = (leaf: Leaf): SignPattern =>
    leaf.flat ? linearPattern(leaf.evaluate(from), leaf.evaluate(to)) : signPattern(leaf, from, to);
  return !from || holdsAlong(zone, zone.leaves.map(along));
}

/** The samples' own zones come first, since most walls between them lie there. */
const isClear = (zones: readonly Zone[], a: Sample, b: Sample): boolean =>
  [...new Set([a.zone, b.zone, ...zones])].every((zone) => isClearIn(zone, a.at, b.at));

const thinned = <Item>(items: readonly Item[], most: number): Item[] =>
  items.filter((_, i) => i % Math.ceil(items.length / most) === 0);

/** The simplices and some columns of the inside. The samples of each are in one piece. */
function sampledParts(
  frame: CellFrame,
  zones: readonly Zone[],
): { samples: Sample[]; volume: number }[] {
  const task = quadratureTask(frame, 1, { left: 1000 });
  return zones.flatMap(({ simplex, condition }, index) => {
    const { simplices, columns } = divide(task, simplex, condition).inside;
    const partOf = (
      corners: readonly Point[],
      volume: number,
    ): { samples: Sample[]; volume: number } => {
      const middle = centroid(corners);
      const points = [middle, ...corners.map((corner) => between(corner, middle, inset))];
      return { samples: points.flatMap((at) => sampleAt(zones, index, at) ?? []), volume };
    };
    const alike = new Map<string, { ends: Point[]; volume: number }[]>();
    for (let i = 0; i < columns.length; i += columnSize) {
      const ends = [i, i + 3].map((at) => fromReference(frame.dim, columns, at));
      const key = sampleAt(zones, index, centroid(ends))?.key ?? "";
      if (!alike.has(key)) alike.set(key, []);
      alike.get(key)?.push({ ends, volume: columns[i + 6] });
    }
    return [
      ...simplices.map((each) =>
        partOf(each, regionMeasure(frame, { simplices: [each], columns: [] })),
      ),
      ...[...alike.values()].flatMap((all) =>
        thinned(all, mostAlike).map(({ ends, volume }) => partOf(ends, volume)),
      ),
    ].filter(({ samples }) => samples.length > 0);
  });
}

/** Most ways through a wall show in the leaves' values at their ends: it lies just beyond one of their zeros. */
function seemsClear({ zone, key, values: from }: Sample, other: Sample): boolean {
  if (zone !== other.zone || key === other.key) return true;
  const to = other.values;
  const zeroOf = (i: number): number => (from[i] * to[i] < 0 ? from[i] / (from[i] - to[i]) : 1);
  return from.every((_, leaf) => {
    const zero = zeroOf(leaf);
    return zero === 1 || holds(zone, (i) => Math.sign(zeroOf(i) <= zero ? to[i] : from[i]));
  });
}

/** Joins the samples that see each other, the nearest first. */
function joinVisible(
  frame: CellFrame,
  zones: readonly Zone[],
  samples: readonly Sample[],
  groups: DisjointSets,
): void {
  const firsts = new Map<string, number>();
  // Between planes, all points with the same signs make a convex set.
  samples.forEach(({ key, zone }, i) => {
    if (!firsts.has(key)) firsts.set(key, i);
    if (zone.leaves.every(({ flat }) => flat)) groups.join(firsts.get(key) as number, i);
  });

  const { length: count } = samples;
  const places = Float64Array.from(samples.flatMap(({ at }) => frame.vector(samples[0].at, at)));
  const blocked = new Set<number>();
  /** Whether it has found a way to one of the nearest samples of other groups. */
  function reachesOut(i: number): boolean {
    const root = groups.rootOf(i);
    const nearest: [squared: number, sample: number][] = [];
    for (let j = 0, farthest = Infinity; j < count; j++) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++)
        squared += (places[3 * i + axis] - places[3 * j + axis]) ** 2;
      if (squared >= farthest || groups.rootOf(j) === root) continue;
      if (count <= fewSamples && !seemsClear(samples[i], samples[j])) continue;
      nearest.splice(nearest.findLastIndex(([other]) => other <= squared) + 1, 0, [squared, j]);
      if (nearest.length > mostAttempts) nearest.pop();
      if (nearest.length === mostAttempts) [farthest] = nearest[mostAttempts - 1];
    }
    return nearest.some(([, j]) => {
      const way = count * Math.min(i, j) + Math.max(i, j);
      const isOpen =
        !blocked.has(way) &&
        seemsClear(samples[i], samples[j]) &&
        isClear(zones, samples[i], samples[j]);
      if (isOpen) groups.join(i, j);
      else blocked.add(way);
      return isOpen;
    });
  }
  for (let hasJoined = true; hasJoined;)
    hasJoined = samples.filter((_, i) => reachesOut(i)).length > 0;
}

/** Undefined if the inside is one piece. */
export function connectedPieces(
  frame: CellFrame,
  patches: readonly Patch[],
): ConnectedPieces | undefined {
  const zones = patches.map((patch) => ({
    ...patch,
    leaves: leavesOf(patch.condition),
    sides: patches.length > 1 ? coordinatesOf(patch.simplex) : [],
  }));
  const parts = thinned(sampledParts(frame, zones), mostParts);
  const samples = parts.flatMap((part) => part.samples);
  const groups = new DisjointSets(samples.length);
  let count = 0;
  const firsts = parts.map(({ samples: { length } }) => {
    for (let i = 1; i < length; i++) groups.join(count, count + i);
    return (count += length) - length;
  });
  joinVisible(frame, zones, samples, groups);
  const roots = [...new Set(firsts.map((first) => groups.rootOf(first)))];
  if (roots.length < 2) return undefined;

  const pieces = samples.map((_, i) => roots.indexOf(groups.rootOf(i)));
  const whole = regionMeasure(frame, { simplices: [wholeCell(frame.dim)], columns: [] });
  const shares = roots.map(() => 0);
  parts.forEach(({ volume }, i) => (shares[pieces[firsts[i]]] += volume / whole));
  // Most keys tell the piece. One that two pieces have gives −1.
  const byKey = new Map<string, number>();
  samples.forEach(({ key }, i) =>
    byKey.set(key, (byKey.get(key) ?? pieces[i]) === pieces[i] ? pieces[i] : -1),
  );
  const byDistance = (at: Point): number[] => {
    const distances = samples.map((sample) => norm(frame.vector(at, sample.at)));
    return [...samples.keys()].sort((a, b) => distances[a] - distances[b]);
  };
  function pieceAt(at: Point): number {
    const depths = zones.map(({ sides }) => Math.min(...sides.map((side) => affineAt(side, at))));
    const own = sampleAt(zones, depths.indexOf(Math.max(...depths)), at);
    const known = own && byKey.get(own.key);
    if (!own || (known ?? -1) >= 0) return known ?? -1;
    const piece = pieces[byDistance(at).find((i) => isClear(zones, own, samples[i])) ?? -1] ?? -1;
    if (known === undefined && piece >= 0 && own.zone.leaves.every(({ flat }) => flat))
      byKey.set(own.key, piece);
    return piece;
  }
  return { shares, pieceAt, nearestTo: (at) => pieces[byDistance(at)[0]] };
}
