import type { Measure, Pieces } from "../geometry/measure.js";
import {
  cellJacobian,
  cellSize,
  facetNormal,
  invert,
  localFacet,
  toPhysical,
  toReference,
} from "../mesh/cell-map.js";
import { deformAt, undeform } from "../mesh/deformation.js";
import type { Mesh } from "../mesh/mesh.js";
import { facetRule, type Rule, simplexRule } from "../mesh/quadrature.js";
import { hasTwoSides } from "./symbols.js";

/**
 * The quadrature points of one entity of a measure, mapped into its one or two cells. An instance
 * is filled again for each entity.
 */
export class MappedPoints {
  count = 0;
  /** The entity's cells; the second is −1 unless it is a facet, a patch, or a piece with a partner. */
  readonly cells = new Int32Array(2);
  h = 0;
  readonly sizes = [-0, -0];
  curved = false;
  weights = new Float64Array(0);
  /** Positions relative to the first cell's first vertex, so that congruent cells share them. */
  offsets = new Float64Array(0);
  normals = new Float64Array(0);
  /** For each cell: the reference coordinates of the points, and ∂ξ/∂x (at each point if curved). */
  references = [new Float64Array(0), new Float64Array(0)];
  inverses = [new Float64Array(0), new Float64Array(0)];

  /** On a seam: from the first cell to the second. */
  private shift: readonly number[] | undefined;
  private readonly dim: number;
  private readonly sides: number;
  private readonly straight = [new Float64Array(9), new Float64Array(9)];
  private readonly straightInverse = [new Float64Array(9), new Float64Array(9)];
  private readonly determinants = new Float64Array(2);
  private readonly xi = new Float64Array(3);
  private readonly x = new Float64Array(3);
  private readonly normal = new Float64Array(3);
  private readonly jacobian = new Float64Array(9);
  private readonly inverse = new Float64Array(9);

  constructor(
    private readonly mesh: Mesh,
    private readonly kind: Measure["kind"],
    hasPartners = false,
  ) {
    this.dim = mesh.dim;
    this.sides = hasTwoSides(kind) || hasPartners ? 2 : 1;
  }

  /** Finds the cells of an entity that is a cell, or else a facet. */
  locate(entity: number, isCell: boolean): void {
    const { cells, mesh } = this;
    cells[0] = isCell ? entity : mesh.facetCells[2 * entity];
    cells[1] = isCell ? -1 : mesh.facetCells[2 * entity + 1];
    this.shift = isCell ? undefined : mesh.seams?.shifts.get(entity);
    const curves = mesh.deformation?.displacements;
    this.curved = curves !== undefined && (curves.has(cells[0]) || curves.has(cells[1]));
  }

  /** Places a rule of the given degree on the whole of the entity last located. */
  fillWhole(entity: number, degree: number): void {
    const { mesh, dim, kind, cells } = this;
    // The map of a curved cell raises the degree of every integrand.
    const needed = degree + (this.curved ? 2 : 0);
    this.prepareCells();
    const facet = kind === "volume" ? -1 : localFacet(mesh, cells[0], entity);
    const area = facet < 0 ? 0 : facetNormal(mesh, cells[0], facet, this.normal);
    if (kind === "surface" || kind === "facet") {
      const rule = facetRule(dim, facet, needed);
      this.reserve(rule.weights.length);
      this.placeRule(rule, area, 0, 0);
    } else {
      const rule = simplexRule(dim, needed);
      this.reserve(rule.weights.length * this.sides);
      for (let side = 0; side < this.sides; side++) {
        this.placeRule(rule, Math.abs(this.determinants[side]), side, side * rule.weights.length);
      }
    }
  }

  /** Takes the rule of a piece of the entity last located. */
  fillPiece({ offsets, points, weights, normals, partners }: Pieces, piece: number): void {
    const { dim } = this;
    if (partners) this.cells[1] = partners[piece];
    this.prepareCells();
    this.reserve(offsets[piece + 1] - offsets[piece]);
    for (let q = 0, from = offsets[piece]; q < this.count; q++, from++) {
      for (let axis = 0; axis < dim; axis++) {
        this.references[0][q * dim + axis] = points[from * dim + axis];
        if (normals.length > 0) this.normals[q * dim + axis] = normals[from * dim + axis];
      }
      this.weights[q] = weights[from];
      this.mapPoint(q, 0);
    }
  }

