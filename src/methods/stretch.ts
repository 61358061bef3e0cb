// On a stretched cell, h says little of how fast a polynomial can change across a wall or a facet. The
// penalties then need the cell's own shape, which fields with one value per cell give them.
import { divide, multiply, substitute } from "../formula/algebra.js";
import { zeroField } from "../fem/field.js";
import type { Bindings } from "../fem/integrand.js";
import { lagrange } from "../fem/space.js";
import {
  cellSizeSymbol,
  fieldSymbol,
  geometricSymbols,
  onSide,
  sideSizeSymbols,
} from "../fem/symbols.js";
import { constant, type Expr } from "../formula/expression.js";
import { Scope } from "../formula/scope.js";
import { scalarOf } from "../formula/tensor.js";
import { cellJacobian, cellSize, cellVolume, facetNormal } from "../mesh/cell-map.js";
import { congruenceClasses } from "../mesh/congruence.js";
import { gridOf } from "../mesh/grid.js";
import { cachedPerMesh, type Mesh } from "../mesh/mesh.js";
import { allCells } from "../mesh/sets.js";

/** The ratio of h to a cell's least height up to which it counts as regular: a rectangle of 4 to 1. */
const regular = (mesh: Mesh): number => 2 * (mesh.macroSize ?? 1) ** (1 - 1 / mesh.dim);

function flatness(mesh: Mesh, cell: number): number {
  const normal: number[] = [];
  let largest = 0;
  for (let local = 0; local <= mesh.dim; local++)
    largest = Math.max(largest, facetNormal(mesh, cell, local, normal));
  return (cellSize(mesh, cell) * largest) / (mesh.dim * cellVolume(mesh, cell));
}

const edgeName = (i: number): string => `edge ${i} of the cell`;
const [stretchName, leastName] = ["stretch of the cell", "least height of the cell"];

export interface Stretch {
  /** What the expressions below must bind. */
  readonly bindings: Bindings;
  /** 0 on a regular cell, and 1 on one that is twice as flat as a regular one can be. */
  readonly share: Expr;
  /** The cell's extent along `n`. */
  readonly width: Expr;
  readonly leastHeight: Expr;
  /** The longest of its edges from the first vertex. */
  readonly length: Expr;
  /** h on a regular cell, and the width where that is far less. */
  readonly height: Expr;
}

/** Undefined if all cells are regular. */
export const stretchOf = cachedPerMesh((mesh): Stretch | undefined => {
  const { dim } = mesh;
  const onset = regular(mesh) * (1 + 1e-9);
  let isRegular = true;
  // Overlapping boxes are no grid, but have few kinds of cell.
  const classOf = mesh.stack ? congruenceClasses(mesh).classOf : (cell: number) => cell;
  const count = gridOf(mesh)?.cellsPerCube ?? mesh.cellCount;
  for (let cell = 0, seen = 0; isRegular && cell < count; cell++)
    if (classOf(cell) === seen) [isRegular, seen] = [flatness(mesh, cell) <= onset, seen + 1];
  if (isRegular) return undefined;

  const cells = allCells(mesh);
  const scalars = lagrange(cells, { order: 0 });
  const [share, least] = [zeroField(scalars), zeroField(scalars)];
  const vectors = lagrange(cells, { order: 0, components: dim });
  const edges = Array.from({ length: dim }, () => zeroField(vectors));
  const jacobian: number[] = [];
  for (const cell of cells.indices) {
    share.values[cell] = Math.max(0, Math.min(1, flatness(mesh, cell) / onset - 1));
    least.values[cell] = cellSize(mesh, cell) / flatness(mesh, cell);
    cellJacobian(mesh, cell, jacobian);
    jacobian.forEach(
      (entry, at) => (edges[at % dim].values[cell * dim + Math.floor(at / dim)] = entry),
    );
  }
  const names = edges.map((_, i) => `edge${i}`);
  const values = new Map([
    ...geometricSymbols(dim, "surface"),
    ...names.map((name, i) => [name, fieldSymbol(edgeName(i), dim)] as const),
  ]);
  const read = (text: string): Expr => scalarOf(new Scope({ dim, values }).read(text));
  const reaches = names.map((name) => `dot(${name}, n)`);
  const width = `(max(0, ${reaches}) - min(0, ${reaches}))`;
  return {
    bindings: {
      [stretchName]: share,
      [leastName]: least,
      ...Object.fromEntries(edges.map((edge, i) => [edgeName(i), edge])),
    },
    share: fieldSymbol(stretchName, 1) as Expr,
    width: read(width),
    leastHeight: fieldSymbol(leastName, 1) as Expr,
    length: read(`max(${names.map((name) => `norm(${name})`)})`),
    height: read(`min(h, ${width}*max(1, ${onset ** 2}*${width}/h))`),
  };
});

/** The number σk² of Nitsche's penalty σk²/h, raised where a cell's height over the wall is far below h. */
export function penaltyOn(mesh: Mesh, penalty: number): number | Expr {
  const stretch = stretchOf(mesh);
  return stretch ? divide(multiply(constant(penalty), cellSizeSymbol), stretch.height) : penalty;
}

/** At a piece with a partner: the size of each of its two cells, or its height there where that is far less. */
export const sideSizes = (mesh: Mesh): Expr[] =>
  ([0, 1] as const).map(
    (side) =>
      substitute([onSide(stretchOf(mesh)?.height ?? cellSizeSymbol, side)], (leaf) =>
        leaf === cellSizeSymbol ? sideSizeSymbols[side] : leaf,
      )[0],
  );
