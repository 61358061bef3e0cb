// The force of an interface with tension σ. The traction jumps by σκn − ∇ₛσ, outside minus inside,
// where κ = div n is 1/R on a circle and 2/R on a sphere.
import { type Field, zeroField } from "../fem/field.js";
import { weakForm } from "../fem/form.js";
import type { Bindings, Term } from "../fem/integrand.js";
import { solve } from "../fem/solve.js";
import { forEachNode, lagrange } from "../fem/space.js";
import type { Expr } from "../formula/expression.js";
import type { Cut, Side } from "../geometry/cut.js";
import { cellMeasure, type Measure, totalWeight } from "../geometry/measure.js";
import type { Probe } from "../geometry/probe.js";
import { boundaryIn } from "../geometry/restrict.js";
import { boundaryNormalsAt, starOf } from "../mesh/adjacency.js";
import { outerFacets } from "../mesh/axis.js";
import { facetVertices } from "../mesh/mesh.js";
import { type CellSet, difference, type FacetSet, growCells } from "../mesh/sets.js";
import { along, dot } from "../mesh/vectors.js";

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
  /** Given if the interface ends on a vessel's wall: its shape, and the cells where it does and does not let the fluid slip. */
  readonly vessel?: { readonly probe: Probe; readonly slips: CellSet; readonly holds: CellSet };
  /** The contact angle within the inside, and each side's slip walls and part of `continuousTest`. */
  readonly wetting?: { readonly angle: Expr } & Record<
    Side,
    { readonly walls: readonly Measure[]; readonly test: string }
  >;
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
 * and beside a vessel's wall it is the identity, but on slip walls it keeps only the components across them.
 */
function wallProjector(cells: CellSet, { slipFacets, vessel }: SurfaceTension): Field[] {
  const { mesh } = cells;
  const { dim } = mesh;
  const { indices } = difference(outerFacets(mesh), slipFacets);
  const held = new Set([...indices].flatMap((facet) => facetVertices(mesh, facet)));
  const space = lagrange(cells, { order: 1, components: dim });
  const rows = Array.from({ length: dim }, () => zeroField(space));
  forEachNode(space, (node, cell, local) => {
    const vertex = mesh.cells[cell * (dim + 1) + local];
    const normals = boundaryNormalsAt(mesh, [vertex]);
    const touches = (set?: CellSet): boolean =>
      starOf(mesh, vertex).some((each) => set?.mask[each]);
    if (touches(vessel?.holds)) held.add(vertex);
    if (vessel && touches(vessel.slips)) {
      const normal = new Float64Array(dim);
      vessel.probe.evaluate(mesh.vertices.subarray(vertex * dim, (vertex + 1) * dim), normal);
      const rest = normals.reduce((left, each) => along(left, each, -dot(left, each)), normal);
      const length = Math.hypot(...rest);
      if (length > 1e-8) normals.push(rest.map((component) => component / length));
    }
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

const surfaceDivergence = (vector: string): string =>
  `(div(${vector}) - dot(n, grad(${vector})*n))`;

/**
 * Young's force σ cos θ on the contact line, along the wall and away from the inside. By the divergence
 * theorem it is an integral over either side's part of the wall, of a vector that fades out beside the line.
 */
function wettingTerms(
  { cutCells }: Cut,
  near: CellSet,
  wetting: NonNullable<SurfaceTension["wetting"]>,
  alongWalls: (test: string) => string,
  bindings: Bindings,
): Term[] {
  const fade = zeroField(lagrange(near, { order: 1 }));
  forEachNode(fade.space, (node) => (fade.values[node] = 1), cutCells);
  return (["inside", "outside"] as const).flatMap((side) => {
    const pull = `fade*tension*cos(contactAngle)*(${alongWalls(wetting[side].test)})`;
    return wetting[side].walls.map((wall) => ({
      measure: boundaryIn(wall, (cell) => near.mask[cell] === 1),
      text: `${side === "inside" ? "-" : ""}${surfaceDivergence("pull")}`,
      bindings: { ...bindings, fade, contactAngle: wetting.angle, pull },
    }));
  });
}

/**
 * Long steps are stable if the restoring force is at least 0.81 of the true one, for every ripple. The
 * level set answers those of a cell's size more strongly than the formula says, above all at a wall.
 */
const tensionMargin = 2;

/**
 * An interface that lies `time`·(u − `velocity`) beyond its predicted place feels the tension and the
 * jump of the load as they are there. These are the leading terms of that change, as far as they push
 * back (Bänsch, "Finite element discretization of the Navier–Stokes equations with a free capillary
 * surface"; Kaus, Mühlhaus and May, "A stabilization algorithm for geodynamic numerical simulations with a
 * free surface"). With them neither ripples nor gravity waves limit the step.
 */
export function restoringForces(
  { boundary }: Cut,
  { coefficient, levelSet }: Pick<SurfaceTension, "coefficient" | "levelSet">,
  { velocity, time }: { velocity: Field; time: number },
  { trial, test, loadJump }: Record<"trial" | "test" | "loadJump", string>,
  bindings: Bindings,
): Term {
  // Unlike n, this normal has a gradient.
  const normal = "grad(levelSet)/norm(grad(levelSet))";
  const bending = "dot(grad(lead), grad(push)) - dn(lead)*dn(push)";
  return {
    measure: boundary,
    text: `leadTime*(${tensionMargin}*tension*(${bending}) + max(0, dot(${loadJump}, n))*lead*push)`,
    bindings: {
      ...bindings,
      levelSet,
      tension: coefficient,
      leadTime: time,
      predicting: velocity,
      lead: `dot(${trial} - predicting, ${normal})`,
      push: `dot(${test}, ${normal})`,
    },
  };
}

/**
 * The weak form ∫σ divₛv needs no curvature (Dziuk, "An algorithm for evolutionary surfaces"). It
 * comes from integrating by parts, so it holds for the part of the test function that is continuous
 * and vanishes where the interface ends; the curvature acts on the rest. Along a slip wall the end
 * is left free, which pulls the interface towards a right angle, or towards the contact angle.
 */
export function surfaceTension(cut: Cut, tension: SurfaceTension, bindings: Bindings): Term[] {
  const { form, coefficient, test, continuousTest, vessel, wetting } = tension;
  if (cut.cutCells.indices.length === 0) return [];
  if (form === "curvature") return [curvatureLoad(cut, tension, test, bindings)];

  const hasEnds = vessel !== undefined || meetsBoundary(cut);
  const near = wetting && hasEnds ? growCells(cut.cutCells, 1) : cut.cutCells;
  const rows = hasEnds ? wallProjector(near, tension) : [];
  const named = {
    ...bindings,
    ...Object.fromEntries(rows.map((row, i) => [`wall${i}`, row])),
    tension: coefficient,
  };
  const alongWalls = (vector: string): string =>
    hasEnds ? `${vector} - [${rows.map((_, i) => `dot(wall${i}, ${vector})`)}]` : vector;
  const part = alongWalls(continuousTest);
  return [
    {
      measure: cut.boundary,
      text: `tension*${surfaceDivergence("part")}`,
      bindings: { ...named, part },
    },
    ...(part === test ? [] : [curvatureLoad(cut, tension, `${test} - (${part})`, named)]),
    ...(wetting && hasEnds ? wettingTerms(cut, near, wetting, alongWalls, named) : []),
  ];
}
