// Which region lies on which of some overlapping meshes, and on either side of their rims.
import { cutMesh } from "../../geometry/cut-mesh.js";
import type { CutDetails } from "../../geometry/cut.js";
import { totalWeight } from "../../geometry/measure.js";
import { probeOf } from "../../geometry/probe.js";
import type { Shape } from "../../geometry/shape.js";
import { dividedAt, pointOn } from "../../geometry/stack/measures.js";
import { meshBounds } from "../../mesh/bounds.js";
import type { Span, Stack } from "../../mesh/mesh.js";
import { CaseError } from "../errors.js";
import { pointIn } from "./connected-parts.js";
import type { Geometry } from "./partition.js";

export const allOf = (...shapes: (Shape | undefined)[]): Shape => ({
  kind: "intersect",
  shapes: shapes.filter((shape) => shape !== undefined),
});

/** The layer of each region. One that has a shape lies on the first mesh after it that it meets. */
export function layersOf({ regions, domain, mesh }: Geometry, visible: readonly Shape[]): number[] {
  const { layers } = mesh.stack as Stack;
  let next = 0;
  return regions.map(({ name, where }, i) => {
    if (!where) return next++;
    if (next === layers.length - 1) return next;
    const earlier = regions.slice(0, i).flatMap((each) => each.where?.at(0) ?? []);
    const own = allOf(domain?.at(0), where.at(0), {
      kind: "not",
      shape: { kind: "union", shapes: earlier },
    });
    const [first, second] = layers.flatMap(({ mesh }, layer) => {
      if (layer < next) return [];
      const cut = cutMesh(mesh, allOf(own, visible[layer]), { order: 1 });
      const [area, bounds] = [totalWeight(cut.inside), meshBounds(mesh)];
      return area > 1e-10 * (bounds[2] - bounds[0]) ** 2 ? [{ layer, cut }] : [];
    });
    if (!second) return first?.layer ?? next;
    const carrier = regions.filter((region) => !region.where)[first.layer].name;
    throw new CaseError(
      where.path,
      `${name} lies on the mesh of ${carrier}, but reaches beyond it near ${pointIn(second.cut.activeCells)}: enlarge that mesh, or list ${name} after it`,
    );
  });
}

/** With the region of its cell, and then that of its partner if it has one. */
export type RegionSpan = Span & { readonly regions: readonly number[] };

/** The contacts and walls that lie in the domain. */
export function spansIn(
  { mesh, domain, regions }: Geometry,
  layerOf: readonly number[],
  { creases = [], through }: CutDetails,
): RegionSpan[] {
  const { layers, contacts, walls, tolerance } = mesh.stack as Stack;
  const background = layers[layers.length - 1].mesh;
  const probe = (shape?: Shape): ReturnType<typeof probeOf> => probeOf(shape, background);
  const [within, shapes] = [probe(domain?.at(0)), regions.map(({ where }) => probe(where?.at(0)))];
  const levelSets = [within, ...shapes, ...creases.map(probe)].flatMap(({ leaves }) => leaves);
  function regionBeside(span: Span, side: number, cell: number): number {
    const layer = layers.findIndex(({ firstCell }) => cell >= firstCell);
    const point = Float64Array.from(
      pointOn(span, 0.43),
      (x, axis) => x + side * tolerance * span.normal[axis],
    );
    if (domain && !(within.evaluate(point) < 0)) return -1;
    return regions.findIndex(
      ({ where }, i) => layerOf[i] === layer && (!where || shapes[i].evaluate(point) < 0),
    );
  }
  return [...contacts, ...walls]
    .flatMap((span) => dividedAt(span, levelSets, tolerance))
    .map((span) => {
      const own = regionBeside(span, -1, span.cell);
      if (span.partner >= 0)
        return { ...span, regions: [own, regionBeside(span, 1, span.partner)] };
      // A face of the domain that lies on a side without a condition belongs to the cut.
      const isFace = !through?.mask[span.facet] && regionBeside(span, 1, span.cell) < 0;
      return { ...span, regions: [isFace ? -1 : own] };
    })
    .filter(({ regions }) => !regions.includes(-1));
}
