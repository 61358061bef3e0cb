import type { SampledRegion } from "../../fem/snapshot.js";
import { axisNames, type Section } from "./section.js";

/** A scalar field, a vector field's length, or a component such as `u.x`, at a region's points. */
export function valuesOf({ fields }: SampledRegion, name: string): Float64Array | undefined {
  for (const { name: own, components, values } of fields) {
    if (own === name && components === 1) return values;
    const component = axisNames.findIndex((axis) => name === `${own}.${axis}`);
    const isComponent = components > 1 && component >= 0 && component < components;
    if (own !== name && !isComponent) continue;
    const result = new Float64Array(values.length / components);
    for (let point = 0; point < result.length; point++) {
      let squared = 0;
      for (let c = 0; c < components; c++) squared += values[point * components + c] ** 2;
      result[point] = isComponent ? values[point * components + component] : Math.sqrt(squared);
    }
    return result;
  }
  return undefined;
}

const partsOf = ({ regions, surfaces }: Section): SampledRegion[] => [
  ...regions,
  ...(surfaces?.parts ?? []),
];

export function fieldNames(section: Section): string[] {
  return [...new Set(partsOf(section).flatMap(({ fields }) => fields.map(({ name }) => name)))];
}

export function vectorNames(section: Section): string[] {
  return partsOf(section).flatMap(({ fields }) =>
    fields.filter((f) => f.components > 1).map((f) => f.name),
  );
}

export const liesOnSurface = ({ surfaces }: Section, name: string): boolean =>
  surfaces?.parts.some((part) => valuesOf(part, name)) ?? false;
