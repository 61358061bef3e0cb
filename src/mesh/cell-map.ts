import type { Mesh } from "./mesh.js";

// The affine map of a straight cell. Matrices are row-major, and nothing here allocates.

/** Somewhere to write a point or a matrix. */
export type Numbers = Float64Array | number[];

const jacobian = new Float64Array(9);
const inverse = new Float64Array(9);
const offset = new Float64Array(3);

/** out[i·dim + j] = ∂xᵢ/∂ξⱼ. */
export function cellJacobian(mesh: Mesh, cell: number, out: Numbers): void {
  const { dim, cells, vertices } = mesh;
  const origin = cells[cell * (dim + 1)] * dim;
  for (let j = 0; j < dim; j++) {
    const tip = cells[cell * (dim + 1) + j + 1] * dim;
    for (let i = 0; i < dim; i++) out[i * dim + j] = vertices[tip + i] - vertices[origin + i];
  }
}

export function determinant(dim: number, m: ArrayLike<number>): number {
  if (dim === 2) return m[0] * m[3] - m[1] * m[2];
  return (
    m[0] * (m[4] * m[8] - m[5] * m[7]) +
    m[1] * (m[5] * m[6] - m[3] * m[8]) +
    m[2] * (m[3] * m[7] - m[4] * m[6])
  );
}

/** Inverts a 2 × 2 or 3 × 3 matrix and returns its determinant. `out` may be the matrix itself. */
export function invert(dim: number, matrix: ArrayLike<number>, out: Numbers): number {
  const det = determinant(dim, matrix);
  const scale = 1 / det;
  const a = matrix[0];
  const b = matrix[1];
  const c = matrix[2];
  const d = matrix[3];
  if (dim === 2) {
    out[0] = d * scale;
    out[1] = -b * scale;
    out[2] = -c * scale;
    out[3] = a * scale;
    return det;
  }
  const e = matrix[4];
  const f = matrix[5];
  const g = matrix[6];
  const h = matrix[7];
  const i = matrix[8];
  out[0] = (e * i - f * h) * scale;
  out[1] = (c * h - b * i) * scale;
  out[2] = (b * f - c * e) * scale;
  out[3] = (f * g - d * i) * scale;
  out[4] = (a * i - c * g) * scale;
  out[5] = (c * d - a * f) * scale;
  out[6] = (d * h - e * g) * scale;
  out[7] = (b * g - a * h) * scale;
  out[8] = (a * e - b * d) * scale;
  return det;
}

/** `out` must not be `xi` itself. */
export function toPhysical(mesh: Mesh, cell: number, xi: ArrayLike<number>, out: Numbers): void {
  const { dim, cells, vertices } = mesh;
  const base = cell * (dim + 1);
  for (let i = 0; i < dim; i++) {
    const origin = vertices[cells[base] * dim + i];
    let shift = 0;
    for (let j = 0; j < dim; j++)
      shift += xi[j] * (vertices[cells[base + j + 1] * dim + i] - origin);
    out[i] = origin + shift;
  }
}

export function toReference(mesh: Mesh, cell: number, x: ArrayLike<number>, out: Numbers): void {
  const { dim, cells, vertices } = mesh;
  cellJacobian(mesh, cell, jacobian);
  invert(dim, jacobian, inverse);
  for (let i = 0; i < dim; i++) offset[i] = x[i] - vertices[cells[cell * (dim + 1)] * dim + i];
  for (let i = 0; i < dim; i++) {
    let sum = 0;
    for (let j = 0; j < dim; j++) sum += inverse[i * dim + j] * offset[j];
    out[i] = sum;
  }
}

/** Writes the cell's vertices, `stride` numbers apart. */
export function cellCorners(
  mesh: Mesh,
  cell: number,
  out: Numbers,
  stride: number = mesh.dim,
): void {
  const { dim, cells, vertices } = mesh;
  for (let corner = 0; corner <= dim; corner++) {
    const from = cells[cell * (dim + 1) + corner] * dim;
    for (let i = 0; i < dim; i++) out[corner * stride + i] = vertices[from + i];
  }
}

export function cellCentroid(
  mesh: Mesh,
  cell: number,
  out = new Float64Array(mesh.dim),
): Float64Array {
  toPhysical(mesh, cell, offset.fill(1 / (mesh.dim + 1)), out);
  return out;
}

export function cellVolume(mesh: Mesh, cell: number): number {
  cellJacobian(mesh, cell, jacobian);
  return Math.abs(determinant(mesh.dim, jacobian)) / (mesh.dim === 2 ? 2 : 6);
}

/** h = (dim! · volume)^(1/dim): the side of the square or cube that a structured cell came from. */
export function cellSize(mesh: Mesh, cell: number): number {
  const volume = cellVolume(mesh, cell);
  return mesh.dim === 2 ? Math.sqrt(2 * volume) : Math.cbrt(6 * volume);
}

export function shortestEdge(mesh: Mesh, cell: number): number {
  const { dim, cells, vertices } = mesh;
  let least = Infinity;
  for (let a = cell * (dim + 1); a < (cell + 1) * (dim + 1); a++) {
    for (let b = cell * (dim + 1); b < a; b++) {
      let squared = 0;
      for (let i = 0; i < dim; i++)
        squared += (vertices[cells[a] * dim + i] - vertices[cells[b] * dim + i]) ** 2;
      least = Math.min(least, squared);
    }
  }
  return Math.sqrt(least);
}

/** The greatest h among some cells, or among all. */
export function largestCell(mesh: Mesh, cells?: ArrayLike<number>): number {
  let h = 0;
  for (let i = 0; i < (cells?.length ?? mesh.cellCount); i++)
    h = Math.max(h, cellSize(mesh, cells?.[i] ?? i));
  return h;
}

/** Which of the cell's facets the given one is; −1 if none. */
export function localFacet(mesh: Mesh, cell: number, facet: number): number {
  for (let local = 0; local <= mesh.dim; local++) {
    if (mesh.cellFacets[cell * (mesh.dim + 1) + local] === facet) return local;
  }
  return -1;
}

/** Writes the outward unit normal of a cell's facet, and returns the facet's length or area. */
export function facetNormal(mesh: Mesh, cell: number, local: number, out: Numbers): number {
  const { dim } = mesh;
  cellJacobian(mesh, cell, jacobian);
  const det = invert(dim, jacobian, inverse);
  // The normal is −∇λ of the opposite vertex, and |∇λ| is one over the cell's height.
  let squared = 0;
  for (let i = 0; i < dim; i++) {
    let component = 0;
    if (local > 0) component = -inverse[(local - 1) * dim + i];
    else for (let j = 0; j < dim; j++) component += inverse[j * dim + i];
    out[i] = component;
    squared += component * component;
  }
  const length = Math.sqrt(squared);
  for (let i = 0; i < dim; i++) out[i] /= length;
  return (Math.abs(det) * length) / (dim - 1);
}
