import type { Measure } from "../geometry/measure.js";
import { type CellSet, cellSet } from "../mesh/sets.js";
import type { Space } from "./space.js";
import { hasTwoSides } from "./symbols.js";

const reached = new WeakMap<Measure, CellSet>();

/** The cells in which a measure evaluates fields. */
export function cellsOf(measure: Measure): CellSet {
  const known = reached.get(measure);
  if (known) return known;
  const { mesh, kind, whole, pieces } = measure;
  const mask = new Uint8Array(mesh.cellCount);
  const mark = (entities: Int32Array, areCells: boolean): void => {
    for (let i = 0; i < entities.length; i++) {
      mask[areCells ? entities[i] : mesh.facetCells[2 * entities[i]]] = 1;
      if (hasTwoSides(kind)) mask[mesh.facetCells[2 * entities[i] + 1]] = 1;
    }
  };
  mark(whole, kind === "volume");
  mark(pieces.entities, kind !== "facet");
  const cells = cellSet(mesh, mask);
  reached.set(measure, cells);
  return cells;
}

/** Refuses a field that a measure would read outside its space. */
export function checkCoverage(name: string, space: Space, measure: Measure): void {
  if (space.mesh.cells !== measure.mesh.cells) {
    throw new RangeError(
      `${name} and the measure that it is integrated over lie on different meshes.`,
    );
  }
  if (!liesWithin(measure, space.cells)) {
    throw new RangeError(`${name} is integrated over cells on which its space is not defined.`);
  }
}

function liesWithin(measure: Measure, { mask }: CellSet): boolean {
  const lists =
    measure.kind === "volume"
      ? [measure.whole, measure.pieces.entities]
      : [cellsOf(measure).indices];
  return lists.every((cells) => {
    for (let i = 0; i < cells.length; i++) if (!mask[cells[i]]) return false;
    return true;
  });
}
