// What overlapping meshes do not combine with, beside the motions that their needs rule out.
import { multiplierKinds } from "../../methods/imposition.js";
import { asGiven, CaseError, ModelError, type Subject } from "../errors.js";
import type { Model } from "../model.js";
import type { Scene } from "../setup.js";

export function checkStack({ equation, interfaces }: Model, { method, geometry }: Scene): void {
  const free = geometry.bodies?.find(({ freedom }) => freedom)?.freedom;
  if (free)
    throw new CaseError(
      [...free.path, "free"],
      "overlapping meshes do not combine with a free body",
    );
  const volumes = ["domain", "global", ...geometry.regions.map(({ name }) => name)];
  const fields = Object.entries(equation.fields);
  const [shared] = fields.find(([, field]) => field.shared) ?? [];
  const [trace] = fields.find(([, { on = "domain" }]) => !volumes.includes(on)) ?? [];
  const { impose, fluxWeights, ghostFacets } = method;
  const { method: cutting = "curved" } = method.geometry;
  const faults: [Subject, unknown, string][] = [
    ["geometry", cutting !== "curved", `${cutting} geometry: use curved`],
    ["impose", multiplierKinds[impose], `${impose}: use nitsche`],
    ["fluxWeights", fluxWeights !== "harmonic", `${fluxWeights} weights: use harmonic`],
    ["ghostFacets", ghostFacets === "global", "ghost facets on the whole mesh: use band"],
    ["fields", shared, `one ${shared} for all regions: each mesh needs its own`],
    ["fields", trace, `${trace}, which lies on a surface`],
    ["coefficients", asGiven(interfaces?.tension ?? 0).value !== 0, "surface tension"],
  ];
  const [subject, , what] = faults.find(([, holds]) => holds) ?? [];
  if (subject) throw new ModelError(subject, `overlapping meshes do not combine with ${what}`);
}
