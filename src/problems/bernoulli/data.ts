// The flux and the potential on the box: from formulas, from files, or computed from the truth.
import { type BoundarySites, quadratureSites } from "../../fem/boundary-sites.js";
import { FactoredForms } from "../../fem/factored-forms.js";
import { pointValues } from "../../fem/point-values.js";
import { lagrange, type Space } from "../../fem/space.js";
import { normalSymbols } from "../../fem/symbols.js";
import { compileScalar } from "../../formula/compile.js";
import { coordinates, time } from "../../formula/expression.js";
import { largestCell } from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import { cellsAt } from "../../mesh/locate.js";
import type { Mesh } from "../../mesh/mesh.js";
import { allCells, boundaryFacets } from "../../mesh/sets.js";
import { refineUniformly } from "../../mesh/refine.js";
import type { FormulaValue } from "../schema.js";
import { checkSize, coarseMesh } from "../background.js";
import { checkFinite } from "../checks.js";
import { CaseError, type KeyPath } from "../errors.js";
import { type Measured, measuredFlux, type Quantity, readMeasured } from "./data-file.js";
import { type Observations, solveState } from "./misfit.js";
import type { BernoulliSetting } from "./setting.js";
import { cutRoundHoles } from "./shapes.js";

export interface BoundaryData {
  /** The flux against each basis function of the setting's space. */
  readonly fluxLoad: Float64Array;
  readonly sites: Omit<Observations, "values">;
  readonly isMeasured: boolean;
  /** Of the mesh on which the potential is computed, if it is. */
  readonly cellCount?: number;
  /** The potential at the sites, before any noise is added. It may take a long solve. */
  potential(): Float64Array;
}

type Sampler = (sites: BoundarySites) => Float64Array;

const sitesOf = ({ mesh, element }: Space): BoundarySites =>
  quadratureSites(boundaryFacets(mesh), 2 * element.degree + 2);

function formulaSampler(
  { formulas }: BernoulliSetting,
  text: string | number,
  path: KeyPath,
): Sampler {
  const { dim } = formulas;
  const normal = normalSymbols.slice(0, dim);
  const expr = formulas.scalar(text, path, { symbols: new Map([["n", normal]]) });
  const evaluate = compileScalar(expr, [time, ...coordinates.slice(0, dim), ...normal]);
  return ({ points, normals, weights }) =>
    weights.map((_, site) => {
      const [point, n] = [points, normals].map((all) => all.subarray(site * dim, (site + 1) * dim));
      const value = evaluate(0, ...point, ...n);
      if (Number.isFinite(value)) return value;
      throw new CaseError(path, `this is not a finite number at ${formatPoint(point)}`);
    });
}

function loadOf(space: Space, flux: Sampler): Float64Array {
  const sites = sitesOf(space);
  const weighted = flux(sites).map((value, site) => value * sites.weights[site]);
  return pointValues(space, sites.points, sites.cells).applyTransposed(weighted);
}

interface DataMesh {
  readonly cellCount: number;
  build(): Mesh;
}

/** The mesh for `data.dirichlet.cells`. A mesh from a file is halved until its cells are as small. */
function dataMesh(
  { spec, context, formulas, designs }: BernoulliSetting,
  cells: FormulaValue,
): DataMesh {
  const path = ["data", "dirichlet", "cells"];
  const { dim } = formulas;
  const { box, file } = spec.mesh;
  const perAxis = Array.isArray(cells) ? cells : Array<FormulaValue>(dim).fill(cells);
  if (perAxis.length !== dim) throw new CaseError(path, `expected ${dim} numbers, one per axis`);
  const counts = perAxis.map((count) => formulas.number(count, path, { whole: true, min: 1 }));
  const boxed = { ...spec, mesh: { box, cells: counts, refine: 0 } };
  let mesh: DataMesh = {
    cellCount: counts.reduce((product, count) => product * count, dim === 2 ? 2 : 6),
    build: () => coarseMesh(boxed, context.files),
  };
  if (file !== undefined) {
    const coarse = context.files.mesh(file);
    const ratio = (largestCell(coarse) * Math.max(...counts)) / designs.size;
    const halvings = Math.max(0, Math.ceil(Math.log2(ratio) - 1e-9));
    mesh = {
      cellCount: coarse.cellCount * 2 ** (dim * halvings),
      build: () => refineUniformly(coarse, halvings),
    };
  }
  checkSize(boxed, mesh.cellCount, dim, path);
  return mesh;
}

