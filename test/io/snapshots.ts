import { boxMesh } from "../../src/mesh/box.js";

/** A box of simplices with fields that are given as functions of a point's coordinates. */
export function boxRegion(name, box, divisions, functions) {
  const {
    dim,
    vertices: points,
    cells,
    vertexCount,
  } = boxMesh({ box, cells: box.map(() => divisions) });
  const fields = Object.entries(functions).map(([field, valueAt]) => {
    const values = Array.from({ length: vertexCount }, (_, i) =>
      valueAt(...points.subarray(dim * i, dim * (i + 1))),
    );
    return {
      name: field,
      components: [values[0]].flat().length,
      values: Float64Array.from(values.flat()),
    };
  });
  return { name, points, cells, fields };
}

export const noBoundary = { points: new Float64Array(0), cells: new Int32Array(0) };

/** The unit square, divided at x = `at`, with a pressure that jumps there. */
export function twoPhases(at, pressures = [() => 1, () => 3]) {
  const u = (x, y) => [0.5 - y, x - 0.5];
  return {
    dim: 2,
    regions: [
      boxRegion(
        "inside",
        [
          [0, at],
          [0, 1],
        ],
        3,
        { u, p: pressures[0] },
      ),
      boxRegion(
        "outside",
        [
          [at, 1],
          [0, 1],
        ],
        4,
        { u, p: pressures[1] },
      ),
    ],
    boundary: { points: Float64Array.of(at, 0, at, 1), cells: Int32Array.of(0, 1) },
  };
}
