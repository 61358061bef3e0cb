// Finite element matrices on a box of right triangles, assembled without the rest of the library.
import { analyze } from "../../src/linalg/analysis.js";
import { factorize } from "./factorization.js";
import { fromTriplets, multiply } from "../../src/linalg/sparse.js";
import { maxNorm } from "../../src/linalg/vector.js";

export function seeded(seed) {
  return () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    return (seed >>> 0) / 2 ** 32;
  };
}

export function randomVector(size, seed = 1) {
  const random = seeded(seed);
  return Float64Array.from({ length: size }, () => 2 * random() - 1);
}

export const times = (matrix, x) => multiply(matrix, x, new Float64Array(x.length));

export const distance = (x, y) => maxNorm(x.map((value, i) => value - y[i]));

export function backwardError(matrix, x, b) {
  const magnitudes = { pattern: matrix.pattern, values: matrix.values.map(Math.abs) };
  const matrixNorm = maxNorm(times(magnitudes, new Float64Array(x.length).fill(1)));
  return distance(times(matrix, x), b) / (matrixNorm * maxNorm(x) + maxNorm(b));
}

export function triplets() {
  const [rows, columns, values] = [[], [], []];
  return {
    add: (i, j, value) => void (rows.push(i), columns.push(j), values.push(value)),
    matrix: (size) => fromTriplets(size, rows, columns, values),
  };
}

export function fromDense(rows) {
  const { add, matrix } = triplets();
  rows.forEach((row, i) => row.forEach((value, j) => value !== 0 && add(i, j, value)));
  return matrix(rows.length);
}

/** Calls `change(value, row, column)` for each entry, and returns the matrix of its results. */
export function mapEntries({ pattern, values }, change) {
  let row = 0;
  const changed = values.map((value, entry) => {
    while (entry >= pattern.rowStart[row + 1]) row++;
    return change(value, row, pattern.columns[entry]);
  });
  return { pattern, values: changed };
}

export const withIdentityRows = (matrix, isFixed) =>
  mapEntries(matrix, (value, i, j) => (isFixed(i) || isFixed(j) ? +(i === j) : value));

const GAUSS = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];

/** Weights, and values and derivatives of the basis, on the part of a triangle with x < width. */
function tabulate(isUpper, order, width, h) {
  return GAUSS.flatMap(([s, ws]) =>
    GAUSS.map(([t, wt]) => {
      const x = s * width;
      const y = isUpper ? x + t * (1 - x) : t * x;
      const weight = ws * wt * width * (isUpper ? 1 - x : x) * h * h;
      const l = isUpper ? [1 - y, x, y - x] : [1 - x, x - y, y];
      const dx = isUpper ? [0, 1, -1] : [-1, 1, 0];
      const dy = isUpper ? [-1, 0, 1] : [0, -1, 1];
      const both = (vertex, edge) => [
        ...[0, 1, 2].map(vertex),
        ...[0, 1, 2].map((i) => edge(i, (i + 1) % 3)),
      ];
      const derivative = (d) =>
        order === 1
          ? d.map((value) => value / h)
          : both(
              (i) => ((4 * l[i] - 1) * d[i]) / h,
              (i, j) => (4 * (l[i] * d[j] + l[j] * d[i])) / h,
            );
      const quadratic = both(
        (i) => l[i] * (2 * l[i] - 1),
        (i, j) => 4 * l[i] * l[j],
      );
      const values = order === 1 ? l : quadratic;
      return { weight, linear: l, values, gradient: [derivative(dx), derivative(dy)] };
    }),
  );
}

/** Visits the triangles. `lastWidth` is the part of the last column of cells that is kept. */
function eachTriangle({ nx, ny, order, lastWidth = 1 }, visit) {
  const h = 1 / ny;
  const tables = [1, lastWidth].map((width) => [0, 1].map((up) => tabulate(up, order, width, h)));
  for (let j = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++) {
      for (const up of [0, 1]) {
        const xs = up ? [i, i + 1, i] : [i, i + 1, i + 1];
        const ys = up ? [j, j + 1, j + 1] : [j, j, j + 1];
        const vertices = xs.map((x, k) => x + (nx + 1) * ys[k]);
        const fine = (k, m) => xs[k] + xs[m] + (2 * nx + 1) * (ys[k] + ys[m]);
        const quadratic = [fine(0, 0), fine(1, 1), fine(2, 2), fine(0, 1), fine(1, 2), fine(2, 0)];
        const nodes = order === 1 ? vertices : quadratic;
        const points = tables[+(i === nx - 1)][up];
        const integrate = (f) => points.reduce((sum, point) => sum + point.weight * f(point), 0);
        const [x, y] = [(i + (2 - up) / 3) * h, (j + (1 + up) / 3) * h];
        visit({ nodes, vertices, integrate, x, y, cell: 2 * (i + nx * j) + up });
      }
    }
  }
}

