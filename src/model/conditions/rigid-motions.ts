// Translations and rotations. They cause no stress, so in a steady problem the walls must stop them.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { cellsOf } from "../../fem/coverage.js";
import type { Bindings } from "../../fem/integrand.js";
import { integrateEach } from "../../fem/integrate.js";
import type { Measure } from "../../geometry/measure.js";
import { boundaryIn } from "../../geometry/restrict.js";
import { formatPoint } from "../../mesh/errors.js";
import { type Mesh, originalCell } from "../../mesh/mesh.js";
import { ModelError } from "../errors.js";
import { insidePartsWithout, pointIn } from "../geometry/connected-parts.js";
import { type Partition, partitionOf } from "../geometry/partition.js";
import type { Physics } from "../physics.js";
import { axesOf } from "../records.js";
import type { PartCondition } from "./boundary-condition.js";

/** As texts: the translation along each axis, then the rotations about the coordinates' origin. */
export function rigidMotions(dim: number, [x, y, z]: readonly string[] = axesOf(3)): string[] {
  if (dim === 2) return ["[1, 0]", "[0, 1]", `[-${y}, ${x}]`];
  const rotations = [`[0, -${z}, ${y}]`, `[${z}, 0, -${x}]`, `[-${y}, ${x}, 0]`];
  return ["[1, 0, 0]", "[0, 1, 0]", "[0, 0, 1]", ...rotations];
}

/** The places in `rigidMotions` of those that a mesh's symmetry allows. */
export function allowedMotions({ dim, axisymmetric, seams }: Mesh): number[] {
  if (axisymmetric) return [1];
  const isFree = (axis: number): boolean =>
    !seams?.periods.some((period, other) => period > 0 && other !== axis);
  const rotations =
    dim === 2 ? [2].filter(isFree) : [0, 1, 2].filter(isFree).map((axis) => 3 + axis);
  return [...axesOf(dim).keys(), ...rotations];
}

/** A motion of unit speed is free if less than this crosses the walls, in the root mean square. */
const negligible = 1e-6;

/** The integrals of a tensor's entries over several measures together. */
const integrateOver = (measures: readonly Measure[], text: string, bindings?: Bindings): number[] =>
  measures
    .map((measure) => integrateEach(measure, text, bindings))
    .reduce((sums, each) => sums.map((sum, i) => sum + each[i]));

interface WallExtent {
  readonly area: number;
  readonly centre: readonly number[];
  /** The root mean square distance from the centre. */
  readonly radius: number;
  /** Gives X, Y and Z, which are measured from the centre in radii, and `radius`. */
  readonly bindings: Bindings;
}

function extentOf(walls: readonly Measure[], dim: number): WallExtent {
  const own = axesOf(dim);
  const [area, ...moments] = integrateOver(walls, `[1, ${own}]`);
  const centre = moments.map((moment) => moment / area);
  const coordinates = Object.fromEntries(
    own.flatMap((axis, i) => [
      [`${axis}0`, centre[i]],
      [axis.toUpperCase(), `(${axis} - ${axis}0)/radius`],
    ]),
  );
  const squares = own.map((axis) => `(${axis} - ${axis}0)^2`).join(" + ");
  const radius = Math.sqrt(integrateOver(walls, squares, coordinates)[0] / area);
  return { area, centre, radius, bindings: { ...coordinates, radius } };
}

function gramMatrix(measures: readonly Measure[], texts: string[], bindings: Bindings): Matrix {
  if (measures.length === 0) return Matrix.zeros(texts.length, texts.length);
  const products = texts.map((a) => `[${texts.map((b) => `dot(${a}, ${b})`)}]`);
  const integrals = integrateOver(measures, `[${products}]`, bindings);
  return Matrix.from1DArray(texts.length, texts.length, integrals);
}

/** Of a Gram matrix of mean products: a unit combination that is negligible, if there is one. */
function nullVector(gram: Matrix): number[] | undefined {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(gram, {
    assumeSymmetric: true,
  });
  const least = realEigenvalues.findIndex((value) => value < negligible ** 2);
  return least < 0 ? undefined : eigenvectorMatrix.getColumn(least);
}

