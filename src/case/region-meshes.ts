// The meshes of those regions that have their own.
import { meshBounds } from "../mesh/bounds.js";
import type { Mesh } from "../mesh/mesh.js";
import { placedMesh } from "../mesh/stack.js";
import { CaseError, type Given, type KeyPath } from "../model/errors.js";
import type { Formulas, FormulaValue } from "../model/formulas.js";
import { constantsAt } from "../model/geometry/point-shapes.js";
import { fixed } from "../motions/fixed.js";
import { bandOf, type MeshSource } from "./band.js";
import { checkSize, coarseMesh, finalMesh } from "./background.js";
import { formulasAt } from "./constants.js";
import { valueAt } from "./data.js";
import type { DiscreteCase } from "./keys.js";
import type { InputFiles } from "./problem.js";
import type { RegionMesh } from "./region-mesh-keys.js";

function unplaced(
  source: MeshSource,
  warn?: (message: string) => void,
): { mesh: Mesh; centre?: number[] } {
  const { spec, formulas, files } = source;
  if (spec.mesh.around !== undefined) return bandOf(source);
  const stray = (["width", "growth"] as const).find((key) => spec.mesh[key] !== undefined);
  if (stray) throw new CaseError(["mesh", stray], 'this goes with "around"');
  if ([spec.mesh.grade ?? []].flat().some(({ where }) => where === undefined))
    throw new CaseError(
      ["mesh", "grade"],
      'a region\'s mesh is graded before it is placed: say "where"',
    );
  const coarse = coarseMesh(spec, files, warn);
  if (coarse.dim === 3) throw new CaseError(["mesh"], "meshes overlap in 2D alone");
  return { mesh: finalMesh(spec, coarse, formulas, fixed, files) };
}

/** By region, each in its place. The case's `mesh.refine` halves their cells too. */
export function regionMeshes(
  spec: DiscreteCase,
  background: Mesh,
  common: Formulas,
  files: InputFiles,
  warn?: (message: string) => void,
): Record<string, Given<Mesh>> {
  const meshes = Object.entries(spec.regions ?? {}).flatMap(([name, region]) => {
    const here = ["regions", name];
    const [rotate, translate] = ["rotate", "translate"].map((key) => {
      const [beside, within] = [here, [...here, "mesh"]].map((at) => formulasAt(spec, ...at)[key]);
      if (beside && !region.mesh)
        throw new CaseError(beside.path, 'this places a "mesh", and the region has none');
      if (beside && within)
        throw new CaseError(beside.path, `${key} is under "mesh" too: give it once`);
      return beside ?? within;
    });
    if (!region.mesh) return [];
    const path: KeyPath = [...here, "mesh"];
    if (background.dim === 3) throw new CaseError(path, "meshes overlap in 2D alone");
    const [given, formulas] = [
      region.mesh as RegionMesh,
      common.with(formulasAt(spec, ...here, "let")),
    ];
    const refine = [path, ["mesh"]]
      .map((at) => [...at, "refine"])
      .map((at) => formulas.number(valueAt(spec, at) as FormulaValue, at, { whole: true, min: 0 }))
      .reduce((a, b) => a + b);
    const bare = { ...spec, domain: undefined, regions: undefined, bodies: undefined };
    const own = {
      ...bare,
      parts: undefined,
      let: { ...spec.let, ...region.let },
      mesh: { ...given, refine },
    };
    let built: ReturnType<typeof unplaced>;
    try {
      built = unplaced({ spec: own, formulas, files, background }, warn);
    } catch (error) {
      if (!(error instanceof CaseError) || error.path[0] !== "mesh") throw error;
      throw new CaseError([...here, ...error.path], error.message, error.excerpt);
    }
    const [angle] = rotate ? constantsAt(formulas, rotate.value, rotate.path, [1]) : [0];
    const shift = translate ? constantsAt(formulas, translate.value, translate.path, [2]) : [0, 0];
    const scale = formulas.number(given.scale ?? 1, [...path, "scale"], { above: 0 });
    const placement = { scale, rotate: angle, translate: shift, centre: built.centre };
    const value = placedMesh(built.mesh, placement);
    if (background.axisymmetric && meshBounds(value)[0] < -1e-12 * meshBounds(background)[2])
      throw new CaseError(path, "x is the radius, so this mesh must not reach across the axis");
    return [[name, { value, path }] as const];
  });
  const cells = meshes.reduce((sum, [, { value }]) => sum + value.cellCount, background.cellCount);
  if (meshes.length > 0)
    checkSize({ ...spec, mesh: { ...spec.mesh, refine: 0 } }, cells, 2, ["regions"]);
  if (meshes.length === 0 && valueAt(spec, ["stabilization", "overlap"]) !== undefined)
    throw new CaseError(["stabilization", "overlap"], 'no meshes overlap: see "regions.NAME.mesh"');
  return Object.fromEntries(meshes);
}