/** Solves the forward problem round the true holes, with the case's order on a mesh of its own. */
function computedPotential(
  setting: BernoulliSetting,
  mesh: Mesh,
  flux: Sampler,
  points: Float64Array,
): Float64Array {
  const { context, truth, form, order, cutOptions, designs } = setting;
  const { dim } = mesh;
  if (!truth) throw new Error("Data cannot be computed without the truth.");
  const cut = cutRoundHoles("truth", truth.shape, mesh, { order: cutOptions.order });
  checkFinite({ path: ["physics", "source"], value: form.bindings.source, measure: cut.inside }, 0);
  if (mesh.cellCount <= setting.mesh.cellCount) {
    context.warn(
      "data.dirichlet.cells gives a mesh no finer than the case's own, so the data are no more accurate than the model and may share its errors.",
    );
  }
  const space = lagrange(allCells(mesh), { order });
  const forms = new FactoredForms(designs.timer);
  try {
    const { u } = solveState(setting.dataForm(space), cut, loadOf(space, flux), forms);
    const cells = new Int32Array(points.length / dim).map(
      (_, site) => cellsAt(mesh, points.subarray(site * dim, (site + 1) * dim))[0],
    );
    return pointValues(space, points, cells).apply(u.values);
  } finally {
    forms.dispose();
  }
}

/** Reads the files. `data.file` gives whichever of the two quantities has no key of its own. */
function readFiles({
  spec: { data },
  context,
  mesh,
}: BernoulliSetting): Partial<Record<Quantity, Measured>> {
  const quantities = ["dirichlet", "neumann"] as const;
  const read = (
    name: string,
    path: KeyPath,
    wanted: readonly Quantity[],
  ): ReturnType<typeof readMeasured> =>
    readMeasured({ name, path, table: context.files.table(name) }, mesh, wanted);
  const missing = quantities.filter((quantity) => data[quantity] === undefined);
  if (data.file === undefined && missing.length > 0)
    throw new CaseError(["data"], `give ${missing.join(" and ")}, or a file with such columns`);
  if (data.file !== undefined && missing.length === 0)
    throw new CaseError(
      ["data", "file"],
      "dirichlet and neumann are both given, so the file would not be read: remove one of the three",
    );
  const own = quantities.map((quantity) => {
    const given = data[quantity];
    const name = typeof given === "object" ? given.file : undefined;
    return name === undefined ? {} : read(name, ["data", quantity, "file"], [quantity]);
  });
  return {
    ...own[0],
    ...own[1],
    ...(data.file !== undefined && read(data.file, ["data", "file"], missing)),
  };
}

export function readData(setting: BernoulliSetting): BoundaryData {
  const { spec, context, mesh, form } = setting;
  const { dirichlet = 0, neumann = 0 } = spec.data;
  const path = ["data", "dirichlet"];
  if (
    typeof dirichlet === "object" &&
    (dirichlet.cells === undefined) === (dirichlet.file === undefined)
  )
    throw new CaseError(path, "give a formula, or one of cells and file");
  const { dirichlet: potentials, neumann: fluxes } = readFiles(setting);
  const flux: Sampler = fluxes
    ? (sites) => measuredFlux(fluxes, sites)
    : formulaSampler(setting, neumann as string | number, ["data", "neumann"]);

  const quadrature = sitesOf(form.space);
  const h = largestCell(mesh, quadrature.cells);
  const { points, cells, weights } = potentials?.samples ?? quadrature;
  const shared = {
    fluxLoad: loadOf(form.space, flux),
    sites: { points, cells, weights: weights.map((area) => area / h) },
    isMeasured: potentials !== undefined,
  };
  if (potentials) {
    const { coverage } = potentials.samples;
    if (coverage < 0.9) {
      context.warn(
        `The potentials in ${potentials.file.name} cover ${Math.round(100 * coverage)} % of the boundary. The cost leaves out the rest, and the hole is less well determined.`,
      );
    }
    return { ...shared, potential: () => potentials.values };
  }
  if (typeof dirichlet !== "object") {
    const values = formulaSampler(setting, dirichlet, path)(quadrature);
    return { ...shared, potential: () => values };
  }
  if (!setting.truth)
    throw new CaseError(
      [...path, "cells"],
      'computing the potential needs the true shape: add "truth"',
    );
  const fine = dataMesh(setting, dirichlet.cells ?? 0);
  return {
    ...shared,
    cellCount: fine.cellCount,
    potential: () => computedPotential(setting, fine.build(), flux, points),
  };
}
