// The linear laws of the two-material problems: −div(flux(u)) = load.
import type { Tensor } from "../../formula/tensor.js";
import { derive } from "../derive.js";

export interface Law {
  readonly isVector: boolean;
  /** The keys that a case gives for each material, for the load, and for the flux's jump. */
  readonly keys: {
    readonly material: readonly string[];
    readonly load: "source" | "force";
    readonly fluxJump: string;
  };
  /** For some of the material's keys: a formula that must be positive, and what that means. */
  readonly conditions: Readonly<Record<string, readonly [string, string]>>;
  /** The coefficients that `flux` uses. Penalties scale with `stiffness`. */
  coefficients(
    material: Readonly<Record<string, Tensor>>,
    dim: number,
  ): Record<string, Tensor> & { stiffness: Tensor };
  flux(u: string, coefficient: (name: string) => string): string;
}

export const diffusionLaw: Law = {
  isVector: false,
  keys: { material: ["diffusion"], load: "source", fluxJump: "flux" },
  conditions: { diffusion: ["diffusion", "positive"] },
  coefficients: ({ diffusion }) => ({ stiffness: diffusion }),
  flux: (u, coefficient) => `${coefficient("stiffness")}*grad(${u})`,
};

/** Hooke's law for an isotropic solid; in two dimensions, plane strain. */
export const elasticityLaw: Law = {
  isVector: true,
  keys: { material: ["young", "poisson"], load: "force", fluxJump: "traction" },
  conditions: {
    young: ["young", "positive"],
    poisson: ["(1 + poisson)*(1 - 2*poisson)", "between −1 and 1/2"],
  },
  coefficients(material, dim) {
    const shear = derive(dim, "young/(2*(1 + poisson))", material);
    const lame = derive(dim, "young*poisson/((1 + poisson)*(1 - 2*poisson))", material);
    return { shear, lame, stiffness: derive(dim, "2*shear + max(lame, 0)", { shear, lame }) };
  },
  flux: (u, coefficient) =>
    `(2*${coefficient("shear")}*sym(grad(${u})) + ${coefficient("lame")}*div(${u})*I)`,
};
