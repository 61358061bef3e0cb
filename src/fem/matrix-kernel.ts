// Element matrices: a point kernel evaluates the Jacobian's coefficients, and one small generated
// function per nonzero block contracts them with the basis tables.
import { partials } from "../formula/differentiate.js";
import { type Expr, type Jet, subexpressions, zero } from "../formula/expression.js";
import { compileKernel, type KernelLocals, type PointKernel } from "./kernel.js";
import type { Tabulation } from "./tabulate.js";

/** The rows or columns of an element matrix that belong to one field in one cell. */
export interface Slot {
  readonly field: string;
  readonly side: number;
  /** Component c at local node i has the index `first + i * components + c`. */
  readonly first: number;
}

type BlockKernel = (
  count: number,
  tables: Tabulation["tables"],
  coefficients: Float64Array,
  matrix: Float64Array,
) => void;

export interface MatrixKernel {
  readonly points: PointKernel;
  readonly coefficientCount: number;
  readonly blocks: readonly BlockKernel[];
  readonly rowCount: number;
  readonly columnCount: number;
  /** The pairs of row and column slots that are not zero. */
  readonly couplings: readonly (readonly [Slot, Slot])[];
}

/** The factor of each jet of the given fields, in an expression that is linear in them. */
export function factorsOf(expr: Expr, fields: readonly string[]): [Jet, Expr][] {
  return subexpressions([expr]).flatMap((leaf): [Jet, Expr][] => {
    if (leaf.op !== "jet" || !fields.includes(leaf.jet.field)) return [];
    const [factor] = partials([expr], leaf);
    return factor === zero ? [] : [[leaf.jet, factor]];
  });
}

interface KernelEntry {
  readonly test: Jet;
  readonly trial: Jet;
  readonly coefficient: number;
}

class Slots {
  size = 0;
  private readonly slots: Slot[] = [];

  constructor(private readonly locals: KernelLocals) {}

  of({ field, side = 0 }: Jet): Slot {
    let slot = this.slots.find((other) => other.field === field && other.side === side);
    if (!slot) {
      const { element, components } = this.locals.shapes(field);
      slot = { field, side, first: this.size };
      this.slots.push(slot);
      this.size += element.size * components;
    }
    return slot;
  }
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

interface BlockPlace {
  readonly row: number;
  readonly column: number;
  readonly columnCount: number;
  readonly coefficientCount: number;
}

function compileBlock(
  entries: KernelEntry[],
  place: BlockPlace,
  locals: KernelLocals,
): BlockKernel {
  const [test, trial] = [
    locals.shapes(entries[0].test.field),
    locals.shapes(entries[0].trial.field),
  ];
  const byTrial = groupBy(entries, (entry) => entry.trial.derivative);
  const tables = new Set(
    entries.flatMap((entry) => [locals.table(entry.test), locals.table(entry.trial)]),
  );
  const columns = Array.from({ length: trial.element.size }, (_, j) => j);
  const tested = (group: KernelEntry[]): string =>
    group
      .map(
        (entry) => `coefficients[c + ${entry.coefficient}] * table${locals.table(entry.test)}[a]`,
      )
      .join(" + ");
  const contribution = (j: number): string =>
    byTrial
      .map((group, k) => `tested${k} * table${locals.table(group[0].trial)}[b + ${j}]`)
      .join(" + ");
  const source = [
    ...[...tables].map((table) => `const table${table} = tables[${table}];`),
    `for (let i = 0; i < ${test.element.size}; i++) {`,
    ...columns.map((j) => `let sum${j} = 0;`),
    "for (let q = 0; q < count; q++) {",
    `const a = q * ${test.element.size} + i, b = q * ${trial.element.size}, c = q * ${place.coefficientCount};`,
    ...byTrial.map((group, k) => `const tested${k} = ${tested(group)};`),
    ...columns.map((j) => `sum${j} += ${contribution(j)};`),
    "}",
    `const row = (${place.row} + i * ${test.components}) * ${place.columnCount} + ${place.column};`,
    ...columns.map((j) => `matrix[row + ${j * trial.components}] = sum${j};`),
    "}",
  ];
  return new Function(
    "count",
    "tables",
    "coefficients",
    "matrix",
    source.join("\n"),
  ) as BlockKernel;
}

/** The kernel for the derivative of an integrand by the unknowns. */
export function compileMatrixKernel(
  integrand: Expr,
  unknowns: readonly string[],
  tests: readonly string[],
  locals: KernelLocals,
): MatrixKernel {
  const coefficients: Expr[] = [];
  const entries = factorsOf(integrand, tests).flatMap(([test, residual]) =>
    factorsOf(residual, unknowns).map(([trial, value]): KernelEntry => {
      if (!coefficients.includes(value)) coefficients.push(value);
      return { test, trial, coefficient: coefficients.indexOf(value) };
    }),
  );
  const [rows, columns] = [new Slots(locals), new Slots(locals)];
  const slotPairs = groupBy(
    entries,
    ({ test, trial }) => `${rows.of(test).first} ${columns.of(trial).first}`,
  );
  const blocks = slotPairs
    .flatMap((pair) => groupBy(pair, ({ test, trial }) => `${test.component} ${trial.component}`))
    .map((block) => {
      const [{ test, trial }] = block;
      const row = rows.of(test).first + test.component;
      const column = columns.of(trial).first + trial.component;
      const place = {
        row,
        column,
        columnCount: columns.size,
        coefficientCount: coefficients.length,
      };
      return compileBlock(block, place, locals);
    });
  return {
    points: compileKernel(coefficients, { kind: "values" }, locals),
    coefficientCount: coefficients.length,
    blocks,
    rowCount: rows.size,
    columnCount: columns.size,
    couplings: slotPairs.map(([{ test, trial }]) => [rows.of(test), columns.of(trial)]),
  };
}
