// Whether the solution is as smooth across the rim of a mesh as anywhere else. Only then may a hidden
// part of a cell be tied to the region that hides it.
import { entries, type Tensor } from "../../formula/tensor.js";
import { asGiven, type Input } from "../errors.js";
import { isZero } from "../formulas.js";
import type { RegionData } from "../region-data.js";
import type { ModelData } from "./well-posed.js";

const idsOf = (value?: Tensor): string => `${value && entries(value).map(({ id }) => id)}`;

/** `overs` says where each of the model's further terms lies. */
export function areOneMaterial(
  { materials, jumps }: ModelData,
  pair: readonly number[],
  own: readonly RegionData[],
  overs: readonly Input<unknown>[],
): boolean {
  const [a, b] = pair.map((region) => materials[region]);
  const { equation, start } = a;
  const at = start.interfaces.findIndex(({ between }) => pair.every((i) => between.includes(i)));
  const given = jumps[at];
  if (!given || !equation.flux || !isZero(given.value.value) || !isZero(given.flux.value))
    return false;
  const [first, second] = [a, b].map(({ coefficients, plain, index }) =>
    JSON.stringify([
      Object.values(coefficients).map((each) => idsOf(each?.value)),
      idsOf(plain(equation.flux?.coefficient ?? "1")),
      Object.entries(own[index].let ?? {})
        .map(([name, value]) => [name, asGiven(value).value])
        .sort(),
    ]),
  );
  const isApart = (over: unknown): boolean =>
    Array.isArray(over)
      ? over.includes(a.name) && over.includes(b.name)
      : over === "interface" || over === a.name || over === b.name;
  return first === second && !overs.some((over) => isApart(asGiven(over).value));
}
