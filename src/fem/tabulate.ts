import type { TableFunction } from "../formula/compile.js";
import type { Element } from "./element.js";
import type { MappedPoints } from "./points.js";

/** One physical derivative of an element's basis, in one of an entity's cells. */
export interface BasisTable {
  readonly element: Element;
  readonly side: number;
  readonly derivative: string;
}

/** What a kernel reads on one entity. Table i holds `element.size` numbers per point. */
export interface Tabulation {
  readonly count: number;
  readonly h: number;
  /** Of the first cell and of the last. */
  readonly sizes: readonly number[];
  readonly weights: Float64Array;
  readonly offsets: Float64Array;
  readonly normals: Float64Array;
  /** For a kernel that reads them: those of order 1, 2, …, with the component's index first. */
  readonly normalDerivatives?: readonly Float64Array[];
  readonly tables: readonly Float64Array[];
}

const normalDirection = 3;

interface Member {
  readonly table: number;
  readonly directions: number[];
  readonly usesNormal: boolean;
  /** Of the reference derivatives, at the present point. */
  readonly factors: Float64Array;
}

/** The tables that are combinations of the same reference derivatives. */
interface Group {
  readonly element: Element;
  readonly side: number;
  readonly order: number;
  readonly evaluate: TableFunction;
  readonly members: Member[];
}

function groupTables(specs: readonly BasisTable[]): Group[] {
  const groups: Group[] = [];
  specs.forEach(({ element, side, derivative }, table) => {
    const order = derivative.length;
    let group = groups.find((g) => g.element === element && g.side === side && g.order === order);
    if (!group) {
      group = { element, side, order, evaluate: element.derivatives(order), members: [] };
      groups.push(group);
    }
    group.members.push({
      table,
      directions: [...derivative].map((axis) => "xyzn".indexOf(axis)),
      usesNormal: derivative.includes("n"),
      factors: new Float64Array(element.dim ** order),
    });
  });
  return groups;
}

/** Evaluates basis functions at mapped points, into arrays that it reuses. */
export class Tabulator {
  private readonly groups: Group[];
  private tables: Float64Array[] = [];
  private reference = new Float64Array(0);
  private capacity = 0;

  constructor(private readonly specs: readonly BasisTable[]) {
    this.groups = groupTables(specs);
  }

  tabulate(points: MappedPoints): Tabulation {
    const { count, h, sizes, weights, offsets, normals } = points;
    if (count > this.capacity) {
      this.capacity = 2 * count;
      this.tables = this.specs.map(({ element }) => new Float64Array(this.capacity * element.size));
    }
    for (const group of this.groups) this.fillGroup(group, points);
    return { count, h, sizes, weights, offsets, normals, tables: this.tables };
  }

  /** As `tabulate`, in arrays of its own that stay valid. */
  tabulateToKeep(points: MappedPoints): Tabulation {
    const { count, h, weights, offsets, normals, tables } = this.tabulate(points);
    return {
      count,
      h,
      sizes: [...points.sizes],
      weights: weights.slice(0, count),
      offsets: offsets.slice(0, 3 * count),
      normals: normals.slice(0, 3 * count),
      tables: tables.map((table, i) => table.slice(0, count * this.specs[i].element.size)),
    };
  }

  private fillGroup(
    { element, side, order, evaluate, members }: Group,
    points: MappedPoints,
  ): void {
    const { count, curved } = points;
    if (order === 0) return evaluate(count, points.references[side], this.tables[members[0].table]);
    if (order > 1 && curved) {
      throw new RangeError("Second derivatives of a field are not available on curved cells.");
    }
    const { dim, size } = element;
    const length = count * size;
    if (this.reference.length < dim ** order * length)
      this.reference = new Float64Array(2 * dim ** order * length);
    evaluate(count, points.references[side], this.reference);
    for (const { table, directions, factors, usesNormal } of members) {
      const run = usesNormal || curved ? 1 : count;
      for (let q = 0; q < count; q += run) {
        chainFactors(directions, points, side, q, dim, factors);
        combine(this.reference, length, factors, this.tables[table], q * size, (q + run) * size);
      }
    }
  }
}

/** Sums two or more tables of the given length, each times its factor, from `first` up to `end`. */
function combine(
  tables: Float64Array,
  length: number,
  factors: Float64Array,
  out: Float64Array,
  first: number,
  end: number,
): void {
  const leading = factors[0];
  const second = factors[1];
  for (let i = first; i < end; i++) out[i] = leading * tables[i] + second * tables[length + i];
  for (let k = 2; k < factors.length; k++) {
    const factor = factors[k];
    for (let i = first; i < end; i++) out[i] += factor * tables[k * length + i];
  }
}

/** The weight of each sequence of reference axes in a physical derivative. */
function chainFactors(
  directions: number[],
  points: MappedPoints,
  side: number,
  q: number,
  dim: number,
  factors: Float64Array,
): void {
  const inverse = points.inverses[side];
  factors[0] = 1;
  for (let d = 0, terms = 1; d < directions.length; d++, terms *= dim) {
    for (let axis = dim - 1; axis >= 0; axis--) {
      const row = ((points.curved ? q * dim : 0) + axis) * dim;
      let slope = 0;
      if (directions[d] === normalDirection) {
        for (let j = 0; j < dim; j++) slope += inverse[row + j] * points.normals[q * dim + j];
      } else {
        slope = inverse[row + directions[d]];
      }
      for (let k = 0; k < terms; k++) factors[axis * terms + k] = factors[k] * slope;
    }
  }
}
