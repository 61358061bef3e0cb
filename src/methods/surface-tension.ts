// The force of an interface with tension σ. The traction jumps by σκn − ∇ₛσ, outside minus inside,
// where κ = div n is 1/R on a circle and 2/R on a sphere.
import { type Field, zeroField } from "../fem/field.js";
import { weakForm } from "../fem/form.js";
import type { Bindings, Term } from "../fem/integrand.js";
import { solve } from "../fem/solve.js";
import { forEachNode, lagrange } from "../fem/space.js";
import type { Expr } from "../formula/expression.js";
import type { Cut, Side } from "../geometry/cut.js";
import { cellMeasure, isEmptyMeasure, type Measure, totalWeight } from "../geometry/measure.js";
import type { Probe } from "../geometry/probe.js";
import { boundaryIn } from "../geometry/restrict.js";
import { boundaryNormalsAt, starOf } from "../mesh/adjacency.js";
import { outerFacets } from "../mesh/axis.js";
import { facetVertices } from "../mesh/mesh.js";
import { type CellSet, difference, type FacetSet, growCells } from "../mesh/sets.js";
import { orthogonalPart } from "../mesh/vectors.js";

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
function gradientOf(levelSet: Expr | Field, cells: CellSet): Bindings {
  if (!("space" in levelSet)) return { levelSet, slope: "grad(levelSet)" };
  const order = levelSet.space.element.degree;
  const space = lagrange(cells, { order, components: cells.mesh.dim });
  const form = weakForm({ slope: space }, { w: space });
  return solve(form.add(cellMeasure(cells), "dot(slope - grad(levelSet), w)", { levelSet }));
}

const traction = "tension*div(slope/norm(slope))*n - grad(tension) + dn(tension)*n";

