// Fields that are given in one region, and that the ghost penalty continues beyond it.
import { type Field, zeroField } from "../fem/field.js";
import { weakForm } from "../fem/form.js";
import type { Bindings } from "../fem/integrand.js";
import { FormSolver } from "../fem/solve.js";
import type { Space } from "../fem/space.js";
import { cellMeasure, type Measure } from "../geometry/measure.js";
import { SolveError } from "../linalg/errors.js";
import type { Mesh } from "../mesh/mesh.js";
import {
  type CellSet,
  cellSetOf,
  difference,
  facetsBetween,
  growCells,
  intersection,
} from "../mesh/sets.js";
import { type Extension, onMesh } from "./extension.js";
import { ghostPenalty } from "./ghost-penalty.js";
import { strayCells } from "./topology.js";

/** Enough to settle the cells with little or nothing in the region, and too little to blur the rest. */
const ghostWeight = "1e-3";

/** The L² projection of `bindings.given`, which is read only in the region. */
export function project(
  space: Space,
  region: Measure,
  { cells, facets }: Extension,
  bindings: Bindings,
): Field {
  const names = { unknown: "u", test: "v" };
  const form = weakForm({ u: space }, { v: space })
    .add(region, "dot(u - given, v)", bindings)
    .addAll([
      ghostPenalty(facets, { ...names, form: "direct", space, weight: ghostWeight, norm: "L2" }),
    ]);
  const field = zeroField(space);
  const solver = new FormSolver(form);
  try {
    solver.solve(form, field.values, { activeCells: () => cells });
    return field;
  } finally {
    solver.dispose();
  }
}

function cellsWithGaps({ space, values }: Field, cells: CellSet): CellSet {
  const { element, components, cellNodes } = space;
  const hasGap = (cell: number): boolean => {
    for (let i = cell * element.size; i < (cell + 1) * element.size; i++) {
      if (Number.isNaN(values[cellNodes[i] * components])) return true;
    }
    return false;
  };
  return cellSetOf(space.mesh, cells.indices.filter(hasGap));
}

/**
 * Replaces, in place, a field's NaNs on the needed cells by a continuation of its other values.
 * `mesh` has the deformation that the field belongs to.
 */
export function fillGaps(field: Field, needed: CellSet, mesh: Mesh): void {
  const { space, values } = field;
  if (!values.includes(NaN)) return;
  const missing = cellsWithGaps(field, needed);
  if (missing.indices.length === 0) return;
  const known = difference(space.cells, cellsWithGaps(field, space.cells));
  let [reached, cells] = [known, known];
  while (difference(missing, cells).indices.length > 0) {
    const grown = intersection(growCells(reached, 1), space.cells);
    if (grown.indices.length === reached.indices.length) {
      throw new SolveError(
        "A part of the domain has appeared apart from the rest, where there is no earlier solution. Let it exist from the start.",
      );
    }
    reached = grown;
    cells = difference(reached, strayCells(reached, known));
  }
  const facets = facetsBetween(difference(cells, known), cells);
  const continued = project(
    space,
    cellMeasure({ ...known, mesh }),
    onMesh({ cells, facets }, mesh),
    { given: field },
  );
  const { element, components, cellNodes } = space;
  for (const cell of missing.indices) {
    for (const node of cellNodes.subarray(cell * element.size, (cell + 1) * element.size)) {
      for (let i = node * components; i < (node + 1) * components; i++) {
        if (Number.isNaN(values[i])) values[i] = continued.values[i];
      }
    }
  }
}
