// The model that an error is measured against: the same on the same mesh, with elements of one order more.
import {
  type FieldDeclaration,
  fieldsOfVector,
  type Layout,
  mapValues,
  maxOrder,
  type Model,
  ModelError,
  reinterpolated,
  type System,
  vectorOfFields,
} from "../../toolkit.js";

/**
 * The σ of Nitsche's penalty σk²/h at the higher order. A penalty that stays the same serves best,
 * since a stiffer one locks the cells at a corner. But from order 1, and in 3D, that may be too weak.
 */
const nitscheFor = (sigma: number, order: number, dim: number): number =>
  dim === 2 && order > 1 ? sigma * (order / (order + 1)) ** 2 : sigma;

/** Of a system's model, or of one with other numbers. Its boundary is curved, so that the error of a polygon shows. */
export function enriched({ setup, formulation, model: own }: System, model = own): Model {
  const { method, mesh } = setup;
  if (mesh.stack)
    throw new ModelError("adapt", "this refines one mesh, so no region may have a mesh of its own");
  const spaceOf = (field: string): (typeof formulation.unknowns)[number]["space"] | undefined =>
    formulation.unknowns.find((each) => each.field === field && !each.isGlobal)?.space;
  const fields = mapValues(model.equation.fields, (declaration, field): FieldDeclaration => {
    const space = spaceOf(field);
    if (!space) return declaration;
    // A bubble keeps a pair stable, which at the next order takes a whole degree.
    const order = space.bubble ? Math.max(space.order + 2, mesh.dim + 1) : space.order + 1;
    if (order <= maxOrder)
      return { ...declaration, order, continuous: space.continuous, bubble: false };
    throw new ModelError(
      "adapt",
      `the estimate of the error would take elements of order ${order} for ${field}, and the highest is ${maxOrder}: lower the element's order`,
    );
  });
  const { method: kind, order = 2 * method.order + 2, mapOrder = 1 } = method.geometry;
  const isMapped = kind === "isoparametric" && mapOrder > 1;
  return {
    ...model,
    equation: { ...model.equation, fields },
    method: {
      ...model.method,
      peakSampling: (model.method?.peakSampling ?? 1) + (mesh.dim === 2 ? 5 : 1),
      // Without a flux the penalties are the model's own terms, which may be written with k.
      order: method.order + Number(!model.equation.flux),
      nitsche: nitscheFor(method.nitsche, method.order, mesh.dim),
      impose: method.impose.startsWith("nitsche") ? method.impose : "nitsche",
      geometry: {
        method: isMapped ? kind : "curved",
        order: Math.max(order, 2 * method.order + 2) + (mesh.dim === 2 ? 2 : 0),
        mapOrder: mapOrder + 1,
      },
    },
  };
}

/** Degrees of freedom in another layout on the same mesh. What only that has is zero. */
export function inLayout(to: Layout, from: Layout, vector: Float64Array): Float64Array {
  const fields = fieldsOfVector(from, vector);
  const shared = to.blocks.filter(({ name }) => name in fields);
  return vectorOfFields(
    to,
    Object.fromEntries(
      shared.map(({ name, space }) => [name, reinterpolated(fields[name], space)]),
    ),
  );
}
