// How long a step may be while the flow that moves the interface is explicit.
import type { Field } from "../../fem/field.js";
import type { Bindings } from "../../fem/integrand.js";
import { greatestMean } from "../../fem/integrate.js";
import type { Cut } from "../../geometry/cut.js";
import { cellSize, shortestEdge } from "../../mesh/cell-map.js";
import { bySide } from "../phases.js";
import type { TwoFluids } from "./physics.js";

/**
 * A ripple of wavenumber κ flattens at the rate σκ/(2(μ₁ + μ₂)). A level set of order k resolves
 * κ ≤ kπ/h, and extrapolated backward differences are stable up to rate·Δt = 4/3
 * (2 at first order). Runs fail at 2, so the bound is nearly sharp; rate·Δt = 1 leaves a margin.
 */
export function capillaryStep(fluids: TwoFluids, cut: Cut, order: number, t: number): number {
  const { mesh, boundary, cutCells } = cut;
  const bindings: Bindings = {
    ...bySide((side) => fluids[side].viscosity.value),
    tension: fluids.tension.value,
    t,
  };
  const rate = greatestMean(boundary, "tension*pi/(2*h*(inside + outside))", bindings);
  const stretch = cutCells.indices.reduce(
    (most, cell) => Math.max(most, cellSize(mesh, cell) / shortestEdge(mesh, cell)),
    1,
  );
  return 1 / (order * stretch * rate);
}

/** The most cells that any part of the interface crosses in unit time. */
export const crossingRate = ({ boundary }: Cut, velocity: Field): number =>
  greatestMean(boundary, "abs(dot(velocity, n))/h", { velocity });