function lattice(nx, ny, order) {
  const width = order * nx + 1;
  return Array.from({ length: width * (order * ny + 1) }, (_, k) => [
    (k % width) / (order * ny),
    Math.floor(k / width) / (order * ny),
  ]);
}

const stiffness = ({ gradient: [dx, dy] }, a, b) => dx[a] * dx[b] + dy[a] * dy[b];
const system = (matrix, points) => ({
  matrix,
  coordinates: { dim: 2, points: Float64Array.from(points.flat()) },
});

/** Diffusion on the unit square, with u = 0 on its left side unless it is `floating`. */
export function poisson({ n, order = 1, coefficient = () => 1, floating = false, lastWidth = 1 }) {
  const { add, matrix } = triplets();
  const points = lattice(n, n, order);
  eachTriangle({ nx: n, ny: n, order, lastWidth }, ({ nodes, integrate, x, y }) => {
    nodes.forEach((i, a) =>
      nodes.forEach((j, b) => add(i, j, coefficient(x, y) * integrate((q) => stiffness(q, a, b)))),
    );
  });
  const isFixed = (i) => !floating && points[i][0] === 0;
  return system(withIdentityRows(matrix(points.length), isFixed), points);
}

/** Oseen flow with quadratic velocity, and walls all round except on the right unless `enclosed`. */
export function oseen({
  nx,
  ny = nx,
  viscosity = () => 1,
  wind = 0,
  mass = () => 0,
  constantPressure = false,
  pressureDiffusion = 0,
  enclosed = false,
  meanPressure = false,
  lastWidth = 1,
}) {
  const { add, matrix } = triplets();
  const points = lattice(nx, ny, 2).flatMap((point) => [point, point]);
  const velocities = points.length;
  if (!constantPressure) lattice(nx, ny, 1).forEach((point) => points.push(point));
  const multiplier = velocities + (constantPressure ? 2 * nx * ny : (nx + 1) * (ny + 1));
  const addPair = (i, j, value) => (add(i, j, value), add(j, i, value));
  eachTriangle({ nx, ny, order: 2, lastWidth }, ({ nodes, vertices, integrate, x, y, cell }) => {
    const [nu, sigma] = [viscosity(x, y), mass(x, y)];
    if (constantPressure) points.push([x, y]);
    const pressures = (constantPressure ? [cell] : vertices).map((p) => velocities + p);
    const shape = (q, k) => (constantPressure ? 1 : q.linear[k]);
    nodes.forEach((i, a) => {
      nodes.forEach((j, b) => {
        const transport = (q) => wind * (q.gradient[0][b] + 0.3 * q.gradient[1][b]);
        const value = integrate(
          (q) => nu * stiffness(q, a, b) + q.values[a] * (sigma * q.values[b] + transport(q)),
        );
        for (const c of [0, 1]) add(2 * i + c, 2 * j + c, value);
      });
      pressures.forEach((p, k) => {
        for (const c of [0, 1])
          addPair(2 * i + c, p, -integrate((q) => shape(q, k) * q.gradient[c][a]));
      });
    });
    pressures.forEach((p, k) => {
      const mean = integrate((q) => shape(q, k));
      if (meanPressure) addPair(p, multiplier, mean);
      if (pressureDiffusion) {
        pressures.forEach((r, m) => add(p, r, pressureDiffusion * (k === m ? -2 : 1)));
      }
    });
  });
  if (meanPressure) points.push([0, 0]);
  const isWall = ([x, y]) => x === 0 || y === 0 || y === 1 || (enclosed && x === nx / ny);
  const isFixed = (i) => i < velocities && isWall(points[i]);
  return { ...system(withIdentityRows(matrix(points.length), isFixed), points), velocities };
}

/** A sparse matrix with no structure: any diagonal may vanish, but a hidden permutation does not. */
export function randomMatrix(size, seed, symmetric) {
  const random = seeded(seed);
  const { add, matrix } = triplets();
  const put = (i, j, value) => (add(i, j, value), symmetric && add(j, i, value));
  const keys = Array.from({ length: size }, random);
  const shuffled = keys.map((_, i) => i).sort((i, j) => keys[i] - keys[j]);
  for (let k = 0; k < size; k++) {
    put(
      shuffled[k],
      shuffled[symmetric ? Math.min(k ^ 1, size - 1) : (k + 1) % size],
      1 + random(),
    );
    for (let m = 0; m < 2; m++) put(k, Math.floor(size * random()), random() - 0.5);
  }
  return matrix(size);
}

/** Analyzes, factors and solves in one call. */
export function solveSparse(matrix, b, options = {}) {
  const factorization = factorize(matrix, analyze(matrix.pattern, options.coordinates), options);
  try {
    return factorization.solve(b);
  } finally {
    factorization.dispose();
  }
}
