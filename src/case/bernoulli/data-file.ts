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
  const refuse = (missing = ""): never => {
    throw new CaseError(
      path,
      `${name} needs the columns ${[...axes, ...wanted].join(", ")}, but it has ${table.columns.join(", ") || "none with numbers"}${missing}`,
    );
  };
  if (headings.every((heading, i) => heading === String(i + 1))) {
    return headings.length === dim + wanted.length ? [...headings.keys()] : refuse();
  }
  const values = headings.filter((heading) => !["x", "y", "z"].includes(heading));
  // A file's only value column may have any name but a row number's or the other quantity's.
  const claimed = ["index", "id", "n", "no", "row", ...Object.values(columnNames).flat()];
  const isOnly = wanted.length === 1 && values.length === 1 && !/^\d+$/.test(values[0]);
  const free = isOnly && !claimed.includes(values[0]) ? values : [];
  const accepted = [
    ...axes.map((axis) => [axis]),
    ...wanted.map((quantity) => [...columnNames[quantity], ...free]),
  ];
  return accepted.map((names) => {
    const found = [...headings.keys()].filter((column) => names.includes(headings[column]));
    if (found.length === 1) return found[0];
    if (found.length === 0) refuse(`. None is headed ${names.join(" or ")}`);
    const doubled = found.map((column) => `"${table.columns[column]}"`).join(" and ");
    throw new CaseError(
      path,
      `${name} gives ${names[0]} twice, in ${doubled}: rename or remove one`,
    );
  });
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
