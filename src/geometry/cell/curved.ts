// Quadrature on a simplex that is divided by graphs, in each dimension.
import { assign } from "../condition.js";
import type { Graphs, DivisionTask } from "./divide.js";
import { type Division, emptyDivision } from "./division.js";
import { trianglePanel } from "./graph.js";
import { dividePanel } from "./panel.js";
import { type RulePrecision, precisionOf } from "./precision.js";
import { partitionOfUnit, signAt, signPattern } from "./roots.js";
import { between, type CellFrame } from "../simplex.js";
import { divideTetrahedron } from "./slices.js";

/** Bounds the time and memory that a level set with no smooth zero set can take. */
export function budgetFor(dim: number, cellCount: number): DivisionTask["budget"] {
  return { left: (dim === 2 ? 200_000 : 40_000) + 20 * cellCount };
}

/** The task of dividing simplices within a cell for rules of the given degree. */
export function quadratureTask(
  frame: CellFrame,
  order: number,
  budget: DivisionTask["budget"],
): DivisionTask {
  const precision = precisionOf(order);
  const task: DivisionTask = {
    frame,
    budget,
    divideCurved: (graphs) => {
      if (graphs.simplex.length === 2) return divideSegment(graphs);
      if (graphs.simplex.length === 3) return divideTriangle(frame, graphs, precision);
      return divideTetrahedron(task, graphs, precision);
    },
  };
  return task;
}

export function divideSegment({ simplex: [from, to], condition, leaves }: Graphs): Division {
  const out = emptyDivision();
  const patterns = leaves.map((leaf) => signPattern(leaf, from, to));
  if (patterns.some(({ complete }) => !complete)) out.doubts.push(between(from, to, 0.5));
  const ends = partitionOfUnit(patterns.flatMap(({ breaks }) => breaks));
  for (let k = 1; k < ends.length; k++) {
    const middle = (ends[k - 1] + ends[k]) / 2;
    const inside = assign(condition, (leaf) => signAt(patterns[leaves.indexOf(leaf)], middle));
    const segment = [between(from, to, ends[k - 1]), between(from, to, ends[k])];
    (inside ? out.inside : out.outside).simplices.push(segment);
  }
  return out;
}

function divideTriangle(frame: CellFrame, graphs: Graphs, precision: RulePrecision): Division {
  const out = emptyDivision();
  dividePanel(trianglePanel(frame, graphs.simplex, graphs.upright), graphs, precision, out);
  return out;
}
