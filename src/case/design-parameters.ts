// The `let` names that `optimize.parameters` lists, as the live parameters of a model.
import { entries, shapeOf } from "../formula/tensor.js";
import { suggestion } from "../formula/suggest.js";
import { parameterSymbol } from "../fem/symbols.js";
import type { Parameter } from "../model/design/parameters.js";
import { CaseError } from "../model/errors.js";
import type { Expansion } from "../model/outputs/expansion.js";
import { axesOf } from "../model/records.js";
import type { Output, Solution } from "../model/solution.js";
import { liveName } from "../model/system.js";
import { isFreeBody } from "../model/bodies/freedom.js";
import { isReadByTermsAlone, uses } from "./branches.js";
import { formulasOf } from "./constants.js";
import { valueAt } from "./data.js";
import type { DiscreteCase } from "./keys.js";

export interface CaseParameter extends Pick<Parameter, "name" | "metric"> {
  /** The name that the case lists. It is that of a vector if it is not `name`. */
  readonly listed: string;
  readonly start: number;
}

/** One for each number, and for each entry of a vector. */
export function parametersOf(spec: DiscreteCase): CaseParameter[] {
  const listed = (valueAt(spec, ["optimize", "parameters"]) ?? []) as string[];
  return listed.flatMap((name, i) => {
    const refuse = (reason: string): never => {
      throw new CaseError(["optimize", "parameters", i], reason);
    };
    if (!Object.hasOwn(spec.let, name))
      refuse(`"${name}" is no let name: ${suggestion(name, Object.keys(spec.let))}`);
    if (listed.indexOf(name) < i) refuse(`"${name}" is listed twice`);
    if (["h", "cost", "iterations", "stationarity"].includes(name))
      refuse(`"${name}" has another meaning in an optimisation: rename the number`);
    for (const [region, own] of Object.entries(spec.regions ?? {}))
      if (own.let && Object.hasOwn(own.let, name))
        refuse(`the region ${region} sets "${name}" for itself: give it another let name to read`);
    const value = formulasOf(spec, 3).read(name, ["let", name]);
    const starts = entries(value).map((each) => (each.op === "constant" ? each.value : NaN));
    if (shapeOf(value).length > 1 || starts.some(Number.isNaN))
      refuse(`"${name}" must be a fixed number, or a vector of them`);
    if (shapeOf(value).length === 0)
      return [{ name, metric: name, listed: name, start: starts[0] }];
    return starts.map((start, k) => {
      const entry = starts.length <= 3 ? axesOf(3)[k] : k + 1;
      return { name: `${name}_${entry}_`, metric: `${name}.${entry}`, listed: name, start };
    });
  });
}

export const valuesOf = (parameters: readonly CaseParameter[]): Record<string, number> =>
  Object.fromEntries(parameters.map(({ name, start }) => [name, start]));

/** The case with a `let` number for each entry of a vector parameter. Any that it has already stay. */
export function withParameters<Case extends DiscreteCase>(spec: Case): Case {
  const parameters = parametersOf(spec);
  if (parameters.length === 0) return spec;
  const vectors: Record<string, string[]> = {};
  for (const { name, listed } of parameters)
    if (name !== listed) (vectors[listed] ??= []).push(name);
  return { ...spec, let: { ...valuesOf(parameters), ...spec.let, ...vectors } };
}

export const hasOwnMeshes = ({ regions = {} }: DiscreteCase): boolean =>
  Object.values(regions).some((region) => valueAt(region, ["mesh"]) !== undefined);

/** Its terms read the interface's formula. */
export const hasTension = (spec: DiscreteCase): boolean =>
  Boolean(valueAt(spec, ["physics", "surfaceTension"]));

/** Where a parameter is read. `goals` are the metrics that need derivatives. */
export function reachOf(
  spec: DiscreteCase,
  name: string,
  dim: number,
  goals: readonly string[],
): Parameter["reach"] {
  const { domain, bodies = {}, regions = {}, measure } = spec;
  const wheres = Object.values(regions).map(({ where }) => where);
  const rest = {
    ...spec,
    domain: undefined,
    bodies: undefined,
    interface: undefined,
    regions: Object.fromEntries(
      Object.entries(regions).map(([key, region]) => [key, { ...region, where: undefined }]),
    ),
  };
  const others = [
    Object.values(measure).map(({ at }) => at),
    Object.values(regions).map((region) => valueAt(region, ["mesh"])),
    ["crack", "adapt"].map((key) => valueAt(spec, [key])),
  ];
  const isRigid = (body: (typeof bodies)[string]): boolean =>
    !isFreeBody(body) && body.velocity === undefined && body.spin === undefined;
  const isPlain =
    Object.values(bodies).every(isRigid) && !goals.some((goal) => goal.includes(".torque"));
  if (!isReadByTermsAlone(rest, name, dim) || uses(spec, name, [others, isPlain ? [] : bodies]))
    return "other";
  if (!uses(spec, name, [domain, bodies, spec.interface, wheres])) return "terms";
  return hasOwnMeshes(spec) || hasTension(spec) ? "other" : "shapes";
}

/** Each parameter's value. */
export function parameterOutput(parameters: readonly CaseParameter[]): Output {
  const read = ({ bindings }: Solution): Record<string, number> =>
    Object.fromEntries(
      parameters.map(({ name, metric }) => [metric, bindings[liveName(name)] as number]),
    );
  const expand = (_: Solution, metric: string): Expansion => ({
    expr: parameterSymbol(liveName(parameters.find((each) => each.metric === metric)?.name ?? "")),
    integrals: {},
  });
  return {
    names: () => parameters.map(({ metric }) => metric),
    prepare: () => Object.assign(read, { expand }),
  };
}