/** The jump of the traction that the tension causes. */
export function tensionJump(
  cut: Cut,
  { coefficient, levelSet }: Pick<SurfaceTension, "coefficient" | "levelSet">,
): Term {
  const bindings = { ...gradientOf(levelSet, cut.cutCells), tension: coefficient };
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

/** A piecewise linear matrix, by its rows. */
type Projector = readonly Field[];

/**
 * Both are zero at interior vertices, and the identity where a boundary holds the fluid or is open. On slip
 * walls, of the mesh or of a vessel, `held` is zero too and `across` keeps the components across them.
 */
function wallProjectors(
  cells: CellSet,
  { slipFacets, vessel }: SurfaceTension,
): Record<"held" | "across", Projector> {
  const { mesh } = cells;
  const { dim } = mesh;
  const { indices } = difference(outerFacets(mesh), slipFacets);
  const onOthers = new Set([...indices].flatMap((facet) => facetVertices(mesh, facet)));
  const space = lagrange(cells, { order: 1, components: dim });
  const [held, across] = [0, 1].map(() => Array.from({ length: dim }, () => zeroField(space)));
  forEachNode(space, (node, cell, local) => {
    const vertex = mesh.cells[cell * (dim + 1) + local];
    const touches = (set?: CellSet): boolean =>
      starOf(mesh, vertex).some((each) => set?.mask[each]);
    if (onOthers.has(vertex) || touches(vessel?.holds)) {
      for (const rows of [held, across])
        rows.forEach(({ values }, i) => (values[node * dim + i] = 1));
      return;
    }
    const normals = boundaryNormalsAt(mesh, [vertex]);
    if (vessel && touches(vessel.slips)) {
      const normal = new Float64Array(dim);
      vessel.probe.evaluate(mesh.vertices.subarray(vertex * dim, (vertex + 1) * dim), normal);
      const rest = orthogonalPart(normal, normals);
      const length = Math.hypot(...rest);
      if (length > 1e-8) normals.push(rest.map((component) => component / length));
    }
    across.forEach(({ values }, i) => {
      for (let j = 0; j < dim; j++)
        values[node * dim + j] = normals.reduce((sum, normal) => sum + normal[i] * normal[j], 0);
    });
  });
  return { held, across };
}

/** The bindings of a projector's rows, and the text of its product with a vector. */
const named = (name: string, rows: Projector): [Bindings, (vector: string) => string] => [
  Object.fromEntries(rows.map((row, i) => [`${name}${i}`, row])),
  (vector) => `[${rows.map((_, i) => `dot(${name}${i}, ${vector})`)}]`,
];

function meetsBoundary(cut: Cut): boolean {
  const facets = outerFacets(cut.mesh);
  return (["inside", "outside"] as const).every(
    (side) => totalWeight(cut.onBoundaryFacets(facets, side)) > 0,
  );
}

const surfaceDivergence = (vector: string): string =>
  `(div(${vector}) - dot(n, grad(${vector})*n))`;

/**
 * The forces on a contact line: Young's, σ cos θ along the wall, and that with which the wall bears the
 * interface's pull across it. By the divergence theorem they are an integral over either side's part of
 * the wall, of a vector that fades out within the `near` cells.
 */
function contactLineTerms(
  { cutCells }: Cut,
  near: CellSet,
  { levelSet, wetting }: SurfaceTension,
  projector: Projector,
  common: Bindings,
): Term[] {
  const sides = (["inside", "outside"] as const).flatMap((side) =>
    (wetting?.[side].walls ?? [])
      .map((wall) => ({ side, measure: boundaryIn(wall, (cell) => near.mask[cell] === 1) }))
      .filter(({ measure }) => !isEmptyMeasure(measure)),
  );
  if (!wetting || sides.length === 0) return [];
  const fade = zeroField(lagrange(near, { order: 1 }));
  forEachNode(fade.space, (node) => (fade.values[node] = 1), cutCells);
  const [rows, across] = named("across", projector);
  const bindings = {
    ...common,
    ...rows,
    ...gradientOf(levelSet, near),
    fade,
    angle_: wetting.angle,
  };
  const along = (vector: string): string => `(${vector} - ${across(vector)})`;
  return sides.map(({ side, measure }) => {
    const { test } = wetting[side];
    const borne = `dot(${across(test)}, n)*${along("slope")}/norm(slope)`;
    const pull = `fade*tension*(cos(angle_)*${along(test)} + ${borne})`;
    const text = `${side === "inside" ? "-" : ""}${surfaceDivergence("pull")}`;
    return { measure, text, bindings: { ...bindings, pull } };
  });
}

/**
 * An interface that lies `time`·(u − `velocity`) beyond its predicted place feels the tension and the
 * jump of the load as they are there. These are the leading terms of that change, as far as they push
 * back (Bänsch, "Finite element discretization of the Navier–Stokes equations with a free capillary
 * surface"; Kaus, Mühlhaus and May, "A stabilization algorithm for geodynamic numerical simulations with a
 * free surface"). With them neither ripples nor gravity waves limit the step.
 *
 * The tension has two terms, and each vanishes as the step shrinks. That of the normal displacement is
 * the true change for waves of any length. That of the whole displacement doubles it for ripples, since
 * long steps are stable only with at least 0.81 of the true force, and it holds the tangential motion,
 * which moves the level set where that has kinks.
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
  const stretching = (trial: string, test: string): string =>
    `inner(grad(${trial}), grad(${test})) - dot(dn(${trial}), dn(${test}))`;
  const bending = `${stretching("lead", "push")} + ${stretching(`${trial} - predicting`, test)}`;
  return {
    measure: boundary,
    text: `leadTime*(tension*(${bending}) + max(0, dot(${loadJump}, n))*lead*push)`,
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

  const common = { ...bindings, tension: coefficient };
  const near = wetting ? growCells(cut.cutCells, 1) : cut.cutCells;
  const walls = vessel || meetsBoundary(cut) ? wallProjectors(near, tension) : undefined;
  // The curvature would answer ripples at a contact line in another way than `restoringForces` expects.
  const left = (wetting ? walls?.held : walls?.across) ?? [];
  const [rows, leftOf] = named("wall", left);
  const isLeft = left.some(({ values }) => values.some((value) => value !== 0));
  const part = isLeft ? `${continuousTest} - ${leftOf(continuousTest)}` : continuousTest;
  const text = `tension*${surfaceDivergence("part")}`;
  const all = { ...common, ...rows };
  return [
    { measure: cut.boundary, text, bindings: { ...all, part } },
    ...(part === test ? [] : [curvatureLoad(cut, tension, `${test} - (${part})`, all)]),
    ...(walls ? contactLineTerms(cut, near, tension, walls.across, common) : []),
  ];
}
