// Where two regions are, and how fast their field is.
import { greatestNorm } from "../../fem/greatest.js";
import { integrate, integrateEach } from "../../fem/integrate.js";
import type { Cut } from "../../geometry/cut.js";
import type { Measure } from "../../geometry/measure.js";
import { imposedIn } from "../conditions/flux.js";
import { ModelError } from "../errors.js";
import { axesOf } from "../records.js";
import type { Metrics, Output, Solution } from "../solution.js";
import { type Expansion, expansionOf, type Varying } from "./expansion.js";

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

function expandShape({ instant }: Solution, name: string): Expansion {
  const [{ cut }, [side, , axis = "0"]] = [instant.interfaces[0], name.split(".")];
  const { dim, axisymmetric } = cut.mesh;
  const over = (measure: Measure, text = "1"): Varying => ({ terms: [{ measure, text }] });
  const size = over(cut.boundary);
  if (side === "interface") return expansionOf(name, "size", { size });
  const region = side === "outside" ? cut.outside : cut.inside;
  const volume = over(region);
  if (name === "isoperimetricRatio")
    return expansionOf(name, `size/volume^(1 - 1/${axisymmetric ? 3 : dim})`, { size, volume });
  const moment = over(region, axisymmetric && axis === "x" ? "0" : axis);
  return expansionOf(name, axis === "0" ? "volume" : "moment/volume", { moment, volume });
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
  prepare({ materials: [{ mesh }] }) {
    const reason =
      "overlapping meshes do not combine with two-phase flow: use stokes or navier-stokes";
    if (mesh.stack) throw new ModelError("regions", reason);
    const evaluate = ({ instant }: Solution): Metrics => shapeMetrics(instant.interfaces[0].cut);
    return Object.assign(evaluate, { expand: expandShape });
  },
});

/**
 * Of the first region: its mean velocity, and `circularity`, the size of the boundary of a ball of its
 * volume over that of the interface. Both are 0 if it is absent. A user's own names take precedence.
 */
export function dropMetrics(taken: readonly string[] = []): Output {
  const allNames = (dim: number): string[] => [
    ...axesOf(dim).map((axis) => `inside.velocity.${axis}`),
    "circularity",
  ];
  function evaluate({ instant, materials, fields }: Solution): Metrics {
    const { inside, boundary, mesh } = instant.interfaces[0].cut;
    const u = fields[imposedIn(materials[0])?.name ?? ""];
    const components = axesOf(mesh.dim).map((axis) => `u.${axis}`);
    const [volume, ...momentum] = integrateEach(inside, `[1, ${components}]`, { u });
    if (mesh.axisymmetric) momentum[0] = 0;
    const size = integrate(boundary, "1");
    const ofBall =
      mesh.dim === 2 && !mesh.axisymmetric
        ? Math.sqrt(4 * Math.PI * volume)
        : Math.cbrt(36 * Math.PI * volume ** 2);
    const values = [
      ...momentum.map((total) => (volume > 0 ? total / volume : 0)),
      size > 0 ? ofBall / size : 0,
    ];
    const entries = allNames(mesh.dim).map((name, i) => [name, values[i]] as const);
    return Object.fromEntries(entries.filter(([name]) => !taken.includes(name)));
  }
  return {
    names: (dim) => allNames(dim).filter((name) => !taken.includes(name)),
    prepare: () => evaluate,
  };
}

/** The greatest size of the field that has the flux. */
export function greatestSpeed({ materials, instant, fields }: Solution): number {
  const speeds = materials.map((material) =>
    greatestNorm(
      instant.regions[material.index].cut.inside,
      fields[imposedIn(material)?.name ?? ""],
    ),
  );
  return Math.max(...speeds);
}
