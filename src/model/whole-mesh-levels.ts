// Time levels that outlive their spaces. Where a motion renews the spaces, each level is recorded on
// spaces on the whole mesh, with NaN wherever it has no value.
import { type Layout, layoutOf } from "../fem/layout.js";
import { forEachNode, lagrange } from "../fem/space.js";
import { originalCell } from "../mesh/mesh.js";
import { allCells } from "../mesh/sets.js";
import type { Formulation } from "./formulation.js";
import type { Recorded } from "./history.js";

const wholeLayouts = new WeakMap<Formulation, Layout>();
const places = new WeakMap<Layout, Int32Array>();

/** It has the fields alone: no step reads an earlier multiplier. */
export function wholeLayout(formulation: Formulation, { blocks }: Layout): Layout {
  const known = wholeLayouts.get(formulation);
  if (known) return known;
  const cells = allCells(formulation.setup.mesh);
  const spaces = formulation.unknowns.map(({ name, isGlobal, space }, i) => [
    name,
    isGlobal ? blocks[i].space : lagrange(cells, space),
  ]);
  const layout = layoutOf(Object.fromEntries(spaces));
  wholeLayouts.set(formulation, layout);
  return layout;
}

/** Where each of the fields' degrees of freedom stands in a record. */
function placesOf(formulation: Formulation, layout: Layout): Int32Array {
  const known = places.get(layout);
  if (known) return known;
  const { blocks } = wholeLayout(formulation, layout);
  const found = new Int32Array(layout.blocks[blocks.length]?.first ?? layout.size);
  blocks.forEach((whole, i) => {
    const { space, first } = layout.blocks[i];
    const { components, element } = space;
    forEachNode(space, (node, cell, local) => {
      const origin = originalCell(space.mesh, cell);
      const place = whole.first + whole.space.cellNodes[origin * element.size + local] * components;
      for (let c = 0; c < components; c++) found[first + node * components + c] = place + c;
    });
  });
  places.set(layout, found);
  return found;
}

/** A level of a layout, as it is recorded. */
export function onWholeMesh(formulation: Formulation, layout: Layout, level: Recorded): Recorded {
  const at = placesOf(formulation, layout);
  const values = new Float64Array(wholeLayout(formulation, layout).size).fill(NaN);
  for (let i = 0; i < at.length; i++) values[at[i]] = level.values[i];
  return { ...level, values };
}

/** A recorded level in a layout. */
export function inLayout(formulation: Formulation, layout: Layout, level: Recorded): Recorded {
  const at = placesOf(formulation, layout);
  const values = new Float64Array(layout.size).fill(NaN);
  for (let i = 0; i < at.length; i++) values[i] = level.values[at[i]];
  return { ...level, values };
}
