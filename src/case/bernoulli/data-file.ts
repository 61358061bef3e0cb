// Measured values along the box, from a table with rows in any order and at any spacing.
import {
  type BoundarySamples,
  fitAlongBoundary,
  placeOnBoundary,
} from "../../fem/boundary-samples.js";
import type { BoundarySites } from "../../fem/boundary-sites.js";
import { formatPoint } from "../../mesh/errors.js";
import type { Mesh } from "../../mesh/mesh.js";
import { CaseError, type KeyPath } from "../../model/errors.js";
import type { Table } from "../../model/loop.js";
import { axesOf } from "../../model/records.js";

export type Quantity = "dirichlet" | "neumann";

const columnNames: Readonly<Record<Quantity, readonly string[]>> = {
  dirichlet: ["dirichlet", "u", "potential", "gd"],
  neumann: ["neumann", "flux", "dudn", "gn"],
};

export interface MeasuredFile {
  readonly name: string;
  readonly path: KeyPath;
  readonly table: Table;
}

/** Without case, punctuation and a unit in brackets. */
const plain = (heading: string): string =>
  heading
    .replace(/[([].*/, "")
    .toLowerCase()
    .replace(/[^a-z0-9]/g, "");

/** The columns of the coordinates, and then that of each wanted quantity. */
function columnsOf(
  { name, path, table }: MeasuredFile,
  dim: number,
  wanted: readonly Quantity[],
): number[] {
  const headings = table.columns.map(plain);
  const axes = axesOf(dim);
  const refuse = (): never => {
    throw new CaseError(
      path,
      `${name} needs the columns ${[...axes, ...wanted].join(", ")}, but it has ${table.columns.join(", ") || "none with numbers"}`,
    );
  };
  if (headings.every((heading, i) => heading === String(i + 1))) {
    return headings.length === dim + wanted.length ? [...headings.keys()] : refuse();
  }
  const claimed = ["x", "y", "z", ...Object.values(columnNames).flat()];
  const spare = [...headings.keys()].filter((column) => !claimed.includes(headings[column]));
  const named = wanted.map((quantity) =>
    headings.findIndex((heading) => columnNames[quantity].includes(heading)),
  );
  // One column of any other name can mean only the one quantity that is still missing.
  if (spare.length === 1 && named.includes(-1)) named[named.indexOf(-1)] = spare[0];
  const columns = [...axes.map((axis) => headings.indexOf(axis)), ...named];
  return columns.includes(-1) ? refuse() : columns;
}

export interface Measured {
  readonly file: MeasuredFile;
  readonly samples: BoundarySamples;
  readonly values: Float64Array;
}

export function readMeasured(
  file: MeasuredFile,
  mesh: Mesh,
  wanted: readonly Quantity[],
): Partial<Record<Quantity, Measured>> {
  const { name, path, table } = file;
  const { dim } = mesh;
  if (table.rows.length === 0) throw new CaseError(path, `${name} has no rows`);
  const columns = columnsOf(file, dim, wanted);
  const broken = table.rows.findIndex((row) =>
    columns.some((column) => !Number.isFinite(row[column])),
  );
  if (broken >= 0)
    throw new CaseError(path, `data row ${broken + 1} of ${name} has a number that is not finite`);
  const points = Float64Array.from(
    table.rows.flatMap((row) => columns.slice(0, dim).map((column) => row[column])),
  );
  const samples = placeOnBoundary(mesh, points, (row) => {
    const point = formatPoint(points.subarray(row * dim, (row + 1) * dim));
    throw new CaseError(
      path,
      `data row ${row + 1} of ${name} is at ${point}, which is not on the boundary of the mesh`,
    );
  });
  return Object.fromEntries(
    wanted.map((quantity, i) => [
      quantity,
      { file, samples, values: Float64Array.from(table.rows, (row) => row[columns[dim + i]]) },
    ]),
  );
}

/** The flux is a load on all of the boundary, so it is needed between the samples too. */
export function measuredFlux(
  { file, samples, values }: Measured,
  sites: BoundarySites,
): Float64Array {
  const flux = fitAlongBoundary(samples, values, sites);
  const bare = flux.findIndex(Number.isNaN);
  if (bare < 0) return flux;
  const dim = sites.points.length / flux.length;
  throw new CaseError(
    file.path,
    `${file.name} has no flux on the side round ${formatPoint(sites.points.subarray(bare * dim, (bare + 1) * dim))}: every side needs a row away from its corners`,
  );
}
