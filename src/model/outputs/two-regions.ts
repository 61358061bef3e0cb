// Where two regions are, and how fast their field is.
import { greatestSizes } from "../../fem/greatest.js";
import { integrate, integrateEach } from "../../fem/integrate.js";
import type { Cut } from "../../geometry/cut.js";
import { imposedIn } from "../conditions/flux.js";
import { axesOf } from "../records.js";
import type { Metrics, Output, Solution } from "../solution.js";

const sizeName = (dim: number): string => (dim === 2 ? "interface.length" : "interface.area");

/** An absent region has its centroid at the origin, and the isoperimetric ratio is then 0. */
export function shapeMetrics(cut: Cut): Metrics {
  const { dim, axisymmetric } = cut.mesh;
  const metrics: Metrics = {};
  for (const side of ["inside", "outside"] as const) {
    const [volume, ...moments] = integrateEach(cut[side], `[1, ${axesOf(dim)}]`);
    metrics[`${side}.volume`] = volume;
    axesOf(dim).forEach(
      (axis, i) =>
        (metrics[`${side}.centroid.${axis}`] =
          volume > 0 && !(axisymmetric && i === 0) ? moments[i] / volume : 0),
    );
  }
  const [size, solid] = [integrate(cut.boundary, "1"), axisymmetric ? 3 : dim];
  const isoperimetricRatio = size > 0 ? size / metrics["inside.volume"] ** (1 - 1 / solid) : 0;
  return { ...metrics, [sizeName(solid)]: size, isoperimetricRatio };
}

/** Of the first two regions, as `inside` and `outside`. */
export const regionShapes = (axisymmetric = false): Output => ({
  names: (dim) => [
    ...["inside", "outside"].flatMap((side) => [
      `${side}.volume`,
      ...axesOf(dim).map((axis) => `${side}.centroid.${axis}`),
    ]),
    sizeName(axisymmetric ? 3 : dim),
    "isoperimetricRatio",
  ],
  prepare:
    () =>
    ({ instant }) =>
      shapeMetrics(instant.interfaces[0].cut),
});

/** The greatest size of the field that has the flux. */
export function greatestSpeed({ materials, instant, fields }: Solution): number {
  const speeds = materials.flatMap((material) =>
    greatestSizes(instant.regions[material.index].cut.inside, ["norm(u)"], {
      u: fields[imposedIn(material)?.name ?? ""],
    }),
  );
  return Math.max(...speeds);
}
