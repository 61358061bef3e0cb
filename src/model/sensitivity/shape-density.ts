// How some integrals change when the cut moves and the mesh stays: by ∫ density θ·n over the cut.
// A volume gains what its boundary sweeps, and a surface is carried along. Penalties on facets change
// only where a cell changes sides, so they have no derivative. What an integrand jumps by from cell
// to cell is left out, since it is of the size of the discretization's error.
import { loadVector } from "../../fem/assembler.js";
import { fieldsOf } from "../../fem/compiled.js";
import { type WeakForm, weakForm } from "../../fem/form.js";
import { readTerm, type Term, termOf } from "../../fem/integrand.js";
import { FormSolver, type Jacobian, type Timer } from "../../fem/solve.js";
import { lagrange } from "../../fem/space.js";
import { fieldSymbol, normalSymbols } from "../../fem/symbols.js";
import { multiply, substitute, subtract, sum } from "../../formula/algebra.js";
import { circumference } from "../../formula/axisymmetric.js";
import { Cache, lazy } from "../../formula/cache.js";
import { type Expr, subexpressions, zero } from "../../formula/expression.js";
import { normalPartOf } from "../../formula/normal.js";
import { entries, scalarOf } from "../../formula/tensor.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import { cellMeasure, isEmptyMeasure, type Measure, planar } from "../../geometry/measure.js";
import { boundaryIn } from "../../geometry/restrict.js";
import { longestSide, meshBounds } from "../../mesh/bounds.js";
import { boundaryFacets, type CellSet, growCells, union } from "../../mesh/sets.js";
import { rateOnSurface } from "../../methods/shape/moving-terms.js";
import type { Domain } from "../geometry/domain.js";

/** A term's integrand, with the circumference in it if it is one of a solid of revolution. */
export function planarIntegrand(term: Term): Expr {
  const { mesh, isPlanar } = term.measure;
  const integrand = scalarOf(readTerm(term).integrand);
  return mesh.axisymmetric && !isPlanar ? multiply(circumference, integrand) : integrand;
}

/** The boundary of the region that a measure is the inside of, if there is one. */
export function sweptBy(measure: Measure, { regions, whole }: Domain): Measure | undefined {
  const isInside = (inside: Measure): boolean =>
    inside === measure || (inside.pieces === measure.pieces && inside.pieces.weights.length > 0);
  return [...regions, whole].find(({ cut }) => isInside(cut.inside))?.cut.boundary;
}

/** The name of something in a term that changes with the shape, and whose change is not derived. */
export function underivedIn(term: Term): string | undefined {
  const { kind } = term.measure;
  if (kind !== "volume" && kind !== "surface") return undefined;
  const integrand = scalarOf(readTerm(term).integrand);
  if (subexpressions([integrand]).some((leaf) => normalPartOf(leaf)?.axes.length))
    return "curvature";
  return fieldsOf(integrand).flatMap((name) => /^(\w+) in region \d/.exec(name)?.[1] ?? [])[0];
}

const theta = "displacement of the cut";
const ratesByIntegrand = new Cache<string, { plain: Expr; rest: Expr }>();

/** A surface's rate as plain·θ·n + rest. The rest holds the curvature, and all that happens at corners. */
function surfaceRate(integrand: Expr, dim: number): { plain: Expr; rest: Expr } {
  return ratesByIntegrand.get(`${integrand.id} in ${dim}D`, () => {
    const field = entries(fieldSymbol(theta, dim));
    const rate = rateOnSurface(integrand, field);
    const [plain] = substitute([rate], (leaf) => {
      if (leaf.op !== "jet" || leaf.jet.field !== theta) return leaf;
      return leaf.jet.derivative ? zero : normalSymbols[leaf.jet.component];
    });
    const speed = sum(field.map((entry, i) => multiply(entry, normalSymbols[i])));
    return { plain, rest: subtract(rate, multiply(plain, speed)) };
  });
}

/** Beside the misfit of θ·n on the surfaces: the weight of that on creases, and that of θ's slope. */
const [creaseWeight, slopeWeight] = [1e-2, 1e-5];

/**
 * The rest needs a whole displacement θ, which slides along the walls and creases that the cut meets.
 * For a normal speed V, it is the continuous field on the cut cells whose θ·n fits V best on every face.
 * That is linear in V, so one solve with the rest as its load turns the rest into a density too.
 */
export class ShapeDensities {
  private readonly solver: FormSolver;
  private readonly near: CellSet;
  private readonly faces: readonly Measure[];
  private readonly empty: WeakForm;
  private readonly fit: () => Jacobian;

  constructor(
    private readonly domain: Domain,
    timer?: Timer,
  ) {
    const { whole, regions, interfaces, cuts } = domain;
    const { mesh, creases } = whole.cut;
    const band = [whole.cut, ...cuts].map(({ cutCells }) => cutCells).reduce(union);
    this.solver = new FormSolver(timer);
    this.near = growCells(band, 1);
    this.faces = [...regions.map(({ outline }) => outline), ...interfaces.map(({ cut }) => cut)]
      .map(({ boundary }) => planar(boundary))
      .filter((face) => !isEmptyMeasure(face));
    const space = lagrange(this.near, { order: 4 - mesh.dim, components: mesh.dim });
    this.empty = weakForm({ w_: space }, { [theta]: space });
    this.fit = lazy(() => {
      const across = (measure: Measure, weight_: number): Term => ({
        measure: this.nearby(planar(measure)),
        text: "weight_*dot(w_, n)*dot(v_, n)",
        bindings: { weight_ },
      });
      const form = weakForm({ w_: space }, { v_: space })
        .addAll([
          ...[...this.faces, whole.cut.onBoundaryFacets(boundaryFacets(mesh))].map((face) =>
            across(face, 1),
          ),
          ...creases.map((crease) => across(cutMesh(mesh, crease).boundary, creaseWeight)),
        ])
        .add(
          planar(cellMeasure(band)),
          `${slopeWeight}*h*(${[..."xyz".slice(0, mesh.dim)].map((axis) => `dot(grad(w_.${axis}), grad(v_.${axis}))`).join(" + ")} + dot(w_, v_)/size_^2)`,
          { size_: longestSide(meshBounds(mesh)) },
        );
      return this.solver.linearize(form, undefined, { activeCells: () => band });
    });
  }

  /** Terms on the cut, whose integrands are the density. Their normals point either way. */
  of(terms: readonly Term[]): Term[] {
    const [densities, rests]: Term[][] = [[], []];
    for (const term of terms) {
      const { measure, bindings } = term;
      const swept = measure.kind === "volume" && sweptBy(measure, this.domain);
      if (swept) densities.push(termOf(planar(swept), planarIntegrand(term), bindings));
      const own = measure.kind === "surface" && this.nearby(planar(measure));
      if (!own || isEmptyMeasure(own)) continue;
      const { plain, rest } = surfaceRate(planarIntegrand(term), measure.mesh.dim);
      if (measure.levelSets && plain !== zero) densities.push(termOf(own, plain, bindings));
      if (rest !== zero) rests.push(termOf(own, rest, bindings));
    }
    if (rests.length === 0 || this.faces.length === 0) return densities;
    const values = this.fit().solve(loadVector(this.empty.addAll(rests)));
    const bindings = { rest_: { space: this.empty.unknowns.w_, values } };
    return [
      ...densities,
      ...this.faces.map((measure) => ({ measure, text: "dot(rest_, n)", bindings })),
    ];
  }

  dispose(): void {
    this.solver.dispose();
  }

  private nearby(measure: Measure): Measure {
    return boundaryIn(measure, (cell) => this.near.mask[cell] === 1);
  }
}
