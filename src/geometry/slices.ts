// Quadrature on a tetrahedron as an integral over parallel slices, each of which is a panel.
import { gaussLegendre } from "../mesh/quadrature.js";
import { assign } from "./condition.js";
import { divide, flushSigns, type Graphs, type Task } from "./divide.js";
import {
  append,
  type Division,
  emptyDivision,
  regionMeasure,
  surfaceMoments,
} from "./division.js";
import { dividePanel } from "./panel.js";
import { gaussCount, type Precision } from "./precision.js";
import { addScaled, between, centroid, edges, newVector, norm } from "./simplex.js";
import { planSlices, type Span } from "./slice-plan.js";

const mostSplits = 60;

/** Undefined if the result cannot be trusted, so that the tetrahedron must be subdivided. */
export function divideTetrahedron(
  task: Task,
  graphs: Graphs,
  precision: Precision,
): Division | undefined {
  const { frame } = task;
  const { simplex } = graphs;
  const { start, end, apex, spans, certain } = planSlices(graphs);
  const jacobian = frame.jacobian(simplex);
  const upright = frame.vector(simplex[edges[graphs.upright][0]], simplex[edges[graphs.upright][1]]);
  const size = frame.diameter(simplex);

  const integrate = (span: Span, count: number): Division => {
    const division = emptyDivision();
    for (const [u, weight] of spanRule(span, count)) {
      const lower = [between(start.foot, apex.foot, u), between(end.foot, apex.foot, u)] as const;
      const [first, last] = [start, end].map(({ height }) => (1 - u) * height + u * apex.height);
      const panel = {
        lower,
        upper: [between(start.top, apex.top, u), between(end.top, apex.top, u)] as const,
        heights: [first, last] as const,
        upright,
        along: frame.vector(...lower),
        weight: jacobian * (1 - u) * weight,
      };
      dividePanel(panel, graphs, precision, division);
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
    let count = Math.max(3, gaussCount(precision.order, 3));
    let coarse = integrate(span, count);
    // Without a graph in any slice, the integrand is a polynomial.
    let accepted = certain && coarse.surface.length === 0;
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

function halves(span: Span): Span[] {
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
function spanRule({ from, to, turnsAtStart, turnsAtEnd }: Span, count: number): number[][] {
  const degree = 1 + Number(turnsAtStart) + Number(turnsAtEnd);
  const { points, weights } = gaussLegendre(degree * count);
  return Array.from(points, (s, q) => {
    let [place, slope] = [s, 1];
    if (turnsAtStart && turnsAtEnd) [place, slope] = [s * s * (3 - 2 * s), 6 * s * (1 - s)];
    else if (turnsAtStart) [place, slope] = [s * s, 2 * s];
    else if (turnsAtEnd) [place, slope] = [s * (2 - s), 2 * (1 - s)];
    return [from + (to - from) * place, (to - from) * slope * weights[q]];
  });
}

/**
 * The size of ∮ n dS around the inside, with the faces integrated on their own. It is zero unless
 * the slices missed something.
 */
function closureError(task: Task, graphs: Graphs, division: Division): number {
  const { simplex, condition, leaves } = graphs;
  let flux = surfaceMoments(division);
  for (let opposite = 0; opposite < 4; opposite++) {
    const signs = flushSigns(simplex, opposite, leaves, []);
    const near = assign(condition, (leaf) => signs?.get(leaf));
    const { inside } = divide(task, simplex.toSpliced(opposite, 1), near);
    flux = addScaled(flux, task.frame.normal(simplex, opposite), regionMeasure(task.frame, inside));
  }
  return norm(flux);
}
