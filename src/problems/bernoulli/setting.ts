import { lagrange, type Space } from "../../fem/space.js";
import { constant } from "../../formula/expression.js";
import type { Cut } from "../../geometry/cut.js";
import { allCells } from "../../mesh/sets.js";
import { type Designs, designsIn } from "../../methods/shape/designs.js";
import { checkFinite } from "../checks.js";
import { CaseError } from "../errors.js";
import type { Context } from "../problem.js";
import { readSetting, type Setting } from "../setting.js";
import { type CaseShape, readShape } from "../shapes.js";
import { readGhostWeight, readNitschePenalty } from "../weights.js";
import { type BernoulliCase, defaultNitsche, defaultWeights } from "./schema.js";
import { cutRoundHoles } from "./shapes.js";
import type { StateForm } from "./state.js";

export interface BernoulliSetting extends Setting<BernoulliCase> {
  readonly designs: Designs;
  readonly form: StateForm;
  readonly guess: { readonly shape: CaseShape; readonly cut: Cut };
  /** For the data and the metric `distance` alone. */
  readonly truth?: { readonly shape: CaseShape; readonly cut: Cut };
  /** The form that computes data: the default stabilization, whatever the case tries out. */
  dataForm(space: Space): StateForm;
}

function checkCombination(
  { geometry, optimize, stabilization, terms }: BernoulliCase,
  { warn }: Context,
): void {
  if (Object.keys(terms).length > 0)
    throw new CaseError(
      ["terms"],
      "bernoulli takes no extra terms, since its shape derivatives are those of its own weak form: remove them",
    );
  if (geometry.method === "isoparametric")
    throw new CaseError(
      ["geometry", "method"],
      "isoparametric does not work with bernoulli: use curved or linear",
    );
  if (optimize.method === "gradient") {
    if (optimize.derivative !== "discrete" || stabilization.ghost.form !== "direct") return;
    throw new CaseError(
      ["stabilization", "ghost", "form"],
      "the discrete shape derivative is that of the derivative-jump penalty, and does not work with direct",
    );
  }
  for (const key of ["derivative", "rate"] as const) {
    if (optimize[key] !== undefined)
      warn(`optimize.${key} belongs to method: gradient, and has no effect on gauss-newton.`);
  }
}

export function readBernoulliSetting(spec: BernoulliCase, context: Context): BernoulliSetting {
  checkCombination(spec, context);
  const setting = readSetting(spec, context, ["u"]);
  const { formulas, mesh, order, cutOptions } = setting;
  const given = (key: "domain" | "truth"): BernoulliSetting["guess"] => {
    const shape = readShape(spec[key] ?? 0, [key], formulas);
    return { shape, cut: cutRoundHoles(key, shape, mesh, { order: cutOptions.order }) };
  };
  const guess = given("domain");
  const source = formulas.scalar(spec.physics.source, ["physics", "source"]);
  checkFinite({ path: ["physics", "source"], value: source, measure: guess.cut.inside }, 0);
  const { ghost } = spec.stabilization;
  const bindings = {
    source,
    weight: readGhostWeight(setting, "weight", defaultWeights, {}),
    nitschePenalty: readNitschePenalty(setting),
    layers: 1,
    t: 0,
  };
  const space = lagrange(allCells(mesh), { order });
  return {
    ...setting,
    guess,
    truth: spec.truth === undefined ? undefined : given("truth"),
    designs: designsIn(space, cutOptions, context.stopwatch.time.bind(context.stopwatch)),
    form: { space, ghost: { facets: ghost.facets ?? "band", form: ghost.form }, bindings },
    dataForm: (space) => ({
      space,
      ghost: { facets: "band", form: "direct" },
      bindings: { ...bindings, weight: constant(1), nitschePenalty: defaultNitsche * order ** 2 },
    }),
  };
}
