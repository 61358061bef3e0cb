import { type Measure, shareOf } from "../geometry/measure.js";
import { normalDerivatives } from "../geometry/normals.js";
import { localFacet } from "../mesh/cell-map.js";
import { congruenceClasses } from "../mesh/congruence.js";
import type { Mesh } from "../mesh/mesh.js";
import { MappedPoints } from "./points.js";
import { type BasisTable, type Tabulation, Tabulator } from "./tabulate.js";

/** `shared` says that congruent entities get this very tabulation, and that it stays valid. */
export type Visitor = (
  tabulation: Tabulation,
  cells: Int32Array,
  origin: Float64Array,
  shared: boolean,
) => void;

/** Bounds the memory of shared tabulations, per kernel and mesh. */
const maxSharedNumbers = 4e6;

/** Walks over measures with the basis tables of one kernel. */
export class Traversal {
  private readonly tabulator: Tabulator;
  private readonly numbersPerPoint: number;
  private readonly points = new WeakMap<Mesh, MappedPoints>();
  private readonly kept = new WeakMap<Mesh["vertices"], Map<number, Tabulation>>();

  private readonly normalOrder: number;

  constructor(
    { tables, normalOrder }: { tables: readonly BasisTable[]; normalOrder: number },
    private readonly degree: number,
  ) {
    this.normalOrder = normalOrder;
    this.tabulator = new Tabulator(tables);
    this.numbersPerPoint = tables.reduce((sum, { element }) => sum + element.size, 50);
  }

  /** Visits every entity. All the measures given to one traversal must be of one kind, and all or none have partners. */
  run(measure: Measure, visit: Visitor): void {
    if (!measure.taper) return this.runUnweighted(measure, visit);
    this.runUnweighted(measure, (tabulation, cells, origin, shared, share) => {
      if (share === 1) return visit(tabulation, cells, origin, shared);
      const weights = tabulation.weights.map((weight) => share * weight);
      visit({ ...tabulation, weights }, cells, origin, false);
    });
  }

  /** Leaves a taper to the visitor, which gets each entity's share, so that tabulations stay shared. */
  runUnweighted(
    measure: Measure,
    given: (...entity: [...Parameters<Visitor>, share: number]) => void,
  ): void {
    const { normalOrder } = this;
    const visit: typeof given =
      normalOrder === 0
        ? given
        : (tabulation, cells, origin, _, share) => {
            const own = normalDerivatives(measure, cells[0], tabulation, normalOrder);
            given({ ...tabulation, normalDerivatives: own }, cells, origin, false, share);
          };
    const { mesh, kind, whole, pieces, taper } = measure;
    const { dim } = mesh;
    if (whole.length + pieces.entities.length === 0) return;
    const points = this.points.get(mesh) ?? new MappedPoints(mesh, kind, !!pieces.partners);
    this.points.set(mesh, points);
    const { cells } = points;
    const origin = new Float64Array(dim);
    const locate = (entity: number, isCell: boolean): void => {
      points.locate(entity, isCell);
      const vertex = mesh.cells[cells[0] * (dim + 1)];
      for (let axis = 0; axis < dim; axis++) origin[axis] = mesh.vertices[vertex * dim + axis];
    };

    const kept = this.kept.get(mesh.vertices) ?? new Map<number, Tabulation>();
    this.kept.set(mesh.vertices, kept);
    const classOf = whole.length > 0 ? entityClasses(mesh, kind === "volume") : undefined;
    for (let i = 0; i < whole.length; i++) {
      locate(whole[i], kind === "volume");
      const share = taper ? shareOf(measure, whole[i]) : 1;
      const key = classOf && !points.curved ? classOf(whole[i], cells) : -1;
      let tabulation = kept.get(key);
      if (!tabulation) {
        points.fillWhole(whole[i], this.degree);
        if (key < 0 || kept.size * points.count * this.numbersPerPoint > maxSharedNumbers) {
          visit(this.tabulator.tabulate(points), cells, origin, false, share);
          continue;
        }
        tabulation = this.tabulator.tabulateToKeep(points);
        kept.set(key, tabulation);
      }
      visit(tabulation, cells, origin, true, share);
    }

    for (let piece = 0; piece < pieces.entities.length; piece++) {
      locate(pieces.entities[piece], kind !== "facet");
      points.fillPiece(pieces, piece);
      visit(this.tabulator.tabulate(points), cells, origin, false, 1);
    }
  }
}

/** Numbers entities so that translates get the same number, unless the mesh has few of those. */
function entityClasses(
  mesh: Mesh,
  ofCells: boolean,
): ((entity: number, cells: Int32Array) => number) | undefined {
  const { count, classOf } = congruenceClasses(mesh);
  if (count > mesh.cellCount / 2) return undefined;
  if (ofCells) return classOf;
  const sideClass = (facet: number, cell: number): number =>
    cell < 0 ? 0 : 4 * classOf(cell) + localFacet(mesh, cell, facet);
  return (facet, cells) => sideClass(facet, cells[0]) + 4 * count * sideClass(facet, cells[1]);
}
