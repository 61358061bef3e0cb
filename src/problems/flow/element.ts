// The case keys that one fluid and two have in common: the element and its stabilization.
import * as z from "zod";
import { cellSizeSymbol } from "../../fem/symbols.js";
import type { Expr } from "../../formula/expression.js";
import {
  defaultOrder,
  type FlowElement,
  flowFamilies,
  type FlowFamily,
  needsInteriorPenalty,
  orderFault,
} from "../../methods/flow-elements.js";
import { CaseError } from "../errors.js";
import { type DiscreteCase, ghostKeys } from "../keys.js";
import { constant, formula, type FormulaValue } from "../schema.js";
import type { Setting } from "../setting.js";
import { readWeight } from "../weights.js";

export const flowElementKeys = {
  family: z.enum(flowFamilies).default("taylor-hood"),
  order: constant.optional().describe("Of the velocity: 2 by default, and 1 for mini"),
};

export function withDefaultOrder<Given extends { family: FlowFamily; order?: number | string }>(
  element: Given,
): Given & { order: number | string } {
  return { ...element, order: element.order ?? defaultOrder(element.family) };
}

export const flowElementKey = z
  .strictObject(flowElementKeys)
  .transform(withDefaultOrder)
  .prefault({});

export const flowGhostKey = z
  .strictObject({ ...ghostKeys, velocity: formula.optional(), pressure: formula.optional() })
  .prefault({});

export const exactFlowKey = z.strictObject({ u: formula, p: formula.optional() });

export const interiorPenaltyKey = (standard: string): z.ZodOptional<typeof formula> =>
  formula.optional().describe(`For equal-order elements, and p2-p0 in 3D: ${standard} by default`);

type ElementCase = DiscreteCase & {
  element: { family: FlowFamily };
  stabilization: { interiorPenalty?: FormulaValue };
};

export function readFlowElement({ spec, order, mesh }: Setting<ElementCase>): FlowElement {
  const element = { family: spec.element.family, order };
  const fault = orderFault(element, mesh.dim);
  if (fault) throw new CaseError(["element", "order"], fault);
  return element;
}

/** The coefficient of the interior penalty, which may use `h` and the given scales. */
export function readInteriorWeight(
  { spec, formulas }: Setting<ElementCase>,
  scales: Record<string, Expr>,
  standard: string,
): Expr {
  const path = ["stabilization", "interiorPenalty"];
  const [given, { family }] = [spec.stabilization.interiorPenalty, spec.element];
  if (given !== undefined && !needsInteriorPenalty(family, formulas.dim))
    throw new CaseError(path, `${family} elements are stable and take no interior penalty`);
  const symbols = new Map([...Object.entries(scales), ["h", cellSizeSymbol]]);
  const weight = readWeight(formulas, given, standard, path, symbols);
  if (weight.op === "constant" && weight.value <= 0)
    throw new CaseError(path, "the weight must be positive");
  return weight;
}

export function readGradDiv(
  { spec, formulas }: Setting<DiscreteCase & { stabilization: { gradDiv: FormulaValue } }>,
  scales: Record<string, Expr>,
): Expr {
  const path = ["stabilization", "gradDiv"];
  const symbols = new Map([...Object.entries(scales), ["h", cellSizeSymbol]]);
  const gradDiv = formulas.scalar(spec.stabilization.gradDiv, path, { symbols });
  if (gradDiv.op === "constant" && gradDiv.value < 0)
    throw new CaseError(path, "a weight must not be negative");
  return gradDiv;
}
