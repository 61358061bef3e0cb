import { pointValues } from "../../fem/point-values.js";
import { asPieces } from "../../fem/pointwise.js";
import { dot } from "../../linalg/vector.js";
import { toReference } from "../../mesh/cell-map.js";
import type { Output, Solution } from "../solution.js";
import { type Expansion, expansionOf } from "./expansion.js";

export interface Observations {
  readonly points: Float64Array;
  readonly cells: Int32Array;
  readonly weights: Float64Array;
  readonly values: Float64Array;
}

/** ½ Σ weight (u − value)² of a scalar field, over some points that no shape covers. */
export function misfitOutput(name: string, field: string, observed: () => Observations): Output {
  function misfitOf({ fields }: Solution): { value: number; loads: Float64Array } {
    const [{ points, cells, weights, values }, u] = [observed(), fields[field]];
    const residual = pointValues(u.space, points, cells)
      .apply(u.values)
      .map((value, i) => value - values[i]);
    const loads = residual.map((value, i) => value * weights[i]);
    return { value: dot(residual, loads) / 2, loads };
  }
  function expand(solution: Solution): Expansion {
    const [{ points, cells }, { value, loads }] = [observed(), misfitOf(solution)];
    const u_ = solution.fields[field];
    const { mesh } = u_.space;
    const references = [...cells].flatMap((cell, i) => {
      const xi = new Array<number>(mesh.dim);
      toReference(mesh, cell, points.subarray(i * mesh.dim), xi);
      return xi;
    });
    const sites = asPieces({ kind: "volume", mesh }, [...cells], references);
    const measure = { ...sites, pieces: { ...sites.pieces, weights: loads } };
    const terms = [{ measure, text: field, bindings: { [field]: u_ } }];
    return expansionOf(name, "misfit", { misfit: { terms, value } });
  }
  const read = (solution: Solution): Record<string, number> => ({
    [name]: misfitOf(solution).value,
  });
  return { names: () => [name], prepare: () => Object.assign(read, { expand }) };
}
