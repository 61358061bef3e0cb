// Shape gradients as vector fields in H¹, and the level set that such a field carries. See Gong, Li and
// Rao, "Convergent evolving finite element approximations of boundary evolution under shape gradient flow".
import { loadVector } from "../../fem/assembler.js";
import { cellsOf } from "../../fem/coverage.js";
import type { Field } from "../../fem/field.js";
import { weakForm } from "../../fem/form.js";
import { readTerm, type Term, termOf } from "../../fem/integrand.js";
import { greatestMean, integrate } from "../../fem/integrate.js";
import { FormSolver } from "../../fem/solve.js";
import { forEachNode, lagrange, type Space } from "../../fem/space.js";
import { fieldSymbol } from "../../fem/symbols.js";
import { zero } from "../../formula/expression.js";
import { entries } from "../../formula/tensor.js";
import { endsOnMesh } from "../../geometry/boundary/open-ends.js";
import { boundaryFacetMeasure, cellMeasure, planar } from "../../geometry/measure.js";
import { boundaryIn } from "../../geometry/restrict.js";
import { outerFacets } from "../../mesh/axis.js";
import { allCells, boundaryFacets, facetsBetween, union } from "../../mesh/sets.js";
import { ghostPenalty } from "../../methods/ghost-penalty.js";
import { distortion } from "../../methods/level-set/discrete-level-set.js";
import { FrontBand } from "../../methods/level-set/front-band.js";
import { levelSetRate } from "../../methods/level-set/front-speed.js";
import { redistance } from "../../methods/level-set/redistance.js";
import { rateAlong } from "../../methods/shape/moving-terms.js";
import { CaseError, type Given } from "../errors.js";
import type { Domain } from "../geometry/domain.js";
import { planarIntegrand, ShapeDensities, sweptBy } from "../sensitivity/shape-density.js";
import type { Analysis } from "./designs.js";
import type { LevelSetDesigns } from "./level-sets.js";

export interface VectorMetric {
  /** Where the product ∇w:∇v + w·v/length² is taken; the mesh by default. */
  readonly over?: "mesh" | "domain";
  readonly length?: number;
  /** `continuous` is the derivative as the whole mesh moves, and `boundary` as the cut alone does. */
  readonly derivative?: Given<"boundary" | "continuous">;
}

/** Of each branch: the derivative along each of a space's vector fields, and the field that stands for that. */
export interface VectorGradients {
  readonly space: Space;
  readonly loads: Float64Array[];
  readonly fields: Float64Array[];
}

/** The derivative along `v_` as the mesh moves with it. A point, or a set of whole cells, stays where it is. */
function asMeshMoves(terms: readonly Term[], domain: Domain): Term[] {
  return terms.flatMap((term) => {
    const { kind, mesh } = term.measure;
    if (kind !== "volume" && kind !== "surface") return [];
    const measure = kind === "surface" || sweptBy(term.measure, domain) ? kind : undefined;
    if (!measure && term.measure.whole.length > 0) return [];
    const theta = entries(fieldSymbol("v_", mesh.dim));
    const rate = rateAlong(planarIntegrand(term), theta, { measure, mesh: true });
    return rate === zero ? [] : [termOf(planar(term.measure), rate, term.bindings)];
  });
}

