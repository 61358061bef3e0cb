/** What each operation computes. Comparisons give 1 or 0. */
export const operations = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  negate: (a: number): number => -a,
  less: (a: number, b: number): number => Number(a < b),
  lessOrEqual: (a: number, b: number): number => Number(a <= b),
  equal: (a: number, b: number): number => Number(a === b),
  if: (condition: number, a: number, b: number): number => (condition !== 0 ? a : b),
  pow: Math.pow,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  atan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  sign: Math.sign,
  min: Math.min,
  max: Math.max,
} satisfies Record<string, (...operands: number[]) => number>;

export type Operation = keyof typeof operations;

/** One derivative of one component of a function of space that is not known yet. */
export interface Jet {
  readonly field: string;
  readonly component: number;
  /** A letter per derivative, sorted: `x`, `y`, `z`, or `n` for the normal direction. */
  readonly derivative: string;
  /** Which of a facet's two cells it is taken in. */
  readonly side?: 0 | 1;
}

type Content =
  | { readonly op: "constant"; readonly value: number }
  | { readonly op: "variable"; readonly name: string }
  | { readonly op: "jet"; readonly jet: Jet }
  | { readonly op: Operation };

/**
 * A scalar expression. Equal expressions are the same object, so subexpressions are shared and
 * `===` compares them. Build them with the functions of `algebra.ts`.
 */
export type Expr = Content & {
  readonly id: number;
  /** Depends on structure alone, so an order by it is the same in every process. */
  readonly hash: number;
  readonly args: readonly Expr[];
};

const interned = new Map<string, Expr>();

function hashOf(label: string, args: readonly Expr[]): number {
  let hash = 0;
  for (let i = 0; i < label.length; i++) hash = Math.imul(hash ^ label.charCodeAt(i), 16777619);
  for (const arg of args) hash = Math.imul(hash ^ (hash >>> 15), 16777619) ^ arg.hash;
  return hash;
}

function intern(label: string, content: Content, args: readonly Expr[]): Expr {
  const key = args.reduce((text, { id }) => `${text},${id}`, label);
  let expr = interned.get(key);
  if (!expr) {
    expr = Object.assign(content, { id: interned.size, hash: hashOf(label, args), args });
    interned.set(key, expr);
  }
  return expr;
}

export function constant(value: number): Expr {
  return intern(`#${value}`, { op: "constant", value: value === 0 ? 0 : value }, []);
}

export function variable(name: string): Expr {
  return intern(`$${name}`, { op: "variable", name }, []);
}

export function jet(of: Jet): Expr {
  const label = `@${of.field}|${of.component}|${of.derivative}|${of.side}`;
  return intern(label, { op: "jet", jet: of }, []);
}

/** An operation exactly as given, with no simplification. */
export function rawOperation(op: Operation, args: readonly Expr[]): Expr {
  return intern(op, { op }, args);
}

export const zero = constant(0);
export const one = constant(1);
export const coordinates: readonly Expr[] = ["x", "y", "z"].map(variable);
export const time = variable("t");

/** Every subexpression once, operands before their users. It does not enter `known` ones. */
export function subexpressions(
  roots: readonly Expr[],
  known: (expr: Expr) => boolean = () => false,
): Expr[] {
  const ordered = new Set<Expr>();
  const pending = (expr: Expr): boolean => !ordered.has(expr) && !known(expr);
  for (const root of roots) {
    const stack = pending(root) ? [root] : [];
    while (stack.length > 0) {
      const operand = stack[stack.length - 1].args.find(pending);
      if (operand) stack.push(operand);
      else ordered.add(stack.pop() as Expr);
    }
  }
  return [...ordered];
}

/**
 * Computes a value for each root from the values of its operands, sharing the work. `values` has those
 * that are known, and gains the others.
 */
export function fold<Value>(
  roots: readonly Expr[],
  step: (expr: Expr, operands: Value[]) => Value,
  values = new Map<Expr, Value>(),
): Value[] {
  const valueOf = (expr: Expr): Value => values.get(expr) as Value;
  for (const expr of subexpressions(roots, (each) => values.has(each)))
    values.set(expr, step(expr, expr.args.map(valueOf)));
  return roots.map(valueOf);
}

export function dependsOn(roots: readonly Expr[], leaf: Expr): boolean {
  return subexpressions(roots).includes(leaf);
}
