import type { Term } from "../../fem/integrand.js";
import type { Timer } from "../../fem/solve.js";
import type { Space } from "../../fem/space.js";
import { boundaryFacetMeasure, type Measure } from "../../geometry/measure.js";
import type { Mesh } from "../../mesh/mesh.js";
import { boundaryFacets } from "../../mesh/sets.js";
import { nitsche } from "../nitsche.js";

/** Where the level sets of shapes live. */
export interface ShapeSpace {
  readonly space: Space;
  /** The longest side of the box round the mesh: the unit of length for metrics and step limits. */
  readonly size: number;
  readonly timer: Timer;
}

/** Nitsche's σ in the metric's penalties σk²/h. */
export const metricPenalty = 10;

/** The H¹ product, with the mass term in units of `size` so that the unit of length does not matter. */
export function sobolevProduct(measure: Measure, u: string, v: string, size: number): Term {
  return { measure, text: `dot(grad(${u}), grad(${v})) + ${u}*${v}/size^2`, bindings: { size } };
}

/** Holds a displacement of some order at zero on the mesh's boundary. */
export function fixedBoundary(mesh: Mesh, u: string, v: string, order: number): Term {
  return nitsche(boundaryFacetMeasure(boundaryFacets(mesh)), {
    mismatch: u,
    test: v,
    flux: `dn(${u})`,
    testFlux: `dn(${v})`,
    penalty: `${metricPenalty * order ** 2}/h`,
  });
}
