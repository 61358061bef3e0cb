// The rate R = V n·∇φ at which a front's level set falls, as a trace field, from a formula for its speed V.
import { cellsOf } from "../../fem/coverage.js";
import { type Field, zeroField } from "../../fem/field.js";
import { readTerm, type Term } from "../../fem/integrand.js";
import { greatestMean } from "../../fem/integrate.js";
import { solve } from "../../fem/solve.js";
import { forEachNode, lagrange } from "../../fem/space.js";
import { fieldSymbol, geometricFunctions } from "../../fem/symbols.js";
import { add, divide, multiply, negate, substitute, subtract, sum } from "../../formula/algebra.js";
import { partials } from "../../formula/differentiate.js";
import {
  constant,
  coordinates,
  type Expr,
  one,
  subexpressions,
  zero,
} from "../../formula/expression.js";
import { normalPartOf, normalSymbol, normalSymbols } from "../../formula/normal.js";
import { type Ambient, Scope } from "../../formula/scope.js";
import { curvatureIn } from "../../formula/surface-calculus.js";
import { entries, scalarOf, type Tensor } from "../../formula/tensor.js";
import { GeometryError } from "../../geometry/errors.js";
import type { Measure } from "../../geometry/measure.js";
import { boundaryNormalsAt, verticesOf } from "../../mesh/adjacency.js";
import { dot, orthogonalPart } from "../../mesh/vectors.js";
import { normalField, traceProjection } from "../trace.js";

/**
 * A speed that depends on the curvature or the normal makes the front's equation stiff. So its
 * derivative by each acts on the change of R since it was last found, times these shares of the step.
 * That term is of second order, and makes Heun's method stable at any step for a linear equation.
 */
const implicitShares = {
  predicted: { tension: 0.75, drift: 0.5 },
  corrected: { tension: 0.5, drift: 0.25 },
};

/**
 * A field's derivative is rough on the scale of a cell, and an unstable front would grow that into
 * fingers. So such a speed is filtered twice by (1 − ℓ²Δ)⁻¹, with ℓ² this many times h², in a way
 * that leaves an error of ℓ⁴Δ²V.
 */
const filtering = 1;

/** Of the penalty on the rate's normal derivative, which keeps the level set a distance. */
const firmness = 2;

/** The normal, projected onto linear trace elements. */
function continuousNormal(surface: Measure, normals: Field): Field {
  const space = lagrange(cellsOf(surface), { order: 1, components: surface.mesh.dim });
  return solve(traceProjection(space, normals).add(surface, "dot(u_ - n, v_)")).u_;
}

/** The same, but tangent to a wall where the front meets one. A tension then pulls it towards a right angle. */
function slidingNormal({ space, values: given }: Field): Field {
  const [{ mesh }, values] = [space, given.slice()];
  forEachNode(space, (node, cell, local) => {
    const normal = values.subarray(node * mesh.dim, (node + 1) * mesh.dim);
    const walls = boundaryNormalsAt(mesh, [verticesOf(mesh, cell)[local]]);
    normal.set(
      orthogonalPart(
        normal,
        walls.filter((wall) => Math.abs(dot(wall, normal)) < 0.9),
      ),
    );
  });
  return { space, values };
}

/** Where opposite normals have cancelled, it fades. */
const unit = (normal: string): string => `(${normal}/max(0.5, norm(${normal})))`;

/** The highest order of the normal's derivatives in a speed. */
const orderIn = (speed: Expr): number =>
  subexpressions([speed]).reduce(
    (most, leaf) => Math.max(most, normalPartOf(leaf)?.axes.length ?? 0),
    0,
  );

