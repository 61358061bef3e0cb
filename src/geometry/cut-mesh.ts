import { formatPoint } from "../mesh/errors.js";
import type { Mesh } from "../mesh/mesh.js";
import { assembleCut } from "./assemble-cut.js";
import { cellPatches, divideCell } from "./cell/cell-cut.js";
import { classify } from "./classify.js";
import { budgetFor, quadratureTask } from "./cell/curved.js";
import type { Cut, CutCell, CutOptions } from "./cut.js";
import { type Division, hasBoundary, regionMeasure } from "./cell/division.js";
import { DivisionPacker, type PackedDivision } from "./cell/packed-division.js";
import { cutPlainTriangle } from "./cell/plain-triangle.js";
import { precisionOf } from "./cell/precision.js";
import { GeometryError } from "./errors.js";
import { isoparametricMesh } from "./isoparametric.js";
import { conditionOf, everywhere, type Shape, subshapes } from "./shape.js";
import { CellFrame } from "./simplex.js";

/** Divides a mesh by a shape. Without one, the whole mesh is inside. */
export function cutMesh(mesh: Mesh, shape: Shape | undefined, options: CutOptions = {}): Cut {
  const { method = "curved", order = 6, subdivisions = 0 } = options;
  checkOptions(method, order, subdivisions);
  checkShape(shape ?? everywhere, mesh);
  const { condition, parts } = conditionOf(shape ?? everywhere);
  const { inside, undecided } = classify(mesh, condition);
  const divisions = method === "curved" ? undefined : 2 ** subdivisions;
  const cutCell = (cell: number): CutCell => {
    const frame = new CellFrame(mesh, cell);
    return { frame, patches: cellPatches(frame, undecided.get(cell) ?? false, divisions) };
  };
  const cells = new Map<number, PackedDivision>();
  const packer = new DivisionPacker();
  const budget = budgetFor(mesh.dim, undecided.size);
  const doubts: string[] = [];
  const divideFully = (cell: number): Division | boolean => {
    const { frame, patches } = cutCell(cell);
    if (typeof patches[0].condition === "boolean") return patches[0].condition;
    const division = divideCell(quadratureTask(frame, order, budget), patches);
    // The curved method has several patches only round a point where the zero set branches.
    const branching = divisions ? undefined : patches[1]?.simplex.find((at) => !at.includes(1));
    const doubt = division.doubts.at(-1) ?? branching;
    if (doubt) doubts.push(formatPoint(frame.position(doubt).slice(0, mesh.dim)));
    if (hasBoundary(division)) return division;
    return regionMeasure(frame, division.inside) > regionMeasure(frame, division.outside);
  };
  const precision = precisionOf(order);
  const dividePlainly = (cell: number): Division | boolean | undefined => {
    const rest = undecided.get(cell);
    if (mesh.dim > 2 || divisions || typeof rest !== "object" || rest.kind !== "literal") return;
    return cutPlainTriangle(new CellFrame(mesh, cell), rest, precision);
  };
  for (const cell of Int32Array.from(undecided.keys()).sort()) {
    const division = dividePlainly(cell) ?? divideFully(cell);
    if (typeof division === "boolean") inside[cell] = Number(division);
    else cells.set(cell, packer.pack(division));
  }
  const cutting = { mesh, order, inside, cells, cutCell };
  const cut = assembleCut(cutting, shape, parts, unresolved(doubts));
  if (method !== "isoparametric") return cut;
  const deformed = isoparametricMesh(cut, options.mapOrder ?? 2);
  const warnings = [...cut.warnings, ...deformed.warnings];
  return assembleCut({ ...cutting, mesh: deformed.mesh }, shape, parts, warnings);
}

function checkOptions(method: string, order: number, subdivisions: number): void {
  if (!["curved", "linear", "isoparametric"].includes(method)) {
    throw new GeometryError(
      `The method of a cut is curved, linear or isoparametric, not "${method}".`,
    );
  }
  if (!Number.isInteger(order) || order < 0 || order > 40) {
    throw new GeometryError(`The geometry's order must be a whole number up to 40, not ${order}.`);
  }
  if (!Number.isInteger(subdivisions) || subdivisions < 0 || subdivisions > 8) {
    throw new GeometryError(`Subdivisions must be a whole number up to 8, not ${subdivisions}.`);
  }
  if (subdivisions > 0 && method !== "linear") {
    throw new GeometryError(`Subdivisions belong to the linear method, not to "${method}".`);
  }
}

function checkShape(shape: Shape, mesh: Mesh): void {
  shape.check?.(mesh);
  for (const member of subshapes(shape)) checkShape(member, mesh);
}

function unresolved(places: readonly string[]): string[] {
  if (places.length === 0) return [];
  const others = places.length > 1 ? ` and in ${places.length - 1} more cells` : "";
  return [
    `The boundary is not resolved near ${places[0]}${others}: the level set has a singular point, ` +
      "a multiple zero or a feature far smaller than a cell there, so integrals nearby are less accurate. " +
      "Write corners with min and max and crossings as a product, or refine the mesh there.",
  ];
}