  private prepareCells(): void {
    this.h = 0;
    for (let side = 0; side < this.sides; side++) {
      cellJacobian(this.mesh, this.cells[side], this.straight[side]);
      this.determinants[side] = invert(this.dim, this.straight[side], this.straightInverse[side]);
      this.sizes[1] = this.sizes[side] = cellSize(this.mesh, this.cells[side]);
      this.h = Math.max(this.h, this.sizes[side]);
    }
  }

  private reserve(count: number): void {
    this.count = count;
    if (count > this.weights.length) this.allocate(count);
    for (let side = 0; side < this.sides && count > 0; side++)
      this.storeInverse(0, side, this.straightInverse[side]);
  }

  private allocate(count: number): void {
    const array = (perPoint: number): Float64Array<ArrayBuffer> =>
      new Float64Array(2 * count * perPoint);
    const { dim } = this;
    [this.weights, this.offsets, this.normals] = [array(1), array(dim), array(dim)];
    this.references = [array(dim), array(dim)];
    this.inverses = [array(dim * dim), array(dim * dim)];
  }

  private placeRule({ points, weights }: Rule, scale: number, side: number, first: number): void {
    const { dim } = this;
    for (let i = 0, q = first; i < weights.length; i++, q++) {
      for (let axis = 0; axis < dim; axis++) {
        this.references[side][q * dim + axis] = points[i * dim + axis];
        this.normals[q * dim + axis] = this.normal[axis];
      }
      this.weights[q] = weights[i] * scale;
      this.mapPoint(q, side);
    }
  }

  /** Completes a point that is given in the reference coordinates of one side. */
  private mapPoint(q: number, side: number): void {
    const { mesh, dim, cells, xi, x, shift } = this;
    if (!this.curved && this.sides === 1) return this.mapStraightPoint(q);
    for (let axis = 0; axis < dim; axis++) xi[axis] = this.references[side][q * dim + axis];
    if (this.curved) this.curvePoint(q, side);
    else toPhysical(mesh, cells[side], xi, x);
    for (let axis = 0; shift && side === 1 && axis < dim; axis++) x[axis] -= shift[axis];
    const origin = mesh.cells[cells[0] * (dim + 1)] * dim;
    for (let axis = 0; axis < dim; axis++) {
      this.offsets[q * dim + axis] = x[axis] - mesh.vertices[origin + axis];
    }
    if (this.sides === 1) return;

    const other = 1 - side;
    for (let axis = 0; shift && other === 1 && axis < dim; axis++) x[axis] += shift[axis];
    if (this.curved) {
      undeform(mesh, cells[other], x, xi);
      deformAt(mesh, cells[other], xi, x, this.jacobian);
      invert(dim, this.jacobian, this.inverse);
      this.storeInverse(q, other, this.inverse);
    } else {
      toReference(mesh, cells[other], x, xi);
    }
    for (let axis = 0; axis < dim; axis++) this.references[other][q * dim + axis] = xi[axis];
  }

  private mapStraightPoint(q: number): void {
    const { dim, offsets } = this;
    const xi = this.references[0];
    const jacobian = this.straight[0];
    for (let axis = 0; axis < dim; axis++) {
      let offset = 0;
      for (let j = 0; j < dim; j++) offset += jacobian[axis * dim + j] * xi[q * dim + j];
      offsets[q * dim + axis] = offset;
    }
  }

  /** Carries weight and normal from the straight cell to the curved one, by Nanson's formula. */
  private curvePoint(q: number, side: number): void {
    const { dim, inverse, normals } = this;
    deformAt(this.mesh, this.cells[side], this.xi, this.x, this.jacobian);
    this.weights[q] *= Math.abs(invert(dim, this.jacobian, inverse) / this.determinants[side]);
    this.storeInverse(q, side, inverse);
    if (this.kind === "volume" || this.kind === "patch") return;

    const mapped = [0, 0, 0];
    for (let j = 0; j < dim; j++) {
      let reference = 0;
      for (let i = 0; i < dim; i++)
        reference += this.straight[side][i * dim + j] * normals[q * dim + i];
      for (let i = 0; i < dim; i++) mapped[i] += inverse[j * dim + i] * reference;
    }
    const stretch = Math.hypot(...mapped);
    this.weights[q] *= stretch;
    for (let axis = 0; axis < dim; axis++) normals[q * dim + axis] = mapped[axis] / stretch;
  }

  private storeInverse(q: number, side: number, inverse: Float64Array): void {
    const size = this.dim * this.dim;
    const target = this.inverses[side];
    for (let i = 0; i < size; i++) target[q * size + i] = inverse[i];
  }
}
