// Cut cells are sampled one by one. Other tools take cells for neighbours only if they share points.
import type { VtkGrid } from "./vtk-format.js";

/** Of the grid's extent. Two cells give the same point to a few units of round-off. */
const nearPoint = 1e-11;
/** Of a field's largest value. A greater difference is a jump, and keeps the points apart. */
const nearValue = 1e-9;

const largest = (values: Float64Array): number =>
  values.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);

/** For each point, the first that has its place and its values. */
function firstEquals({ dim, points, fields }: VtkGrid): Int32Array {
  const extent = largest(points.map((x, i) => x - points[i % dim]));
  const distance = nearPoint * extent + 1e-15 * largest(points);
  const columns = [
    { components: dim, values: points, tolerance: distance },
    ...fields.map((field) => ({ ...field, tolerance: nearValue * largest(field.values) })),
  ];
  const areEqual = (a: number, b: number): boolean =>
    columns.every(({ components, values, tolerance }) => {
      for (let c = 0; c < components; c++) {
        if (Math.abs(values[a * components + c] - values[b * components + c]) > tolerance)
          return false;
      }
      return true;
    });

  // Along a direction in which no mesh is structured, equal points are next to each other.
  const heights = new Float64Array(points.length / dim).map((_, point) => {
    let height = 0;
    for (let axis = 0; axis < dim; axis++)
      height += (points[point * dim + axis] - points[axis]) * 0.7548776662 ** axis;
    return height;
  });
  const firsts = new Int32Array(heights.length).map((_, point) => point);
  const order = firsts.toSorted((a, b) => heights[a] - heights[b]);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (heights[order[end]] - heights[order[end - 1]] <= dim * distance) end++;
    if (end === start + 1) continue;
    const kept: number[] = [];
    for (const point of order.subarray(start, end).sort()) {
      firsts[point] = kept.find((other) => areEqual(point, other)) ?? point;
      if (firsts[point] === point) kept.push(point);
    }
  }
  return firsts;
}

/** The grid with each point once, unless a field jumps there, and without the cells that this flattens. */
export function welded(grid: VtkGrid): VtkGrid {
  const { dim, corners } = grid;
  const firsts = firstEquals(grid);
  const kept = firsts.filter((first, point) => first === point);
  if (kept.length === firsts.length) return grid;
  const numbers = new Int32Array(firsts.length);
  kept.forEach((point, number) => (numbers[point] = number));
  const cells = grid.cells.map((point) => numbers[firsts[point]]);
  let length = 0;
  for (let first = 0; first < cells.length; first += corners) {
    let isFlat = false;
    for (let i = first + 1; i < first + corners; i++) isFlat ||= cells.indexOf(cells[i], first) < i;
    if (isFlat) continue;
    for (let i = first; i < first + corners; i++) cells[length++] = cells[i];
  }
  const atKept = (values: Float64Array, width: number): Float64Array =>
    new Float64Array(kept.length * width).map(
      (_, i) => values[kept[Math.floor(i / width)] * width + (i % width)],
    );
  return {
    ...grid,
    points: atKept(grid.points, dim),
    cells: cells.slice(0, length),
    fields: grid.fields.map((field) => ({
      ...field,
      values: atKept(field.values, field.components),
    })),
  };
}
