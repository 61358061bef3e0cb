// Quadrature on a trapezoid by height functions, after Saye, "High-order quadrature methods for
// implicitly defined surfaces and volumes in hyperrectangles". The panel falls into strips, within
// which no graph meets an edge or another graph, so that Gauss's rule converges fast.
import { assign, exits } from "../condition.js";
import type { Graphs } from "./divide.js";
import type { Division } from "./division.js";
import {
  type GraphColumn,
  columnAt,
  type Graph,
  isRough,
  type Panel,
  sampleGraph,
  traceGraph,
} from "./graph.js";
import type { Leaf } from "./leaf.js";
import type { RulePrecision } from "./precision.js";
import { bracketedZero, partitionOfUnit, signAt, signPattern } from "./roots.js";
import {
  addLayer,
  addSurface,
  columnCount,
  lastTriangle,
  type SampledStrip,
  sampledStrip,
} from "./strip.js";
import { between } from "../simplex.js";

interface PanelWork {
  readonly panel: Panel;
  readonly graphs: Graphs;
  readonly precision: RulePrecision;
  readonly out: Division;
  splitsLeft: number;
}

interface Strip {
  readonly start: number;
  readonly end: number;
  /** Each leaf's sign along the foot of the strip. */
  readonly signs: readonly number[];
  /** The leaves whose graphs run through it. */
  readonly crossing: readonly number[];
}

export function dividePanel(
  panel: Panel,
  graphs: Graphs,
  precision: RulePrecision,
  out: Division,
): void {
  const { leaves, rising } = graphs;
  const lower = leaves.map((leaf) =>
    signPattern(leaf, panel.lower[0], panel.lower[1], panel.simpleEdges),
  );
  const upper = leaves.map((leaf) =>
    signPattern(leaf, panel.upper[0], panel.upper[1], panel.simpleEdges),
  );
  const breaks: number[] = [];
  for (const pattern of lower.concat(upper)) {
    for (const place of pattern.breaks) breaks.push(place);
    if (!pattern.complete)
      out.doubts.push(columnAt(panel, 0.5)[lower.includes(pattern) ? "foot" : "top"]);
  }
  const ends = partitionOfUnit(breaks);
  const job = { panel, graphs, precision, out, splitsLeft: 400 };
  for (let k = 1; k < ends.length; k++) {
    const middle = (ends[k - 1] + ends[k]) / 2;
    const crossing: number[] = [];
    const signs = rising.map((sign, i) => {
      if (sign * signAt(lower[i], middle) >= 0) return sign;
      if (sign * signAt(upper[i], middle) > 0) crossing.push(i);
      return -sign;
    });
    const rest = assign(graphs.condition, (leaf) => {
      const i = leaves.indexOf(leaf);
      return crossing.includes(i) ? undefined : signs[i];
    });
    if (typeof rest === "boolean" && ends[k] === 1 && graphs.simplex.length === 3) {
      (rest ? out.inside : out.outside).simplices.push(lastTriangle(panel, ends[k - 1]));
      continue;
    }
    const matter = typeof rest === "boolean" ? [] : crossing;
    divideStrip(job, { start: ends[k - 1], end: ends[k], signs, crossing: matter });
  }
}

/** Takes more points, then halves, until the estimated error is small enough. */
function divideStrip(job: PanelWork, strip: Strip, attempt = 0): void {
  const { panel, graphs, precision } = job;
  const { start, end, crossing } = strip;
  const width = end - start;
  const count = columnCount(precision, graphs.simplex.length, crossing.length > 0) + 2 * attempt;
  const sampled = sampledStrip(panel, start, end, count);
  const { columns } = sampled;
  const traced = crossing.map((i) =>
    traceGraph(panel, graphs.leaves[i], graphs.rising[i], columns),
  );
  const rough = traced.some((graph) => isRough(graph, width, precision));
  if (rough && attempt === 0) return divideStrip(job, strip, 1);
  const split = rough ? start + width / 2 : findMeeting(panel, traced, columns);
  if (split !== undefined && width > 1e-13) {
    if (job.splitsLeft-- > 0) {
      divideStrip(job, { ...strip, end: split });
      return divideStrip(job, { ...strip, start: split });
    }
    job.out.doubts.push(between(columns[1].foot, columns[1].top, traced[0].samples[1].share));
  }
  addLayers(job, strip, traced, sampled);
}

