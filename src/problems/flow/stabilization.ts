// The terms of a flow that vanish for the exact solution: ghost, interior and grad-div penalties.
import type { Spaces } from "../../fem/form.js";
import type { Term } from "../../fem/integrand.js";
import { constant, type Expr, zero } from "../../formula/expression.js";
import { cellMeasure } from "../../geometry/measure.js";
import type { Extension, Placement } from "../../methods/extension.js";
import {
  type FlowElement,
  interiorPenalty,
  mixedPressurePenalty,
} from "../../methods/flow-elements.js";
import { ghostPenalty } from "../../methods/ghost-penalty.js";
import { CaseError } from "../errors.js";
import { extrapolationGrowth } from "../evolution.js";
import type { Setting } from "../setting.js";
import { readGhostWeight } from "../weights.js";
import { readGradDiv, readInteriorWeight } from "./element.js";
import { type FlowPhysics, referenceSpeed } from "./physics.js";
import { defaultWeightsFor, type FlowCase } from "./schema.js";

/** Where the pressure lives. The mixed penalty ties it to the velocity, on the same facets. */
export function pressureExtension({ stabilization }: FlowCase, placement: Placement): Extension {
  return stabilization.pressurePenalty === "mixed" ? placement.lasting : placement.present;
}

export function flowStabilization(
  setting: Setting<FlowCase>,
  physics: FlowPhysics,
  element: FlowElement,
  spaces: Spaces<"u" | "p">,
): (placement: Placement) => Term[] {
  const { spec } = setting;
  const { ghost, pressurePenalty } = spec.stabilization;
  if (pressurePenalty === "mixed" && element.family !== "scott-vogelius") {
    throw new CaseError(
      ["stabilization", "pressurePenalty"],
      `mixed needs scott-vogelius elements, not ${element.family}`,
    );
  }
  const { viscosity, dilation } = physics;
  const scales = { viscosity, referenceSpeed: constant(referenceSpeed(setting, physics)) };
  const extrapolation = extrapolationGrowth(setting, viscosity);
  const gradDiv = readGradDiv(setting, scales);
  const [velocityWeight, pressureWeight] = (["velocity", "pressure"] as const).map((key) =>
    readGhostWeight(setting, key, defaultWeightsFor(pressurePenalty), { ...scales, extrapolation }),
  );
  const interiorWeight = readInteriorWeight(setting, scales);
  const { form } = ghost;

  return (placement) => {
    const { lasting, layers, t } = placement;
    const { cells, facets } = pressureExtension(spec, placement);
    const weighted = (weight: Expr): Term["bindings"] => ({ weight, layers, t });
    const onPressure = { form, space: spaces.p, unknown: "p", test: "q", norm: "L2" } as const;
    const terms = [
      ghostPenalty(
        lasting.facets,
        { form, space: spaces.u, unknown: "u", test: "v", weight: "weight", norm: "H1" },
        weighted(velocityWeight),
      ),
      ...(pressurePenalty === "mixed"
        ? mixedPressurePenalty(
            facets,
            { ...onPressure, weight: "weight" },
            weighted(pressureWeight),
          )
        : [ghostPenalty(facets, { ...onPressure, weight: "-weight" }, weighted(pressureWeight))]),
      ...interiorPenalty(
        element,
        cells,
        { ...onPressure, weight: "weight" },
        weighted(interiorWeight),
      ),
    ];
    if (gradDiv === zero) return terms;
    // On whole cells, so that the velocity is nearly divergence-free where later steps read it too.
    const text = "gradDiv*(div(u) - dilation)*div(v)";
    return [
      ...terms,
      { measure: cellMeasure(lasting.cells), text, bindings: { gradDiv, dilation, t } },
    ];
  };
}
