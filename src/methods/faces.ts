// The smooth faces of a boundary. A flux jumps at a corner, so each face has a multiplier of its own.
import { cellsOf } from "../fem/coverage.js";
import { type Field, zeroField } from "../fem/field.js";
import { integrateByCell } from "../fem/integrate.js";
import { lagrange } from "../fem/space.js";
import type { Cut } from "../geometry/cut.js";
import type { LevelSet } from "../geometry/level-sets/level-set.js";
import type { Measure } from "../geometry/measure.js";
import { CellFrame, fromReference, newVector, norm } from "../geometry/simplex.js";
import { facetNormal, localFacet } from "../mesh/cell-map.js";
import { facetVertices } from "../mesh/mesh.js";
import {
  boundaryFacets,
  type CellSet,
  cellSetOf,
  type FacetSet,
  facetSetOf,
  growCells,
} from "../mesh/sets.js";
import { dot } from "../mesh/vectors.js";

export interface Face {
  on(cut: Cut): Measure;
  /** The unit normal, or its opposite, continued to some of the cells that carry the face. */
  normalOn(cut: Cut, cells: CellSet, order: number): Field;
  /** Whether the face has no rim, as a whole circle or sphere has none. */
  isClosed(cut: Cut): boolean;
  /** Given if the face moves: all the cells that it will ever be in or next to. */
  readonly sweptCells?: CellSet;
}

function levelSetNormal(levelSet: LevelSet, cells: CellSet, order: number): Field {
  const { mesh } = cells;
  const { dim } = mesh;
  const normal = zeroField(lagrange(cells, { order, components: dim, continuous: false }));
  const { element, cellNodes } = normal.space;
  const gradient = newVector();
  for (const cell of cells.indices) {
    const onCell = levelSet.onCell(new CellFrame(mesh, cell));
    for (let i = 0; i < element.size; i++) {
      onCell.evaluate(fromReference(dim, element.nodes, i * dim), gradient);
      const length = norm(gradient);
      // A node may be a singular point of the level set, such as the centre of a small disc.
      if (!(length > 0 && length < Infinity)) continue;
      for (let axis = 0; axis < dim; axis++)
        normal.values[cellNodes[cell * element.size + i] * dim + axis] = gradient[axis] / length;
    }
  }
  return normal;
}

const meet = (a: CellSet, b: CellSet): boolean => a.indices.some((cell) => b.mask[cell]);

function cellsBehind({ mesh, indices }: FacetSet): CellSet {
  const cells = indices.map((facet) => mesh.facetCells[2 * facet]);
  return cellSetOf(mesh, cells);
}

/** The faces of a cut whose part names are wanted. Later cuts must be of a shape built the same way. */
export function cutFaces(
  first: Cut,
  isWanted: (names: readonly string[]) => boolean = () => true,
  sweptCells?: CellSet,
): Face[] {
  const rim = cellsBehind(boundaryFacets(first.mesh));
  const face = (index: number): Face => ({
    sweptCells,
    on: (cut) => cut.faces[index].measure(),
    normalOn: (cut, cells, order) => levelSetNormal(cut.faces[index].levelSet, cells, order),
    isClosed(cut) {
      const own = cellsOf(cut.faces[index].measure());
      const others = cut.faces.filter((_, other) => other !== index);
      return ![rim, ...others.map(({ measure }) => cellsOf(measure()))].some((set) =>
        meet(own, set),
      );
    },
  });
  return first.faces.flatMap(({ names }, index) => (isWanted(names) ? [face(index)] : []));
}

/** Facets that turn by less than 25° are taken for one curved side that the mesh approximates. */
const smoothCosine = Math.cos((25 * Math.PI) / 180);

function smoothParts({ mesh, indices }: FacetSet): FacetSet[] {
  const normals = new Map<number, Float64Array>();
  const around = new Map<number, number[]>();
  for (const facet of indices) {
    const [cell, normal] = [mesh.facetCells[2 * facet], new Float64Array(mesh.dim)];
    facetNormal(mesh, cell, localFacet(mesh, cell, facet), normal);
    normals.set(facet, normal);
    for (const vertex of facetVertices(mesh, facet))
      around.set(vertex, [...(around.get(vertex) ?? []), facet]);
  }
  const parts: FacetSet[] = [];
  // A facet leaves `normals` when it joins a part.
  for (const seed of normals) {
    const part = [seed];
    normals.delete(seed[0]);
    for (const [facet, normal] of part) {
      for (const next of facetVertices(mesh, facet).flatMap((vertex) => around.get(vertex) ?? [])) {
        const other = normals.get(next);
        if (!other || dot(normal, other) < smoothCosine) continue;
        normals.delete(next);
        part.push([next, other]);
      }
    }
    parts.push(facetSetOf(mesh, new Map(part).keys()));
  }
  return parts;
}

function meanNormal(measure: Measure, cells: CellSet): Field {
  const { dim } = measure.mesh;
  const normal = zeroField(lagrange(cells, { order: 0, components: dim }));
  const sums = ["n.x", "n.y", "n.z"].slice(0, dim).map((text) => integrateByCell(measure, text));
  cells.indices.forEach((cell, i) => {
    const sum = sums.map((byCell) => byCell[cell]);
    sum.forEach((entry, axis) => (normal.values[i * dim + axis] = entry / Math.hypot(...sum)));
  });
  return normal;
}

/**
 * The faces of some facets of the mesh's boundary. `measureOf` gives the share of them that counts.
 * That share may change with time in the `changing` cells.
 */
export function meshFaces(
  facets: FacetSet,
  measureOf: (cut: Cut, facets: FacetSet) => Measure,
  changing?: CellSet,
): Face[] {
  return smoothParts(facets).map((part) => {
    const cells = cellsBehind(part);
    return {
      sweptCells: changing && meet(cells, changing) ? growCells(cells, 1) : undefined,
      on: (cut) => measureOf(cut, part),
      normalOn: (cut, on) => meanNormal(measureOf(cut, part), on),
      isClosed: () => false,
    };
  });
}