/** A place within the strip where two graphs cross. */
function findMeeting(
  panel: Panel,
  traced: readonly Graph[],
  columns: readonly GraphColumn[],
): number | undefined {
  for (let i = 1; i < traced.length; i++) {
    for (let j = 0; j < i; j++) {
      const place = meetingOf(panel, traced[i], traced[j], columns);
      if (place !== undefined) return place;
    }
  }
  return undefined;
}

function meetingOf(
  panel: Panel,
  a: Graph,
  b: Graph,
  columns: readonly GraphColumn[],
): number | undefined {
  if (coincide(a, b)) return undefined;
  const differenceAt = (place: number, of: "height" | "slope"): number => {
    const column = columnAt(panel, place);
    const [first, second] = [a, b].map(({ leaf, rising }) =>
      sampleGraph(panel, leaf, rising, column),
    );
    return first[of] - second[of];
  };
  const gapAt = (place: number): number => differenceAt(place, "height");
  const turnAt = (place: number): number => differenceAt(place, "slope");
  const turn = (q: number): [number, number] => [
    columns[q].place,
    a.samples[q].slope - b.samples[q].slope,
  ];
  const gaps: [place: number, gap: number][] = [];
  columns.forEach(({ place }, q) => {
    // Two crossings may hide between columns, on either side of an extremum of the gap.
    if (q > 0 && turn(q - 1)[1] * turn(q)[1] < 0) {
      const extremum = bracketedZero(turnAt, turn(q - 1), turn(q));
      gaps.push([extremum, gapAt(extremum)]);
    }
    gaps.push([place, a.samples[q].height - b.samples[q].height]);
  });
  const clear = gaps.filter(([, gap]) => Math.abs(gap) > a.noise + b.noise);
  const after = clear.findIndex(([, gap]) => gap * clear[0][1] < 0);
  return after < 0 ? undefined : bracketedZero(gapAt, clear[after - 1], clear[after]);
}

function coincide(a: Graph, b: Graph): boolean {
  return a.samples.every(
    ({ height }, q) => Math.abs(height - b.samples[q].height) <= a.noise + b.noise,
  );
}

/** The graphs from the lowest up, with those that coincide in one group. */
function stack(traced: readonly Graph[]): Graph[][] {
  const level = ({ samples }: Graph): number => samples.reduce((sum, at) => sum + at.height, 0);
  const groups: Graph[][] = [];
  for (const graph of traced.length > 1 ? traced.toSorted((a, b) => level(a) - level(b)) : traced) {
    const below = groups.at(-1);
    if (below && coincide(below[0], graph)) below.push(graph);
    else groups.push([graph]);
  }
  return groups;
}

/** Climbs through the strip, ending a layer wherever a graph separates inside from outside. */
function addLayers(
  { graphs, out }: PanelWork,
  strip: Strip,
  traced: readonly Graph[],
  sampled: SampledStrip,
): void {
  const { leaves, condition, simplex } = graphs;
  const lookUp = (signs: readonly number[]) => (leaf: Leaf) => signs[leaves.indexOf(leaf)];
  const partBetween = (within: readonly number[], without: readonly number[]): number =>
    typeof condition === "object" && condition.kind === "literal"
      ? condition.part
      : exits(condition, lookUp(within), lookUp(without))[0].part;
  let below = strip.signs;
  let inside = assign(condition, lookUp(below)) === true;

  for (const group of stack(traced)) {
    const above = below.map((sign, i) =>
      group.some(({ leaf }) => leaf === leaves[i]) ? -sign : sign,
    );
    if (assign(condition, lookUp(above)) !== inside) {
      addLayer(inside ? out.inside : out.outside, sampled, group[0]);
      if (simplex.length > leaves[0].frame.dim) {
        const part = inside ? partBetween(below, above) : partBetween(above, below);
        addSurface(out, sampled, group[0], inside, part);
      }
      inside = !inside;
    }
    below = above;
  }
  addLayer(inside ? out.inside : out.outside, sampled, undefined);
}
