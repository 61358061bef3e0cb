// The linear problem of a Levenberg–Marquardt step: the least ‖r + A w‖² + damping·wᵀM w.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { addScaled, combination, dot, norm, scaleBy } from "../../../toolkit.js";
import type { Linearization } from "./cost.js";

export interface DampedStep {
  readonly displacement: Float64Array;
  /** A w: by how much the residual should change. */
  readonly change: Float64Array;
}

const mostDirections = 60;
/** Directions are added until two in a row lower the objective by less than this share each. */
const leastGain = 1e-3;

/**
 * Projects the problem on a Krylov space, by Golub and Kahan's bidiagonalization in the product M.
 * The singular values of an ill-posed problem fall fast, so the space is small. It is built for the
 * given residual and damping; the function returned then costs no solve for any other.
 */
export function dampedSteps(
  linearization: Linearization,
  solveMetric: (load: Float64Array) => Float64Array,
  start: Float64Array,
  leastDamping: number,
): (residual: Float64Array, damping: number) => DampedStep {
  // The directions are orthonormal in M, and the loads are their products with M.
  const [directions, loads, images, misfits]: Float64Array[][] = [[], [], [], []];
  const products: number[][] = [];
  const weightsFor = (residual: Float64Array, damping: number): number[] => {
    if (images.length === 0) return [];
    const normal = new Matrix(products).add(Matrix.eye(images.length).mul(damping));
    const slopes = Matrix.columnVector(images.map((image) => -dot(image, residual)));
    return new CholeskyDecomposition(normal).solve(slopes).to1DArray();
  };

  let size = 0;
  let objective = dot(start, start);
  for (let idle = 0; idle < 2 && images.length < mostDirections;) {
    const misfit = (images.at(-1) ?? start).slice();
    const whole = norm(misfit);
    for (const earlier of misfits) addScaled(misfit, -dot(misfit, earlier), earlier);
    if (!(norm(misfit) > 1e-10 * whole)) break;
    scaleBy(misfit, 1 / norm(misfit));
    misfits.push(misfit);

    const load = linearization.applyTransposed(misfit);
    size = load.length;
    const unprojected = norm(load);
    directions.forEach((earlier, i) => addScaled(load, -dot(load, earlier), loads[i]));
    if (!(norm(load) > 1e-10 * unprojected)) break;
    const direction = solveMetric(load);
    const length = Math.sqrt(dot(direction, load));
    for (const vector of [direction, load]) scaleBy(vector, 1 / length);
    const image = linearization.apply(direction);
    directions.push(direction);
    loads.push(load);
    images.push(image);
    const row = images.map((other) => dot(other, image));
    products.forEach((earlier, i) => earlier.push(row[i]));
    products.push(row);

    const before = objective;
    objective = weightsFor(start, leastDamping).reduce(
      (sum, weight, i) => sum + weight * dot(images[i], start),
      dot(start, start),
    );
    idle = before - objective < leastGain * objective ? idle + 1 : 0;
  }
  return (residual, damping) => {
    const weights = weightsFor(residual, damping);
    return {
      displacement: combination(directions, weights, size),
      change: combination(images, weights, start.length),
    };
  };
}
