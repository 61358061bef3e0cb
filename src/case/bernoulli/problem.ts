// Finds the holes on which the potential vanishes, from its values and its flux on the box: diffusion,
// on a free shape, in the loop that optimises it.
import { diffusion } from "../../equations/diffusion.js";
import { findFault } from "../../fem/integrate.js";
import { lazy } from "../../formula/cache.js";
import { hausdorffFrom } from "../../geometry/boundary/contour.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import type { Cut } from "../../geometry/cut.js";
import { diagnose } from "../../geometry/diagnosis/diagnose.js";
import { GeometryError } from "../../geometry/errors.js";
import { totalWeight } from "../../geometry/measure.js";
import { bernoulliDerivatives } from "../../loops/optimize/misfit/bernoulli-derivatives.js";
import { misfit } from "../../loops/optimize/misfit/misfit.js";
import { descent } from "../../loops/optimize/descent.js";
import { optimize } from "../../loops/optimize/optimize.js";
import { taylorMetrics, taylorTest } from "../../loops/optimize/taylor.js";
import { contourDivisions } from "../../loops/optimize/found-shape.js";
import {
  type Objective,
  optimizeMetrics,
  optimizeShape,
} from "../../loops/optimize/misfit/identify.js";
import { formatPoint } from "../../mesh/errors.js";
import type { Mesh } from "../../mesh/mesh.js";
import { boundaryFacets } from "../../mesh/sets.js";
import { levelSetDesigns } from "../../model/design/level-sets.js";
import { blaming, CaseError } from "../../model/errors.js";
import type { ShapeFiles } from "../../model/geometry/point-shapes.js";
import { readShape } from "../../model/geometry/shapes.js";
import type { Loop } from "../../model/loop.js";
import { methodOf } from "../../model/model.js";
import { misfitOutput, type Observations } from "../../model/outputs/misfit.js";
import { readQuantity } from "../../model/quantity-formulas.js";
import type { Output } from "../../model/solution.js";
import { freePart, freeShape } from "../../motions/free-shape.js";
import { formulasOf } from "../constants.js";
import { readMethod } from "../method.js";
import { problemOf, type RunPlan } from "../preset.js";
import type { Context } from "../problem.js";
import { dataCells, readBoundaryData } from "./data.js";
import { readGoal, whyStopped } from "./goal.js";
import { type BernoulliCase, bernoulliGhostKeys, bernoulliSchema } from "./schema.js";

/** Beside the state's system, either method keeps up to two more of about its size. */
const systems = 3;

function checkCombination(
  { optimize, stabilization, terms, spaces, mesh }: BernoulliCase,
  warn: (message: string) => void,
): void {
  const symmetry = mesh.axisymmetric ? "axisymmetric" : mesh.periodic?.length && "periodic";
  if (symmetry)
    throw new CaseError(
      ["mesh", symmetry],
      `bernoulli needs its data all round a plain box, so its mesh cannot be ${symmetry}`,
    );
  if (Object.keys(terms).length > 0 || spaces) {
    throw new CaseError(
      [spaces ? "spaces" : "terms"],
      "bernoulli takes no extra terms, since its shape derivatives are those of its own weak form: remove them",
    );
  }

  if (
    optimize.method === "gradient" &&
    optimize.derivative === "discrete" &&
    stabilization.ghost.form === "direct"
  ) {
    throw new CaseError(
      ["stabilization", "ghost", "form"],
      "the discrete shape derivative is that of the derivative-jump penalty, and does not work with direct",
    );
  }
  for (const key of optimize.method === "gradient" ? [] : (["derivative", "rate"] as const))
    if (optimize[key] !== undefined && optimize[key] !== "derived")
      warn(`optimize.${key} belongs to method: gradient, and has no effect on ${optimize.method}.`);
}

/** The cut of the first guess or of the truth. It refuses a shape that is not a domain round holes. */
function cutRoundHoles(
  spec: BernoulliCase,
  key: "domain" | "truth",
  mesh: Mesh,
  files?: ShapeFiles,
): Cut {
  const formulas = formulasOf(spec, mesh.dim);
  const shape = readShape(spec[key] ?? 0, [key], formulas, files);
  if (shape.moves) throw new CaseError([key], "the shape must not depend on t");
  const { order } = readMethod(spec, formulas).geometry ?? {};
  const cut = blaming([key], [GeometryError], () => cutMesh(mesh, shape.at(0), { order }));
  const facets = boundaryFacets(mesh);
  const sign =
    "the level set must be positive in the holes and negative round them, as in 0.25 - hypot(x, y)";
  if (totalWeight(cut.onBoundaryFacets(facets)) === 0)
    throw new CaseError([key], `none of the box's boundary is in the domain: ${sign}`);
  const contact = findFault(cut.onBoundaryFacets(facets, "outside"), "1", {}, (area) => area === 0);
  if (contact)
    throw new CaseError(
      [key],
      `a hole reaches the box near ${formatPoint(contact)}: holes must lie within it`,
    );
  if (cut.cutCells.indices.length === 0) throw new CaseError([key], `this has no hole: ${sign}`);
  return cut;
}

