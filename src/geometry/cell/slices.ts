// Quadrature on a tetrahedron as an integral over parallel slices, each of which is a panel.
import { gaussLegendre } from "../../mesh/quadrature.js";
import { assign } from "../condition.js";
import { divide, type Graphs, type DivisionTask } from "./divide.js";
import {
  append,
  type Division,
  emptyDivision,
  regionMeasure,
  surfaceMoments,
  surfacePointSize,
} from "./division.js";
import { flushSigns } from "./flush.js";
import { type Panel, seriesError } from "./graph.js";
import { dividePanel } from "./panel.js";
import { gaussCount, type RulePrecision } from "./precision.js";
import { addScaled, between, centroid, newVector, norm } from "../simplex.js";
import { planSlices, type SliceSpan } from "./slice-plan.js";

const mostSplits = 60;
const steepEnough = 0.2;

/** Undefined if the result cannot be trusted, so that the tetrahedron must be subdivided. */
export function divideTetrahedron(
  task: DivisionTask,
  graphs: Graphs,
  precision: RulePrecision,
): Division | undefined {
  const { frame } = task;
  const { simplex } = graphs;
  const { start, end, apex, spans, certain, steepness } = planSlices(graphs);
  const jacobian = frame.jacobian(simplex);
  const upright = frame.edgeVector(simplex, graphs.upright);
  const size = frame.diameter(simplex);

  /** Also gives the surface's area per unit of place at each slice. */
  const integrate = (span: SliceSpan, count: number, densities: number[] = []): Division => {
    const division = emptyDivision();
    const { surface } = division;
    for (const { place: u, weight } of spanRule(span, count)) {
      const from = between(start.foot, apex.foot, u);
      const to = between(end.foot, apex.foot, u);
      const panel: Panel = {
        lower: [from, to],
        upper: [between(start.top, apex.top, u), between(end.top, apex.top, u)],
        heights: [(1 - u) * start.height + u * apex.height, (1 - u) * end.height + u * apex.height],
        upright,
        along: frame.vector(from, to),
        weight: jacobian * (1 - u) * weight,
        simpleEdges: certain,
      };
      const before = surface.length;
      dividePanel(panel, graphs, precision, division);
      let area = 0;
      for (let i = before; i < surface.length; i += surfacePointSize) area += surface[i + 3];
      densities.push(area / weight);
    }
    return division;
  };

  // Errors are areas: a volume counts as the area that would sweep it across the tetrahedron.
  const moments = (division: Division): number[] => [
    ...surfaceMoments(division),
    regionMeasure(frame, division.inside) / size,
  ];
  const allowed = (precision.tolerance * size + 4 * positionNoise(graphs)) * size;
  const out = emptyDivision();
  const pending = [...spans];
  for (const span of pending) {
    if (pending.length > spans.length + 2 * mostSplits) return undefined;
    let count = Math.max(4, gaussCount(precision.order, 3));
    const densities: number[] = [];
    let coarse = integrate(span, count, densities);
    // Without a graph in any slice, the integrand is a polynomial. Steep curves keep its
    // singularities far from the span, so that its series can be trusted.
    let accepted =
      certain &&
      (coarse.surface.length === 0 ||
        (steepness > steepEnough &&
          seriesError(densities) * surfaceMoments(coarse)[3] <= allowed / 4));
    for (let attempt = 0; attempt < 2 && !accepted; attempt++) {
      const fine = integrate(span, (count += 1 + attempt));
      const [before, after] = [moments(coarse), moments(fine)];
      accepted = before.every((moment, i) => Math.abs(moment - after[i]) <= allowed / 4);
      if (!accepted) coarse = fine;
    }
    if (accepted) append(out, coarse);
    else pending.push(...halves(span));
  }
  return certain || closureError(task, graphs, out) <= 10 * allowed ? out : undefined;
}

/** How far round-off can move the zero sets. */
function positionNoise({ simplex, leaves }: Graphs): number {
  const at = centroid(simplex);
  const gradient = newVector();
  return leaves.reduce((most, leaf) => {
    leaf.evaluate(at, gradient);
    return Math.max(most, leaf.field.roundOff(at) / norm(gradient));
  }, 0);
}

function halves(span: SliceSpan): SliceSpan[] {
  const middle = (span.from + span.to) / 2;
  return [
    { ...span, to: middle, turnsAtEnd: false },
    { ...span, from: middle, turnsAtStart: false },
  ];
}

/**
 * Places and weights on a span. Where a curve turns back, the integrand behaves like a square root,
 * which a substitution with zero slope makes smooth at the price of a higher degree.
 */
function spanRule(
  { from, to, turnsAtStart, turnsAtEnd }: SliceSpan,
  count: number,
): { place: number; weight: number }[] {
  const degree = 1 + Number(turnsAtStart) + Number(turnsAtEnd);
  const { points, weights } = gaussLegendre(degree * count);
  const rule = [];
  for (let q = 0; q < points.length; q++) {
    const s = points[q];
    let place = s;
    let slope = 1;
    if (turnsAtStart && turnsAtEnd) [place, slope] = [s * s * (3 - 2 * s), 6 * s * (1 - s)];
    else if (turnsAtStart) [place, slope] = [s * s, 2 * s];
    else if (turnsAtEnd) [place, slope] = [s * (2 - s), 2 * (1 - s)];
    rule.push({ place: from + (to - from) * place, weight: (to - from) * slope * weights[q] });
  }
  return rule;
}

/**
 * The size of ∮ n dS around the inside, with the faces integrated on their own. It is zero unless
 * the slices missed something.
 */
function closureError(task: DivisionTask, graphs: Graphs, division: Division): number {
  const { simplex, condition, leaves } = graphs;
  // A face that the surface touches along a curve could be bisected for ever, and needs none of it.
  const quick = { ...task, budget: { left: 100 } };
  let flux = surfaceMoments(division);
  for (let opposite = 0; opposite < 4; opposite++) {
    const flush = flushSigns(simplex, opposite, leaves, []);
    const near = flush ? assign(condition, flush.near) : condition;
    const { inside } = divide(quick, simplex.toSpliced(opposite, 1), near);
    flux = addScaled(flux, task.frame.normal(simplex, opposite), regionMeasure(task.frame, inside));
  }
  return norm(flux);
}