export function vectorGradients(
  designs: LevelSetDesigns,
  design: Float64Array,
  analysis: Analysis,
  { over = "mesh", length = designs.radius, derivative }: VectorMetric,
): VectorGradients {
  const [{ instant }, { timer }] = [analysis.solution, analysis.system.setup];
  const [{ cut }, { mesh, element }] = [designs.outlineOf(design), designs.space];
  const levelSet_ = { space: designs.space, values: design };
  const { whole } = instant;
  const cells = over === "mesh" ? allCells(mesh) : whole.cut.activeCells;
  const space = lagrange(union(cells, cut.cutCells), {
    order: element.degree,
    components: mesh.dim,
  });
  const empty = weakForm({ w_: space }, { v_: space });

  const densities = new ShapeDensities(instant, timer);
  const asCutMoves = (terms: readonly Term[]): Term[] =>
    densities.of(terms).map((term) => ({
      measure: term.measure,
      text: `density_*${designs.isOnContour}*dot(v_, n)`,
      bindings: { ...term.bindings, density_: readTerm(term).integrand, levelSet_ },
    }));
  const isContinuous = derivative?.value === "continuous";
  const stands = instant.cuts.some(
    ({ boundary }) =>
      integrate(boundary, `1 - ${designs.isOnContour}`, { levelSet_ }) >
      0.01 * integrate(boundary, "1"),
  );
  if (isContinuous && stands)
    throw new CaseError(
      derivative.path,
      "this moves every cut boundary, but some stay: use boundary",
    );
  const loads = designs
    .lagrangians(analysis)
    .map((terms) => (isContinuous ? asMeshMoves(terms, instant) : asCutMoves(terms)))
    .map((terms) => timer("assembly", () => loadVector(empty.addAll(terms))));
  densities.dispose();

  // The field slides along the mesh's boundary where the contour ends on that, and otherwise vanishes there.
  const onWalls = (facets: ReturnType<typeof outerFacets>, text: string): Term => ({
    measure: planar(boundaryIn(boundaryFacetMeasure(facets), (cell) => cells.mask[cell] === 1)),
    text: `1e6/h*${text}`,
  });
  const product = "inner(grad(w_), grad(v_)) + dot(w_, v_)/length_^2";
  const ghost = { unknown: "w_", test: "v_", space, weight: "0.1" };
  const form = empty
    .add(over === "mesh" ? cellMeasure(cells) : whole.cut.inside, product, { length_: length })
    .addAll([
      onWalls(boundaryFacets(mesh), "dot(w_, n)*dot(v_, n)"),
      ...(endsOnMesh(cut, cut.cutCells) ? [] : [onWalls(outerFacets(mesh), "dot(w_, v_)")]),
      ...(over === "mesh" ? [] : [ghostPenalty(facetsBetween(whole.cut.cutCells, cells), ghost)]),
    ]);
  const [held, zeros] = [new Set(designs.held), [] as number[]];
  forEachNode(space, (node, cell, local) => {
    if (!held.has(designs.space.cellNodes[cell * element.size + local])) return;
    for (let axis = 0; axis < mesh.dim; axis++) zeros.push(node * mesh.dim + axis);
  });
  const solver = new FormSolver(timer);
  try {
    const metric = solver.linearize(form, undefined, { activeCells: () => cells, zeros });
    return { space, loads, fields: loads.map((load) => metric.solve(load)) };
  } finally {
    solver.dispose();
  }
}

/** How far a level set may stray from a distance before it is made one again. */
const toleratedDistortion = 1.25;

/** A displacement of a contour, as the fall of its level set. */
export interface Displacement {
  /** The greatest, along the normal. */
  readonly length: number;
  /** At the nodes within some distance, constant along the normals. It is NaN beyond. */
  fall(width: number): Float64Array;
  /** The level set after a fall. */
  moved(fall: Float64Array, width: number): Float64Array;
}

export function displacementOf(
  designs: LevelSetDesigns,
  design: Float64Array,
  w_: Field,
): Displacement {
  const [{ space }, { cut }] = [designs, designs.outlineOf(design)];
  const [front, levelSet] = [cut.boundary, { space, values: design }];
  const speed = { measure: front, text: "dot(w_, n)", bindings: { w_ } };
  const rate = levelSetRate(front, [speed], levelSet, new Float64Array(space.size), 0, "predicted");
  const band = new FrontBand(space, front);
  return {
    length: greatestMean(front, "abs(rate)", { rate }),
    fall: (width) => band.extended(rate, width),
    moved: (fall, width) => band.distances(design, width).map((value, i) => value - (fall[i] || 0)),
  };
}

/** The same contour, with a level set that is near enough to its distance. */
export function renewed(designs: LevelSetDesigns, design: Float64Array): Float64Array {
  const [levelSet, { cut }] = [{ space: designs.space, values: design }, designs.outlineOf(design)];
  if (distortion(levelSet, cut) <= toleratedDistortion) return design;
  return redistance(levelSet, cut, cellsOf(cut.boundary)).values;
}
