import { type Expr, subexpressions } from "./expression.js";
import { angle, type IntervalOperation, intervalOperations } from "./interval-operations.js";

export interface IntervalOptions {
  /**
   * Lets the bounds of `atan2` pass beyond π instead of jumping. That is right only for formulas
   * with the period 2π in each angle, and it keeps their bounds tight across the jump.
   */
  readonly periodicAngles?: boolean;
}

/** Encloses the values of expressions while their variables range over intervals. */
export class IntervalFunction {
  /** The low and high bound of each variable, then of each subexpression. */
  private readonly registers: Float64Array;
  private readonly undefinedFlags: Uint8Array;
  private readonly operations: IntervalOperation[] = [];
  /** Per operation: the registers of its result and of three operands. */
  private readonly operands: Int32Array;
  private readonly results: number[];

  constructor(exprs: readonly Expr[], variables: readonly Expr[], options: IntervalOptions = {}) {
    const nodes = [...variables, ...subexpressions(exprs, (expr) => variables.includes(expr))];
    const registerOf = new Map(nodes.map((node, i) => [node, 2 * i]));
    const register = (expr: Expr): number => registerOf.get(expr) as number;
    this.registers = new Float64Array(2 * nodes.length);
    this.undefinedFlags = new Uint8Array(2 * nodes.length);
    const operands: number[] = [];
    for (const node of nodes.slice(variables.length)) {
      if (node.op === "variable" || node.op === "jet") {
        const name = node.op === "variable" ? node.name : "a field";
        throw new Error(`The formula depends on ${name}, which has no bounds here.`);
      }
      if (node.op === "constant") {
        const isNumber = !Number.isNaN(node.value);
        const bounds = isNumber ? [node.value, node.value] : [-Infinity, Infinity];
        this.registers.set(bounds, register(node));
        this.undefinedFlags[register(node)] = Number(!isNumber);
        continue;
      }
      const unwraps = node.op === "atan2" && options.periodicAngles;
      this.operations.push(unwraps ? angle(true) : intervalOperations[node.op]);
      const [a, b = a, c = a] = node.args.map(register);
      operands.push(register(node), a, b, c);
    }
    this.operands = Int32Array.from(operands);
    this.results = exprs.map(register);
  }

  setVariable(index: number, low: number, high: number): void {
    this.registers[2 * index] = low;
    this.registers[2 * index + 1] = high;
  }

  /** Brings the results up to date with the variables. */
  run(): void {
    const { registers, undefinedFlags: flags, operations, operands } = this;
    for (let i = 0; i < operations.length; i++) {
      const out = operands[4 * i];
      const a = operands[4 * i + 1];
      const b = operands[4 * i + 2];
      const c = operands[4 * i + 3];
      const fails = operations[i](registers, out, a, b, c);
      if (operations[i] === intervalOperations.if) {
        // A branch that is not taken does no harm.
        const mayHold = registers[a] !== 0 || registers[a + 1] !== 0;
        const mayFail = registers[a] <= 0 && registers[a + 1] >= 0;
        flags[out] = flags[a] | (mayHold ? flags[b] : 0) | (mayFail ? flags[c] : 0);
      } else {
        flags[out] = fails ? 1 : flags[a] | flags[b];
      }
    }
  }

  low(result: number): number {
    return this.registers[this.results[result]];
  }

  high(result: number): number {
    return this.registers[this.results[result] + 1];
  }

  /** Whether a result may be NaN. Its bounds hold for its other values. */
  mayBeUndefined(result: number): boolean {
    return this.undefinedFlags[this.results[result]] === 1;
  }
}

/** The bounds of an expression while every variable in it ranges over all numbers. */
export function globalBounds(expr: Expr): { low: number; high: number; mayBeUndefined: boolean } {
  const variables = subexpressions([expr]).filter(({ op }) => op === "variable");
  const bounds = new IntervalFunction([expr], variables);
  variables.forEach((_, i) => bounds.setVariable(i, -Infinity, Infinity));
  bounds.run();
  return { low: bounds.low(0), high: bounds.high(0), mayBeUndefined: bounds.mayBeUndefined(0) };
}
