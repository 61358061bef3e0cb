// The data of a two-material problem, as given or as an exact solution implies them.
import type { Tensor } from "../../formula/tensor.js";
import { geometricSymbols } from "../../fem/symbols.js";
import type { Side } from "../../geometry/cut.js";
import { type BoundaryPiece, readBoundary } from "../boundary.js";
import { checkPositive } from "../checks.js";
import { derive } from "../derive.js";
import type { Given } from "../equation.js";
import type { Setting } from "../setting.js";
import type { Law } from "./laws.js";
import type { TwoMaterialCase } from "./schema.js";

export interface MaterialData {
  /** As the case names them, and as the law derives them. */
  readonly coefficients: Readonly<Record<string, Tensor>>;
  readonly load: Given;
  readonly exact?: { readonly value: Tensor; readonly flux: Tensor };
  readonly boundary: readonly BoundaryPiece[];
}

export const componentsOf = (law: Law, dim: number): number => (law.isVector ? dim : 1);

export function readMaterial(
  setting: Setting<TwoMaterialCase>,
  law: Law,
  side: Side,
): MaterialData {
  const { spec, formulas, motion } = setting;
  const { dim } = formulas;
  const { physics } = spec;
  const components = componentsOf(law, dim);
  const material = Object.fromEntries(
    law.keys.material.map((key) => [
      key,
      formulas.scalar(physics[side][key] ?? 0, ["physics", side, key]),
    ]),
  );
  for (const [key, [text, meaning]] of Object.entries(law.conditions)) {
    checkPositive(
      {
        path: ["physics", side, key],
        value: derive(dim, text, material),
        measure: motion.at(0, 0).cut[side],
      },
      0,
      meaning,
    );
  }
  const coefficients = { ...material, ...law.coefficients(material, dim) };
  const flux = law.flux("u", (name) => name);
  const u =
    spec.exact && formulas.withComponents(components, spec.exact[side].u, ["exact", side, "u"]);
  const exact = u && { value: u, flux: derive(dim, `dot(${flux}, n)`, { ...coefficients, u }) };

  const own = physics[side][law.keys.load];
  const [given, path] =
    own === undefined
      ? [physics[law.keys.load], ["physics", law.keys.load]]
      : [own, ["physics", side, law.keys.load]];
  const load =
    u && given === undefined
      ? { path: ["exact", side, "u"], value: derive(dim, `-div(${flux})`, { ...coefficients, u }) }
      : { path, value: formulas.withComponents(components, given ?? 0, path) };
  const boundary = readBoundary(setting, {
    components,
    keywords: law.isVector ? ["slip"] : [],
    exact,
    side,
  });
  return { coefficients, load, exact, boundary };
}

/** A jump across the interface, outside minus inside: as given under `key`, or of the exact values. */
export function readJump(
  {
    spec,
    formulas,
  }: Pick<Setting, "formulas"> & { spec: { physics: Pick<TwoMaterialCase["physics"], "jump"> } },
  key: string,
  components: number,
  { inside, outside }: Record<Side, Tensor | undefined>,
): Given {
  const [given, path] = [spec.physics.jump[key], ["physics", "jump", key]];
  if (given === undefined && inside && outside) {
    return {
      path: ["exact"],
      value: derive(formulas.dim, "outside - inside", { inside, outside }),
    };
  }
  const symbols = geometricSymbols(formulas.dim, "surface");
  return { path, value: formulas.withComponents(components, given ?? 0, path, { symbols }) };
}
