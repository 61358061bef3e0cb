// Trace finite elements: the mesh's own functions on the cells that a surface crosses. A penalty on
// their normal derivative in those cells fixes them off the surface (Grande, Lehrenfeld and Reusken,
// "Analysis of a high-order trace finite element method for PDEs on level set surfaces").
import { type Field, zeroField } from "../fem/field.js";
import { type WeakForm, weakForm } from "../fem/form.js";
import type { Bindings } from "../fem/integrand.js";
import { pointValues } from "../fem/point-values.js";
import { forEachNode, lagrange, nodePoints, type Space } from "../fem/space.js";
import type { feetOn } from "../geometry/boundary/closest-point.js";
import { type Foot } from "../geometry/boundary/closest-point.js";
import { cellMeasure, type Measure } from "../geometry/measure.js";
import { localLevelSet, nearestOf, vectorAt } from "../geometry/normals.js";
import { withFacetRule } from "../geometry/restrict.js";
import { addScaled, dot } from "../geometry/simplex.js";
import { verticesOf } from "../mesh/adjacency.js";
import { toPhysical } from "../mesh/cell-map.js";
import { type CellSet, union } from "../mesh/sets.js";

/** The penalty's integrand, for a weight and a field of normals. */
export const normalPenalty = (u: string, v: string, weight: string, normal: string): string =>
  `(${weight})*inner(dot(grad(${u}), ${normal}), dot(grad(${v}), ${normal}))`;

/** A level set's normal that turns further from the surface's in its own cell has passed a centre of curvature. */
const leastAlignment = 0.1;

/**
 * The normal of a surface throughout its cells, as accurate as elements of some order need it. Each
 * cell takes that of the level set which carries most of the surface there.
 */
export function normalField(surface: Measure, cells: CellSet, order: number): Field {
  const { mesh, pieces } = withFacetRule(surface, 1);
  const { dim } = mesh;
  const space = lagrange(cells, {
    order: Math.max(1, order - 1),
    components: dim,
    continuous: false,
  });
  const [field, nodes, { size }] = [zeroField(space), nodePoints(space), space.element];
  const heaviest = new Map<number, number>();
  pieces.entities.forEach((cell, piece) => {
    for (let q = pieces.offsets[piece]; q < pieces.offsets[piece + 1]; q++)
      if (!(pieces.weights[q] <= pieces.weights[heaviest.get(cell) ?? -1])) heaviest.set(cell, q);
  });
  const point = [0, 0, 0];
  for (const [cell, q] of heaviest) {
    const origin = vectorAt(mesh.vertices, dim, verticesOf(mesh, cell)[0]);
    const typical = vectorAt(pieces.normals, dim, q);
    toPhysical(mesh, cell, pieces.points.subarray(q * dim), point);
    const all = (surface.levelSets?.(cell) ?? []).map((each) => localLevelSet(each, mesh, cell));
    const own = all.length > 0 && nearestOf(all, addScaled(point, origin, -1));
    for (const node of space.cellNodes.subarray(cell * size, (cell + 1) * size)) {
      const normal = own ? own(addScaled(vectorAt(nodes, dim, node), origin, -1)).normal : typical;
      const alignment = dot(normal, typical);
      const isSound = Math.abs(alignment) > leastAlignment;
      for (let i = 0; i < dim; i++)
        field.values[node * dim + i] = isSound ? Math.sign(alignment) * normal[i] : typical[i];
    }
  }
  return field;
}

/** The form of an L² projection onto trace elements, in `u_` and `v_`, which lacks the term on the surface. */
export const traceProjection = (
  space: Space,
  normal_: Field,
  weight = "0.1*h",
  bindings?: Bindings,
): WeakForm<"u_"> =>
  weakForm({ u_: space }, { v_: space }).add(
    cellMeasure(space.cells),
    normalPenalty("u_", "v_", weight, "normal_"),
    { ...bindings, normal_ },
  );

/** A field's values at some feet, one foot after the other. */
export function valuesAtFeet({ space, values }: Field, feet: readonly Foot[]): Float64Array {
  const { components } = space;
  const atFeet = pointValues(
    space,
    Float64Array.from(feet.flatMap(({ point }) => [...point])),
    Int32Array.from(feet, ({ cell }) => cell),
  );
  const out = new Float64Array(feet.length * components);
  for (let c = 0; c < components; c++)
    atFeet
      .apply(values.filter((_, i) => i % components === c))
      .forEach((value, i) => (out[i * components + c] = value));
  return out;
}

/** A field on a surface, in the space of another nearby. New nodes take the values at their feet. */
export function extendedAlongNormals(
  field: Field,
  footOf: ReturnType<typeof feetOn>,
  space: Space,
): Field {
  const { components, element, mesh } = space;
  const extended = zeroField(space);
  const isKnown = new Uint8Array(space.nodeCount);
  const copy = (node: number, values: Float64Array, from: number): void =>
    extended.values.set(
      values.subarray(from * components, (from + 1) * components),
      node * components,
    );
  // Two sets of cells may share a node and no cell, so nodes are matched in a space on both.
  const both = lagrange(union(space.cells, field.space.cells), { order: element.degree });
  const sources = new Int32Array(both.nodeCount).fill(-1);
  const inBoth = (cell: number, local: number): number =>
    both.cellNodes[cell * element.size + local];
  forEachNode(field.space, (node, cell, local) => (sources[inBoth(cell, local)] = node));
  forEachNode(space, (node, cell, local) => {
    const from = sources[inBoth(cell, local)];
    if (from >= 0) copy(node, field.values, from);
    isKnown[node] = Number(from >= 0);
  });
  const [points, fresh] = [nodePoints(space), [...isKnown.keys()].filter((node) => !isKnown[node])];
  const feet = fresh.map((node) => footOf(points.subarray(node * mesh.dim, (node + 1) * mesh.dim)));
  const values = valuesAtFeet(field, feet);
  fresh.forEach((node, i) => copy(node, values, i));
  return extended;
}
