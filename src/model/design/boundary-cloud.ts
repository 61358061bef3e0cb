// How fast a model's shapes move with one of its numbers, at the points of the cut's rules.
import type { Term } from "../../fem/integrand.js";
import { forEachIntegral } from "../../fem/integrate.js";
import { boundaryCloud } from "../../geometry/boundary/closest-point.js";
import { type Measure, totalWeight } from "../../geometry/measure.js";
import { levelSetAt, probeOf, type ShapeProbe } from "../../geometry/probe.js";
import { everywhere, levelSetsOf } from "../../geometry/shape.js";
import { dot, maxNorm } from "../../linalg/vector.js";
import { meanSize } from "../../methods/boundary-cells.js";
import type { Cut } from "../../geometry/cut.js";
import type { Geometry } from "../geometry/partition.js";
import { geometryOf } from "../geometry/read-geometry.js";
import type { System } from "../system.js";

/** The radius of a ball, and like it for any shape: from the smaller side's volume over the boundary's area. */
export function radiusOf({ inside, outside, boundary, mesh, cutCells }: Cut): number {
  const volume = Math.min(totalWeight(inside), totalWeight(outside));
  return Math.max(2 * meanSize(cutCells), (mesh.dim * volume) / totalWeight(boundary));
}

const shapesOf = ({ domain, regions }: Geometry): Geometry["domain"][] => [
  domain,
  ...regions.map(({ where }) => where),
];

/** In cell sizes: how near a shape's boundary a point is if it lies on it. */
const nearness = 1e-4;
const standOff = 1e-3;

/** The points of one surface, each with the first shape that it lies on. */
class Points {
  private readonly places: Float64Array[];
  private readonly owners: {
    shape: number;
    distance: number;
    alignment: number;
    signature?: string;
  }[];

  constructor(boundary: Measure, geometry: Geometry) {
    const { mesh, pieces } = boundary;
    const [{ points, sizes }, { dim }] = [boundaryCloud({ mesh, boundary }), mesh];
    const probes = shapesOf(geometry).map((shape) => shape && probeOf(shape.at(0), mesh));
    const normal = new Float64Array(dim);
    this.places = Array.from(sizes, (_, q) => points.subarray(q * dim, (q + 1) * dim));
    this.owners = this.places.map((place, q) => {
      for (const [shape, probe] of probes.entries()) {
        const distance = probe?.evaluate(place, normal) ?? Infinity;
        if (!(Math.abs(distance) < nearness * sizes[q])) continue;
        const alignment = Math.sign(dot(normal, pieces.normals.subarray(q * dim, (q + 1) * dim)));
        const { signature } = levelSetAt(probe as ShapeProbe, place) ?? {};
        if (!mesh.copies) return { shape, distance, alignment, signature };
        // A thin wall may move by more than its thickness, so each face is watched from its own side.
        this.places[q] = place.map((x, axis) => x - standOff * sizes[q] * normal[axis]);
        return { shape, distance: probe?.evaluate(this.places[q]) ?? 0, alignment, signature };
      }
      return { shape: -1, distance: 0, alignment: 0 };
    });
  }

  /** Along the surface's normal, to the shapes of a geometry nearby. */
  displacements(other: Geometry): Float64Array {
    const shapes = shapesOf(other).map((shape) => shape?.at(0) ?? everywhere);
    const probes = shapes.map((shape) => probeOf(shape, other.mesh));
    const kept = shapes.map((shape) => new Set(levelSetsOf(shape).map((it) => it.signature)));
    return Float64Array.from(this.owners, ({ shape, distance, alignment, signature }, q) =>
      shape < 0 || (signature && kept[shape].has(signature))
        ? 0
        : alignment * (distance - probes[shape].evaluate(this.places[q])),
    );
  }
}

function geometryWith({ model, setup, parameters }: System, name: string, step: number): Geometry {
  const values = { ...parameters, [name]: parameters[name] + step };
  return geometryOf(model, setup.formulas.with(values), setup.geometry.options);
}

/** For each number that moves a cut: the change that moves it by its radius. */
export function shapeUnits(system: System, names: readonly string[]): Map<string, number> {
  const { start, geometry } = system.setup;
  const cuts = start.cuts.filter(({ boundary }) => totalWeight(boundary) > 0);
  if (cuts.length === 0 || names.length === 0) return new Map();
  const radius = Math.min(...cuts.map(radiusOf));
  const clouds = cuts.map(({ boundary }) => new Points(boundary, geometry));
  const units = names.flatMap((name) => {
    const step = 1e-7 * (Math.abs(system.parameters[name]) || radius);
    const other = geometryWith(system, name, step);
    const travel = Math.max(...clouds.map((cloud) => maxNorm(cloud.displacements(other))));
    return travel > 0 ? [[name, (radius * step) / travel] as const] : [];
  });
  return new Map(units);
}

/** Some densities on the cut, as weights of its points. */
export class BoundaryCloud {
  /** By the points of each surface: that surface, and each row's weights. */
  private readonly surfaces = new Map<
    Float64Array,
    { measure: Measure; points?: Points; weights: Float64Array[] }
  >();

  constructor(private readonly rows: readonly (readonly Term[])[]) {
    rows.forEach((terms, row) => terms.forEach((term) => this.add(term, row)));
  }

  /** Of each row, by a number whose unit is given. */
  derivatives(system: System, name: string, unit: number): number[] {
    const step = 1e-7 * unit;
    const other = geometryWith(system, name, step);
    const totals = this.rows.map(() => 0);
    for (const surface of this.surfaces.values()) {
      surface.points ??= new Points(surface.measure, system.setup.geometry);
      const displacements = surface.points.displacements(other);
      surface.weights.forEach(
        (weights, row) => (totals[row] += dot(weights, displacements) / step),
      );
    }
    return totals;
  }

  private add({ measure, text, bindings }: Term, row: number): void {
    const { pieces } = measure;
    const count = pieces.weights.length;
    const surface = this.surfaces.get(pieces.normals) ?? {
      measure,
      weights: this.rows.map(() => new Float64Array(count)),
    };
    this.surfaces.set(pieces.normals, surface);
    const entities = new Int32Array(count);
    pieces.entities.forEach((cell, i) =>
      entities.fill(cell, pieces.offsets[i], pieces.offsets[i + 1]),
    );
    const offsets = new Int32Array(count + 1).map((_, q) => q);
    const single = { ...measure, pieces: { ...pieces, entities, offsets } };
    let q = 0;
    forEachIntegral(single, text, bindings, ([weight]) => (surface.weights[row][q++] += weight));
  }
}
