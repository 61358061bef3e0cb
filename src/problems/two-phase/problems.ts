import type * as z from "zod";
import { problemOf } from "../driver.js";
import type { Problem } from "../problem.js";
import { twoMaterialEquation, twoMaterialErrorNames } from "./equation.js";
import { diffusionLaw, elasticityLaw, type Law } from "./laws.js";
import { type TwoMaterialCase, twoPhaseElasticitySchema, twoPhasePoissonSchema } from "./schema.js";

function twoMaterials(schema: z.ZodType<TwoMaterialCase>, law: Law): Problem<TwoMaterialCase> {
  return problemOf({
    schema,
    localNames: ["u", "uInside", "uOutside", "flux", "stiffness", ...law.keys.material],
    metricNames: ({ exact }) => (exact ? twoMaterialErrorNames : []),
    equation: (setting) => twoMaterialEquation(setting, law),
  });
}

export const twoPhasePoisson = twoMaterials(twoPhasePoissonSchema, diffusionLaw);
export const twoPhaseElasticity = twoMaterials(twoPhaseElasticitySchema, elasticityLaw);
