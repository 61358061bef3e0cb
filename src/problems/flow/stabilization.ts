// The terms of a flow that vanish for the exact solution: ghost, interior and grad-div penalties.
import type { Spaces } from "../../fem/form.js";
import type { Term } from "../../fem/integrand.js";
import { cellSizeSymbol, parameterSymbol } from "../../fem/symbols.js";
import type { Tensor } from "../../formula/tensor.js";
import { stablePeclet, unresolvedSpeed } from "../../methods/convection.js";
import { constant, type Expr, zero } from "../../formula/expression.js";
import { cellMeasure } from "../../geometry/measure.js";
import type { Extension, Placement } from "../../methods/extension.js";
import {
  type FlowElement,
  interiorPenalty,
  mixedPressurePenalty,
} from "../../methods/flow-elements.js";
import { ghostPenalty } from "../../methods/ghost-penalty.js";
import { derive } from "../derive.js";
import type { Stage } from "../equation.js";
import { CaseError } from "../errors.js";
import { extrapolationGrowth } from "../evolution.js";
import type { Setting } from "../setting.js";
import { readGhostWeight } from "../weights.js";
import { readGradDiv, readInteriorWeight } from "./element.js";
import type { FlowPhysics } from "./physics.js";
import type { FlowScales } from "./scales.js";
import { defaultInteriorPenalty, defaultWeightsFor, type FlowCase } from "./schema.js";

/** A term that uses it must bind `flowSpeed` to a number. */
const flowSpeedSymbol = parameterSymbol("flowSpeed");

/** Where the pressure lives. The mixed penalty ties it to the velocity, on the same facets. */
export function pressureExtension({ stabilization }: FlowCase, placement: Placement): Extension {
  return stabilization.pressurePenalty === "mixed" ? placement.lasting : placement.present;
}

/**
 * The weights that `convection: auto` gives to div u div v in the domain, and to (u·n)(v·n) on walls.
 * Both vanish only weakly, and through both convection would make kinetic energy.
 */
export function convectiveWeights(
  { spec, formulas }: Setting<FlowCase>,
  { family, order }: FlowElement,
  viscosity: Expr,
  { topSpeed, length, forceRate, stepRate }: FlowScales,
): { gradDiv: Tensor; normalPenalty: Tensor } {
  const speeds = [
    // A force that is a gradient moves the fluid by its divergence alone, even where it should rest.
    ...(topSpeed > 0 || forceRate > 0 ? ["max(speed, forced)"] : []),
    // A constant pressure holds only each cell's mean divergence, and inertia frees the rest.
    ...(family === "p2-p0" && stepRate > 0 ? ["(rate*h)"] : []),
  ];
  if (spec.stabilization.convection === "none" || speeds.length === 0)
    return { gradDiv: zero, normalPenalty: zero };
  const names = {
    speed: flowSpeedSymbol,
    forced: constant(forceRate * length),
    rate: constant(stepRate),
    viscosity,
    h: cellSizeSymbol,
  };
  const unresolved = speeds
    .map((speed) => unresolvedSpeed(speed, "viscosity", stablePeclet.flow(order)))
    .join(" + ");
  const times = (factor: string): Tensor =>
    derive(formulas.dim, `${factor}*(${unresolved})`, names);
  // Few linear velocities are free of divergence, so the full weight would lock them.
  return { gradDiv: times(order === 1 ? "0.1*h" : "h"), normalPenalty: times(`${order}^2`) };
}

export function flowStabilization(
  setting: Setting<FlowCase>,
  { viscosity, dilation }: FlowPhysics,
  element: FlowElement,
  spaces: Spaces<"u" | "p">,
  { referenceSpeed, flowSpeed, forceRate, stepRate }: FlowScales,
): (stage: Stage, isStokesStart?: boolean) => Term[] {
  const { spec } = setting;
  const { ghost, pressurePenalty } = spec.stabilization;
  if (pressurePenalty === "mixed" && element.family !== "scott-vogelius") {
    throw new CaseError(
      ["stabilization", "pressurePenalty"],
      `mixed needs scott-vogelius elements, not ${element.family}`,
    );
  }
  const scales = {
    viscosity,
    referenceSpeed: constant(referenceSpeed),
    flowSpeed: flowSpeedSymbol,
    forceRate: constant(forceRate),
    stepRate: constant(stepRate),
  };
  const extrapolation = extrapolationGrowth(setting, viscosity);
  const gradDiv = readGradDiv(setting, scales);
  const weightOf = (key: "velocity" | "pressure", names: typeof scales): Expr =>
    readGhostWeight(setting, key, defaultWeightsFor(pressurePenalty), { ...names, extrapolation });
  const runningWeight = weightOf("velocity", scales);
  const pressureWeight = weightOf("pressure", scales);
  // A weight for convection would swamp a start from Stokes flow. Its pressure keeps the
  // run's weight: under another constraint the first steps' pressure would grow like 1/Δt.
  const startingWeight = weightOf("velocity", {
    ...scales,
    flowSpeed: zero,
    forceRate: zero,
    stepRate: zero,
  });
  const interiorWeight = readInteriorWeight(setting, scales, defaultInteriorPenalty);
  const { form } = ghost;

  return (stage, isStokesStart) => {
    const velocityWeight = isStokesStart ? startingWeight : runningWeight;
    const { lasting, layers, t } = stage;
    const { cells, facets } = pressureExtension(spec, stage);
    const numbers = { layers, t, flowSpeed: flowSpeed(stage) };
    const weighted = (weight: Expr): Term["bindings"] => ({ weight, ...numbers });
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
      { measure: cellMeasure(lasting.cells), text, bindings: { gradDiv, dilation, ...numbers } },
    ];
  };
}