const distanceTo = (spec: BernoulliCase): Output => ({
  names: () => ["distance"],
  prepare({ materials: [{ mesh, geometry }] }) {
    const distance = hausdorffFrom(
      cutRoundHoles(spec, "truth", mesh, geometry.files),
      contourDivisions(mesh.dim),
    );
    return ({ instant }) => ({ distance: distance(instant.whole.cut) });
  },
});

/** Whether the misfit is lowered as any metric is, and not by a method that is made for it. */
const isGeneral = ({ optimize }: BernoulliCase): boolean =>
  optimize.method === "lbfgs" || optimize.check === true;

const generalMetrics = (spec: BernoulliCase): string[] => [
  "iterations",
  ...(spec.optimize.check ? taylorMetrics : ["stationarity"]),
];

const generalLoop = (spec: BernoulliCase, iterations: number, target: () => number): Loop =>
  optimize({
    cost: { quantity: readQuantity("cost", ["cost"], []), path: ["optimize"] },
    designs: (system, options) => levelSetDesigns(system, {}, options),
    method: (...given) =>
      (spec.optimize.check ? taylorTest : descent({ iterations, target: target() }))(...given),
    metrics: generalMetrics(spec),
    isOfShape: true,
  });

function complete({ model: given }: RunPlan, spec: BernoulliCase, context: Context): RunPlan {
  checkCombination(spec, context.warn);
  const { mesh } = given;
  const formulas = formulasOf(spec, mesh.dim);
  const guess = cutRoundHoles(spec, "domain", mesh, given.files);
  const reference =
    spec.truth === undefined ? undefined : cutRoundHoles(spec, "truth", mesh, given.files);
  const grounded = { ...given, boundary: { cut: { dirichlet: 0 } } };
  const inverse = { spec, context, formulas, model: grounded, order: methodOf(given).order };
  const goal = readGoal(inverse);
  const data = readBoundaryData(inverse, (fine) => cutRoundHoles(spec, "truth", fine, given.files));
  for (const warning of [...guess.warnings, ...diagnose(guess)])
    context.warn(`In the first guess: ${warning}`);
  const { derivative = "continuous" } = spec.optimize;
  const derivatives = derivative === "derived" ? undefined : bernoulliDerivatives(derivative);

  function objective(saved?: Float64Array): Objective {
    const clean = (): Float64Array => context.stopwatch.time("assembly", data.potential);
    const values = saved ?? goal.observed({ ...data.sites, values: clean() }, data.isMeasured);
    const observations = { ...data.sites, values };
    const target = goal.targetFor(observations);
    const cost = misfit(observations, derivatives);
    return { ...target, cost, data: values, explain: (...end) => whyStopped(target, ...end) };
  }

  const model = { ...grounded, terms: [data.flux] };
  const observed = lazy(objective);
  const observations = (): Observations => ({
    ...data.sites,
    values: observed().data as Float64Array,
  });
  return {
    ...(isGeneral(spec)
      ? {
          model: {
            ...model,
            motion: freePart(),
            outputs: [misfitOutput("cost", "u", observations), ...(model.outputs ?? [])],
          },
          loop: generalLoop(spec, goal.iterations, () => observed().target),
        }
      : {
          model,
          loop: optimizeShape({
            objective,
            rate: goal.rate,
            iterations: goal.iterations,
            reference,
          }),
        }),
    // Factors grow about in step with the cells in the plane, and as their power 4/3 in space.
    systems: Math.max(
      systems,
      ((data.cellCount ?? 0) / mesh.cellCount) ** (mesh.dim === 2 ? 1 : 4 / 3),
    ),
  };
}

export const bernoulli = problemOf<BernoulliCase>({
  schema: bernoulliSchema,

  vanishing: ["distance"],
  equation: () => diffusion({ upwinds: false }),
  motion: () => freeShape,
  loopMetrics: (spec) => (isGeneral(spec) ? ["cost", ...generalMetrics(spec)] : optimizeMetrics),
  ghost: () => bernoulliGhostKeys,
  outputs: (spec) => (spec.truth === undefined ? [] : [distanceTo(spec)]),
  otherCells: dataCells,
  complete,
});
