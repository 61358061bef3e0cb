// Which `.vtu` files a snapshot makes, and the `.pvd` files that list them.
import type { Snapshot } from "../fem/snapshot.js";
import { escapeMarkup, fileStem } from "./markup.js";
import type { VtkGrid } from "./vtk-format.js";

/** The regions, the cut boundary and an adapted mesh each have a `.pvd`, since only the regions carry fields. */
export const collections = ["solution", "boundary", "mesh"] as const;
export type Collection = (typeof collections)[number];

export interface Entry {
  readonly step: number;
  readonly time: number;
  readonly part: number;
  readonly name: string;
  readonly file: string;
}

export const listHead =
  '<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>';

export function listText(entries: readonly Entry[]): string {
  const lines = entries.map(
    ({ time, part, name, file }) =>
      `<DataSet timestep="${time}" part="${part}" name="${escapeMarkup(name)}" file="${file}"/>`,
  );
  return [listHead, ...lines, "</Collection>\n</VTKFile>\n"].join("\n");
}

/** One grid for each region or surface with fields, or else the one of the cut boundary or of the mesh. */
export function gridsOf(
  { dim, regions, surfaces = [], boundary, mesh }: Snapshot,
  collection: Collection,
  step: number,
  time = step,
): (Entry & { readonly grid: VtkGrid })[] {
  const grids = {
    boundary: [{ ...boundary, name: "boundary", dim, corners: dim, fields: [] }],
    mesh: mesh ? [{ ...mesh, name: "mesh", dim, corners: dim + 1, fields: [] }] : [],
    solution: [
      ...regions.map((region) => ({ ...region, dim, corners: dim + 1 })),
      ...surfaces.map((surface) => ({ ...surface, dim, corners: dim })),
    ],
  }[collection];
  return grids.flatMap((grid, part) => {
    const stem = grids.length > 1 ? `${collection}-${fileStem(grid.name)}` : collection;
    const file = `${stem}-${String(step).padStart(6, "0")}.vtu`;
    return grid.cells.length > 0 ? [{ step, time, part, name: grid.name, file, grid }] : [];
  });
}