const formatWithin = (scale: number, vector: readonly number[]): string =>
  formatPoint(vector.map((x) => (Math.abs(x) < negligible * scale ? 0 : x)));

function formatDirection(vector: readonly number[]): string {
  const leading = vector.find((x) => Math.abs(x) > negligible) ?? 1;
  const length = Math.sign(leading) * Math.hypot(...vector);
  const unit = vector.map((x) => x / length);
  return formatWithin(1, unit);
}

/** The motion a + ω × X turns about the axis through X = ω × a/|ω|². */
function describeRotation(motion: readonly number[], { centre, radius }: WallExtent): string {
  const dim = centre.length;
  const a = [...motion.slice(0, dim), 0];
  const omega = dim === 2 ? [0, 0, motion[2]] : motion.slice(dim);
  const pivot = centre.map((x, axis) => {
    const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
    return x + (radius * (omega[i] * a[j] - omega[j] * a[i])) / Math.hypot(...omega) ** 2;
  });
  const point = formatWithin(radius, pivot);
  return `turn about ${dim === 2 ? point : `the axis along ${formatDirection(omega)} through ${point}`}`;
}

/**
 * In words, a rigid motion r that satisfies both conditions: r·n = 0 on the slip walls, and
 * ∂r/∂n = 0 on the outflows. A given traction resists none.
 */
function freeMotion(slips: readonly Measure[], outflows: readonly Measure[]): string | undefined {
  const { dim } = slips[0].mesh;
  const extent = extentOf(slips, dim);
  if (extent.area === 0) return undefined;
  const motions = rigidMotions(dim, ["X", "Y", "Z"]);
  const crossings = motions.map((motion) => `dot(${motion}, n)`);
  const slopes = motions.map((motion) => `radius*dn(${motion})`);
  const gram = gramMatrix(slips, crossings, extent.bindings)
    .add(gramMatrix(outflows, slopes, extent.bindings))
    .div(extent.area);
  const allowed = allowedMotions(slips[0].mesh);
  motions.forEach((_, i) => gram.set(i, i, gram.get(i, i) + Number(!allowed.includes(i))));
  const translation = nullVector(gram.subMatrix(0, dim - 1, 0, dim - 1));
  if (translation) return `slide along ${formatDirection(translation)}`;
  const rotation = nullVector(gram);
  return rotation && describeRotation(rotation, extent);
}

/** Refuses a steady flow or solid with a part whose only conditions are `slip`, and let it move rigidly. */
export function checkRigidlyHeld(materials: readonly Physics[], otherCure?: string): void {
  const [{ geometry, start }] = materials;
  const having = (kind: PartCondition["kind"], domain: Partition): Measure[] =>
    materials.flatMap(({ boundary, index }) =>
      boundary.flatMap(({ condition, on }) =>
        condition.kind === kind ? [on(domain.regions[index].outline)] : [],
      ),
    );
  const partition = { ...start, whole: start.whole.cut };
  if (having("slip", partition).length === 0) return;
  const parts = insidePartsWithout(
    partition.whole,
    [...having("dirichlet", partition), ...having("robin", partition)].map(cellsOf),
  );
  if (parts.length === 0) return;
  // The polygon that stands for a circle stops a rotation, but only by its error.
  const exact = partitionOf({ ...geometry, options: {} }, 0);
  for (const part of parts) {
    const cells = new Set(part.indices.map((cell) => originalCell(part.mesh, cell)));
    const within = (kind: PartCondition["kind"]): Measure[] =>
      having(kind, exact).map((measure) => boundaryIn(measure, (cell) => cells.has(cell)));
    const free = freeMotion(within("slip"), within("outflow"));
    if (!free) continue;
    const cure = `give some of its boundary a dirichlet condition${otherCure ? `, or ${otherCure}` : ""}`;
    throw new ModelError(
      "boundary",
      `the slip walls leave the part of the domain round ${pointIn(part)} free to ${free}, so it has no unique steady solution: ${cure}`,
    );
  }
}
