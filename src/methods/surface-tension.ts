// The force of an interface with tension σ. The traction jumps by σκn − ∇ₛσ, outside minus inside,
// where κ = div n is 1/R on a circle and 2/R on a sphere.
import { type Field, zeroField } from "../fem/field.js";
import { weakForm } from "../fem/form.js";
import type { Bindings, Term } from "../fem/integrand.js";
import { solve } from "../fem/solve.js";
import { forEachNode, lagrange } from "../fem/space.js";
import type { Expr } from "../formula/expression.js";
import type { Cut } from "../geometry/cut.js";
import { cellMeasure, totalWeight } from "../geometry/measure.js";
import { boundaryNormalsAt } from "../mesh/adjacency.js";
import { outerFacets } from "../mesh/axis.js";
import { facetVertices } from "../mesh/mesh.js";
import { difference, type FacetSet } from "../mesh/sets.js";

export const tensionForms = ["laplace-beltrami", "curvature"] as const;

export interface SurfaceTension {
  readonly form: (typeof tensionForms)[number];
  readonly coefficient: Expr;
  readonly levelSet: Expr | Field;
  /** The mean of the two sides' test functions that the jump of the traction acts on. */
  readonly test: string;
  /** A mean whose weights do not jump along the interface; the same text if those of `test` do not. */
  readonly continuousTest: string;
  /** The walls along which the interface may slide. */
  readonly slipFacets: FacetSet;
}

/** A discrete level set's gradient jumps, and bends there unseen: it is made continuous first. */
function gradientOf(levelSet: Expr | Field, { cutCells, mesh }: Cut): Bindings {
  if (!("space" in levelSet)) return { levelSet, slope: "grad(levelSet)" };
  const space = lagrange(cutCells, { order: levelSet.space.element.degree, components: mesh.dim });
  const form = weakForm({ slope: space }, { w: space });
  return solve(form.add(cellMeasure(cutCells), "dot(slope - grad(levelSet), w)", { levelSet }));
}

const traction = "tension*div(slope/norm(slope))*n - grad(tension) + dn(tension)*n";

/** The jump of the traction that the tension causes. */
export function tensionJump(
  cut: Cut,
  { coefficient, levelSet }: Pick<SurfaceTension, "coefficient" | "levelSet">,
): Term {
  const bindings = { ...gradientOf(levelSet, cut), tension: coefficient };
  return { measure: cut.boundary, text: traction, bindings };
}

/** That jump, times a test function. */
export function curvatureLoad(
  cut: Cut,
  tension: Pick<SurfaceTension, "coefficient" | "levelSet">,
  test: string,
  bindings: Bindings,
): Term {
  const { measure, text, bindings: own } = tensionJump(cut, tension);
  return { measure, text: `dot(${text}, ${test})`, bindings: { ...bindings, ...own } };
}

/**
 * The rows of a piecewise linear matrix that is zero at interior vertices. On the mesh's boundary
 * it is the identity, but on slip walls it keeps only the components across them.
 */
function wallProjector({ cutCells, mesh }: Cut, slipFacets: FacetSet): Field[] {
  const { dim } = mesh;
  const { indices } = difference(outerFacets(mesh), slipFacets);
  const held = new Set([...indices].flatMap((facet) => facetVertices(mesh, facet)));
  const space = lagrange(cutCells, { order: 1, components: dim });
  const rows = Array.from({ length: dim }, () => zeroField(space));
  forEachNode(space, (node, cell, local) => {
    const vertex = mesh.cells[cell * (dim + 1) + local];
    const normals = boundaryNormalsAt(mesh, [vertex]);
    rows.forEach(({ values }, i) => {
      for (let j = 0; j < dim; j++) {
        values[node * dim + j] = held.has(vertex)
          ? Number(i === j)
          : normals.reduce((sum, normal) => sum + normal[i] * normal[j], 0);
      }
    });
  });
  return rows;
}

function meetsBoundary(cut: Cut): boolean {
  const facets = outerFacets(cut.mesh);
  return (["inside", "outside"] as const).every(
    (side) => totalWeight(cut.onBoundaryFacets(facets, side)) > 0,
  );
}

/**
 * The weak form ∫σ divₛv needs no curvature (Dziuk, "An algorithm for evolutionary surfaces"). It
 * comes from integrating by parts, so it holds for the part of the test function that is continuous
 * and vanishes where the interface ends; the curvature acts on the rest. Along a slip wall the end
 * is left free, which pulls the interface towards a right angle.
 */
export function surfaceTension(cut: Cut, tension: SurfaceTension, bindings: Bindings): Term[] {
  const { form, coefficient, test, continuousTest, slipFacets } = tension;
  if (cut.cutCells.indices.length === 0) return [];
  if (form === "curvature") return [curvatureLoad(cut, tension, test, bindings)];

  const rows = meetsBoundary(cut) ? wallProjector(cut, slipFacets) : [];
  const named = { ...bindings, ...Object.fromEntries(rows.map((row, i) => [`wall${i}`, row])) };
  const atWalls = rows.map((_, i) => `dot(wall${i}, ${continuousTest})`);
  const part = rows.length > 0 ? `${continuousTest} - [${atWalls}]` : continuousTest;
  const weak = {
    measure: cut.boundary,
    text: "tension*(div(part) - dot(n, grad(part)*n))",
    bindings: { ...named, part, tension: coefficient },
  };
  return part === test ? [weak] : [weak, curvatureLoad(cut, tension, `${test} - (${part})`, named)];
}
