// The names by which terms and weights know the cut: `distance` and `cutFraction`.
import { fieldsOf } from "../fem/compiled.js";
import { type Field, zeroField } from "../fem/field.js";
import { integrateByCell } from "../fem/integrate.js";
import { lagrange, nodePoints } from "../fem/space.js";
import { add, apply, multiply } from "../formula/algebra.js";
import { constant, type Expr, jet } from "../formula/expression.js";
import type { Cut } from "../geometry/cut.js";
import { cellMeasure } from "../geometry/measure.js";
import { probeOf } from "../geometry/probe.js";
import { longestSide, meshBounds } from "../mesh/bounds.js";
import { allCells } from "../mesh/sets.js";
import { cachedPerMesh } from "../mesh/mesh.js";

const spacesOn = cachedPerMesh((mesh) =>
  [0, 1].map((order) => lagrange(allCells(mesh), { order })),
);

/** The share of each cell that lies inside. */
export function cutFractions({ inside, interiorCells, cutCells }: Cut): Float64Array {
  const [own, whole] = [{ ...inside, whole: new Int32Array(0) }, cellMeasure(cutCells)].map(
    (measure) => integrateByCell(measure, "1"),
  );
  return own.map(
    (size, cell) => interiorCells.mask[cell] || (cutCells.mask[cell] && size / whole[cell]),
  );
}

/** φ/|∇φ| at some points, negative inside. It is at most the mesh's size, also where φ has no slope. */
export function cutDistances({ shape, mesh }: Cut, points: Float64Array): Float64Array {
  const [{ dim }, probe, most] = [mesh, probeOf(shape, mesh), longestSide(meshBounds(mesh))];
  return new Float64Array(points.length / dim).map((_, i) =>
    Math.max(-most, Math.min(most, probe.evaluate(points.subarray(i * dim, (i + 1) * dim)))),
  );
}

const makers: Record<string, (cut: Cut) => Field> = {
  distance(cut) {
    const space = spacesOn({ ...cut.mesh, deformation: undefined })[1];
    return { space, values: cutDistances(cut, nodePoints(space)) };
  },
  cutFraction(cut) {
    const field = zeroField(spacesOn({ ...cut.mesh, deformation: undefined })[0]);
    cutFractions(cut).forEach((share, cell) => (field.values[field.space.cellNodes[cell]] = share));
    return field;
  },
};

/** One region's names. Their fields are made only if a formula has used them. */
export class CutNames {
  private readonly used = new Set<string>();
  private last?: { cut: Cut; fields: Record<string, Field> };

  constructor(private readonly region: number) {}

  private fieldName(name: string): string {
    return `${name} in region ${this.region}`;
  }

  /** Between two cells, the fraction is the smaller one. */
  symbols(hasTwoSides: boolean): [string, Expr][] {
    const on = (name: string, side?: 0 | 1): Expr =>
      jet({ field: this.fieldName(name), component: 0, derivative: "", side });
    if (!hasTwoSides) return Object.keys(makers).map((name) => [name, on(name)]);
    return [
      ["distance", multiply(constant(0.5), add(on("distance", 0), on("distance", 1)))],
      ["cutFraction", apply("min", on("cutFraction", 0), on("cutFraction", 1))],
    ];
  }

  /** To be told of each formula that was read with the symbols. */
  note(expr: Expr): Expr {
    for (const name of Object.keys(makers))
      if (fieldsOf(expr).includes(this.fieldName(name))) this.used.add(name);
    return expr;
  }

  bindings(cut: Cut): Record<string, Field> {
    if (this.last?.cut !== cut || Object.keys(this.last.fields).length < this.used.size) {
      const fields = [...this.used].map((name) => [this.fieldName(name), makers[name](cut)]);
      this.last = { cut, fields: Object.fromEntries(fields) };
    }
    return this.last.fields;
  }
}
