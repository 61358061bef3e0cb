// The flux and the potential on the box: from formulas, from files, or computed from the truth.
import { type BoundarySites, quadratureSites, siteMeasure } from "../../fem/boundary-sites.js";
import { pointValues } from "../../fem/point-values.js";
import { normalSymbols } from "../../fem/symbols.js";
import { compileScalar } from "../../formula/compile.js";
import { coordinates, time } from "../../formula/expression.js";
import type { Observations } from "../../model/outputs/misfit.js";
import { steady } from "../../loops/steady.js";
import { longestSide, meshBounds } from "../../mesh/bounds.js";
import { largestCell } from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import { cellsAt } from "../../mesh/locate.js";
import type { Mesh } from "../../mesh/mesh.js";
import { refineUniformly } from "../../mesh/refine.js";
import { boundaryFacets } from "../../mesh/sets.js";
import { CaseError, type KeyPath } from "../../model/errors.js";
import type { Formulas, FormulaValue } from "../../model/formulas.js";
import { run } from "../../model/loop.js";
import type { Solution } from "../../model/solution.js";
import type { ExtraTerm } from "../../model/weak-form.js";
import { fixed } from "../../motions/fixed.js";
import { checkSize, coarseMesh } from "../background.js";
import { type Measured, measuredFlux, type Quantity, readMeasured } from "./data-file.js";
import { type BernoulliCase, defaultNitsche, type InverseProblem } from "./schema.js";

export interface BoundaryData {
  /** The term of the flux through the box. */
  readonly flux: ExtraTerm;
  readonly sites: Omit<Observations, "values">;
  readonly isMeasured: boolean;
  /** Of the mesh on which the potential is computed, if it is. */
  readonly cellCount?: number;
  /** The potential at the sites, before any noise is added. It may take a long solve. */
  potential(): Float64Array;
}

type Sampler = (sites: BoundarySites) => Float64Array;

const sitesOf = (mesh: Mesh, order: number): BoundarySites =>
  quadratureSites(boundaryFacets(mesh), 2 * order + 2);

function formulaSampler(
  { formulas }: InverseProblem,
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

function fluxTerm(mesh: Mesh, order: number, flux: Sampler): ExtraTerm {
  const sites = sitesOf(mesh, order);
  const weights = flux(sites).map((value, site) => value * sites.weights[site]);
  return { integral: "-v", over: siteMeasure(mesh, sites, weights) };
}

function divisionsOf(formulas: Formulas, cells: FormulaValue): number[] {
  const path = ["data", "dirichlet", "cells"];
  const perAxis = Array.isArray(cells) ? cells : Array<FormulaValue>(formulas.dim).fill(cells);
  if (perAxis.length !== formulas.dim)
    throw new CaseError(path, `expected ${formulas.dim} numbers, one per axis`);
  return perAxis.map((count) => formulas.number(count, path, { whole: true, min: 1 }));
}

/** The cells of the box mesh on which the potential is computed, if it is. */
export function dataCells({ data: { dirichlet } }: BernoulliCase, formulas: Formulas): number {
  if (typeof dirichlet !== "object" || dirichlet.cells === undefined) return 0;
  return divisionsOf(formulas, dirichlet.cells).reduce(
    (product, count) => product * count,
    formulas.dim === 2 ? 2 : 6,
  );
}

interface DataMesh {
  readonly cellCount: number;
  build(): Mesh;
}

/** The mesh for `data.dirichlet.cells`. A mesh from a file is halved until its cells are as small. */
function dataMesh(
  { spec, context, formulas, model }: InverseProblem,
  cells: FormulaValue,
): DataMesh {
  const path = ["data", "dirichlet", "cells"];
  const { dim } = formulas;
  const { box, file } = spec.mesh;
  const counts = divisionsOf(formulas, cells);
  const boxed = { ...spec, mesh: { box, cells: counts, refine: 0 } };
  let mesh: DataMesh = {
    cellCount: dataCells(spec, formulas),
    build: () => coarseMesh(boxed, context.files),
  };
  if (file !== undefined) {
    const coarse = context.files.mesh(file);
    const ratio = (largestCell(coarse) * Math.max(...counts)) / longestSide(meshBounds(model.mesh));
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
  problem: InverseProblem,
  mesh: Mesh,
  flux: Sampler,
  points: Float64Array,
): Float64Array {
  const { spec, context, model, order } = problem;
  const { dim } = mesh;
  if (mesh.cellCount <= model.mesh.cellCount) {
    context.warn(
      "data.dirichlet.cells gives a mesh no finer than the case's own, so the data are no more accurate than the model and may share its errors.",
    );
  }
  // With the default stabilization, whatever the case tries out.
  const geometry = { order: model.method?.geometry?.order };
  const method = { order, geometry, nitsche: defaultNitsche, ghostWeights: { u: 1 } };
  const domain = { value: spec.truth ?? 0, path: ["truth"] };
  const terms = [fluxTerm(mesh, order, flux)];
  const forward = { ...model, mesh, domain, motion: fixed, terms, outputs: [], method };
  const [{ solution }] = run(forward, steady(), { ...context, resume: undefined, warn: () => {} });
  const { space, values } = (solution as Solution).fields.u;
  const cells = new Int32Array(points.length / dim).map(
    (_, site) => cellsAt(mesh, points.subarray(site * dim, (site + 1) * dim))[0],
  );
  return pointValues(space, points, cells).apply(values);
}

/** Reads the files. `data.file` gives whichever of the two quantities has no key of its own. */
function readFiles({ spec, context, model }: InverseProblem): Partial<Record<Quantity, Measured>> {
  const { data } = spec;
  const quantities = ["dirichlet", "neumann"] as const;
  const read = (name: string, path: KeyPath, wanted: Quantity[]): ReturnType<typeof readMeasured> =>
    readMeasured({ name, path, table: context.files.table(name) }, model.mesh, wanted);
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

/** `checkTruth` refuses a true shape that does not suit a mesh. */
export function readBoundaryData(
  problem: InverseProblem,
  checkTruth: (mesh: Mesh) => void,
): BoundaryData {
  const [{ spec, context, order }, { mesh }] = [problem, problem.model];
  const { dirichlet = 0, neumann = 0 } = spec.data;
  const path = ["data", "dirichlet"];
  if (
    typeof dirichlet === "object" &&
    (dirichlet.cells === undefined) === (dirichlet.file === undefined)
  )
    throw new CaseError(path, "give a formula, or one of cells and file");
  const { dirichlet: potentials, neumann: fluxes } = readFiles(problem);
  const flux: Sampler = fluxes
    ? (sites) => measuredFlux(fluxes, sites)
    : formulaSampler(problem, neumann as string | number, ["data", "neumann"]);

  const quadrature = sitesOf(mesh, order);
  const h = largestCell(mesh, quadrature.cells);
  const { points, cells, weights } = potentials?.samples ?? quadrature;
  const shared = {
    flux: fluxTerm(mesh, order, flux),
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
    const values = formulaSampler(problem, dirichlet, path)(quadrature);
    return { ...shared, potential: () => values };
  }
  if (spec.truth === undefined)
    throw new CaseError(
      [...path, "cells"],
      'computing the potential needs the true shape: add "truth"',
    );
  const fine = dataMesh(problem, dirichlet.cells ?? 0);
  return {
    ...shared,
    cellCount: fine.cellCount,
    potential() {
      const built = fine.build();
      checkTruth(built);
      return computedPotential(problem, built, flux, points);
    },
  };
}