/** What a speed's dependence on the front's shape comes to. */
function shapeDependence(given: Expr, { dim, axisymmetric }: Ambient): Record<string, Tensor> {
  const n = normalSymbols.slice(0, dim);
  if (orderIn(given) > 1)
    throw new GeometryError(
      "A front's speed may use its curvature, but no derivative of that: make the curvature an unknown on the surface.",
    );
  const slope = (by: Expr): Expr => partials([given], by)[0];
  if (orderIn(given) === 0)
    return { speed_: given, tension_: zero, drift_: n.map(slope), bent_: zero };

  const values = new Map([["N", fieldSymbol("continuous_", dim)]]);
  const scope = new Scope({ dim, values, functions: geometricFunctions("surface") });
  const turning = (scope.read(`sgrad(${unit("N")})`) as Tensor[]).map(entries);
  const recovered = (expr: Expr): Expr =>
    substitute([expr], (leaf) => {
      const part = normalPartOf(leaf);
      return part?.axes.length ? turning[part.component][part.axes[0]] : leaf;
    })[0];
  const trace = sum(
    n.flatMap((a, i) =>
      n.map((b, j) =>
        multiply(subtract(i === j ? one : zero, multiply(a, b)), slope(normalSymbol(i, [j]))),
      ),
    ),
  );
  const tension = divide(negate(trace), constant(dim - 1));
  // The hoop's share of the curvature is no drift.
  const hoop = (i: number): Expr =>
    axisymmetric && i === 0 ? divide(tension, coordinates[0]) : zero;
  return {
    speed_: recovered(given),
    tension_: recovered(tension),
    drift_: n.map((each, i) => recovered(add(slope(each), hoop(i)))),
    bent_: recovered(curvatureIn(dim, axisymmetric)),
  };
}

/**
 * A nodal level set has kinks between cells, which its own curvature misses. So the curvature is
 * that of a continuous normal N, and ∫κv is taken as ∫sdiv(vN), which has them.
 */
const load = `speed_*v_ - tension_*(sdiv(v_*${unit("continuous_")}) - bent_*v_)`;
/** At a corner the slope on the contour says little of the nodes, which must all move. */
const slope = "sign(dn(levelSet_))*min(1.1, max(0.9, abs(dn(levelSet_))))";
const implicitPart =
  "ofTension_*max(0, tension_)*dot(sgrad(u_ - before_), sgrad(v_)) + ofDrift_*dot(drift_, sgrad(u_ - before_))*v_";

/** `speeds` cover the `surface`. `before` is the rate that was last found, in the level set's space. */
export function levelSetRate(
  surface: Measure,
  speeds: readonly Term[],
  levelSet: Field,
  before: Float64Array,
  step: number,
  stage: keyof typeof implicitShares,
): Field {
  const { degree } = levelSet.space.element;
  const cells = cellsOf(surface);
  const normals = normalField(surface, cells, degree);
  const integrands = speeds.map((term) => scalarOf(readTerm(term).integrand));
  const common = {
    levelSet_: levelSet,
    before_: { ...levelSet, values: before },
    ofTension_: implicitShares[stage].tension * step,
    ofDrift_: implicitShares[stage].drift * step,
    continuous_: integrands.some(orderIn)
      ? slidingNormal(continuousNormal(surface, normals))
      : normals,
  };
  const isRough = subexpressions(integrands).some(
    (leaf) => leaf.op === "jet" && leaf.jet.derivative !== "",
  );
  const filter = isRough ? ` + ${filtering}*h^2*dot(sgrad(u_ - filtered_), sgrad(v_))` : "";
  const space = lagrange(cells, { order: degree });
  const bindings = speeds.map((term, i) => ({
    ...term.bindings,
    ...common,
    ...shapeDependence(integrands[i], surface.mesh),
  }));
  // The normal derivative is held as firmly as the tangential ones.
  const stiffness = Math.max(
    ...speeds.map(({ measure }, i) => greatestMean(measure, "ofTension_*tension_", bindings[i])),
  );
  const projection = traceProjection(space, normals, `${firmness}*(h + stiffness_/h)`, {
    stiffness_: stiffness,
  });
  const solveWith = (filtered_: Field): Field => {
    const terms = speeds.map(({ measure }, i) => ({
      measure,
      text: `u_*v_ - ${slope}*(${load}) + ${implicitPart}${filter}`,
      bindings: { ...bindings[i], filtered_ },
    }));
    return solve(projection.addAll(terms)).u_;
  };
  const rate = solveWith(zeroField(space));
  return isRough ? solveWith(rate) : rate;
}
