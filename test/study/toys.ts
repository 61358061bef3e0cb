import { z } from "zod";
import { SolveError } from "../../src/linalg/errors.js";
import { caseConstant } from "../../src/case/constants.js";
import { commonKeys, constant } from "../../src/case/schema.js";

const snapshot = (value) => ({
  dim: 2,
  regions: [
    {
      name: "domain",
      points: Float64Array.of(0, 0, 1, 0, 0, 1),
      cells: Int32Array.of(0, 1, 2),
      fields: [{ name: "u", components: 1, values: Float64Array.of(value, value, value) }],
    },
  ],
  boundary: { points: new Float64Array(0), cells: new Int32Array(0) },
});

const sizes = { unknowns: 3, nonzeros: 9 };

/** A steady problem whose error is exactly scale · hᵒʳᵈᵉʳ. */
const power = {
  schema: z.strictObject({
    ...commonKeys,
    mesh: z.strictObject({ h: constant.default(0.5), refine: constant.default(0) }).prefault({}),
    order: constant.default(2),
    scale: constant.default(1),
  }),
  metricNames: () => ["error", "h"],
  *solve(spec) {
    const number = (key) => caseConstant(spec, spec[key], [key]);
    const h = spec.mesh.h / 2 ** spec.mesh.refine;
    const error = number("scale") * h ** number("order");
    yield { step: 0, steps: 0, ...sizes, metrics: { error, h }, snapshot: () => snapshot(error) };
  },
};

/** Multiplies u by `factor` at every step: in time, or as an iteration that stops below 1e-3. */
const decay = {
  schema: z.strictObject({
    ...commonKeys,
    time: z.strictObject({ step: z.number(), end: z.number() }).optional(),
    factor: constant.default(0.5),
    failAt: z.number().optional(),
  }),
  metricNames: () => ["u"],
  *solve(spec, { resume, warn }) {
    const { time, failAt } = spec;
    const factor = caseConstant(spec, spec.factor, ["factor"]);
    const steps = time ? Math.round(time.end / time.step) : 300;
    let u = resume?.state.u[0] ?? 1;
    const frame = (step) => ({
      step,
      steps: !time && u < 1e-3 ? step : steps,
      ...sizes,
      clock: time ? { name: "t", value: step * time.step } : { name: "iteration", value: step },
      snapshot: () => snapshot(u),
    });
    if (!resume) yield frame(0);
    for (let step = (resume?.step ?? 0) + 1; step <= steps && (time || u >= 1e-3); step++) {
      if (step === failAt) throw new SolveError(`diverged at step ${step}`);
      if (step <= 2) warn("the start is rough");
      u *= factor;
      yield { ...frame(step), metrics: { u }, save: () => ({ u: Float64Array.of(u) }) };
    }
    u = NaN;
  },
};

export const problems = new Map([
  ["power", power],
  ["decay", decay],
]);
