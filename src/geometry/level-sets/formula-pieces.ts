// Splits a formula with kinks and jumps into conditions on smooth formulas.
import { add, apply, negate, subtract } from "../../formula/algebra.js";
import { compileScalar } from "../../formula/compile.js";
import {
  constant,
  coordinates,
  type Expr,
  fold,
  one,
  type Operation,
  subexpressions,
  variable,
  zero,
} from "../../formula/expression.js";
import { globalBounds } from "../../formula/interval.js";
import { type Condition, join } from "../condition.js";
import { GeometryError } from "../errors.js";
import { spaceAndTime } from "./formula-level-set.js";
import { unwrapped } from "./formula-thresholds.js";

/** The signs that hold in the branch being split. */
type Known = ReadonlyMap<Expr, number>;

/** A node that equals `below` where `test` is negative and `above` where it is positive. */
interface Switch {
  readonly test: Expr;
  readonly below: Expr;
  readonly above: Expr;
}

const mostSteps = 20_000;
const keepsSign: readonly Expr["op"][] = ["tanh", "atan", "sinh", "asin", "sign"];

/** Where a formula is negative, up to sets of measure zero. */
export function negativeRegion(formula: Expr): Condition<Expr> {
  let steps = 0;

  const region = (original: Expr, sign: number, known: Known): Condition<Expr> => {
    if (++steps > mostSteps) {
      throw new GeometryError(
        `The level set needs more than ${mostSteps} steps to split at its min, max, abs and if. ` +
          "Write it as a union or intersection of simpler level sets.",
      );
    }
    const expr = known.size > 0 ? resolve(original, known) : original;
    const settled = signOf(expr, known);
    if (settled !== undefined) return settled === sign;
    const literal = { kind: "literal", leaf: expr, sign, part: 0 } as const;
    if (!variesInSpace(expr)) return literal;
    const where = (operand: Expr, wanted: number): Condition<Expr> =>
      region(operand, wanted, known);
    const plainer = unwrapped(expr);
    if (plainer) return where(plainer, sign);
    const bySigns = fromOperands(expr, sign, where);
    if (bySigns !== undefined) return bySigns;
    const buried = findSwitch(expr, (node) => !isExtremum(node) || !isExposed(expr, node));
    if (!buried) {
      const hoisted = hoist(expr);
      return hoisted ? extremumRegion(hoisted, sign, where) : literal;
    }
    const [node, { test, below, above }] = buried;
    const branches = [-1, 1].map((side) => {
      const guard = where(test, side);
      if (guard === false) return false;
      const piece = replace(expr, node, side < 0 ? below : above);
      return join("and", [guard, region(piece, sign, assume(known, test, side))]);
    });
    return join("or", branches);
  };
  return region(formula, -1, new Map());
}

type Where = (operand: Expr, sign: number) => Condition<Expr>;

/** The region of a sign, for operations whose sign follows from those of their operands. */
function fromOperands(expr: Expr, sign: number, where: Where): Condition<Expr> | undefined {
  const [a, b] = expr.args;
  const exponent = expr.op === "pow" && b.op === "constant" ? b.value : NaN;
  if (expr.op === "negate") return where(a, -sign);
  if (keepsSign.includes(expr.op) || Math.abs(exponent % 2) === 1) return where(a, sign);
  if (expr.op === "min" || expr.op === "max") return extremumRegion([expr.op, a, b], sign, where);
  if (expr.op === "abs" || expr.op === "sqrt" || !Number.isNaN(exponent)) {
    return sign > 0 && join("or", [where(a, -1), where(a, 1)]);
  }
  if (expr.op !== "multiply" && expr.op !== "divide") return undefined;
  const cases = [-1, 1].map((first) => {
    const guard = where(a, first);
    return guard !== false && join("and", [guard, where(b, first * sign)]);
  });
  return join("or", cases);
}

type Extremum = readonly [op: "min" | "max", a: Expr, b: Expr];

function extremumRegion([op, a, b]: Extremum, sign: number, where: Where): Condition<Expr> {
  return join(op === (sign < 0 ? "min" : "max") ? "or" : "and", [where(a, sign), where(b, sign)]);
}

function memoized<Value>(compute: (expr: Expr) => Value): (expr: Expr) => Value {
  const values = new WeakMap<Expr, Value>();
  return (expr) => {
    if (!values.has(expr)) values.set(expr, compute(expr));
    return values.get(expr) as Value;
  };
}

const variesInSpace: (expr: Expr) => boolean = memoized(
  (expr) => coordinates.includes(expr) || expr.args.some(variesInSpace),
);

const isExtremum = ({ op }: Expr): boolean => op === "min" || op === "max" || op === "abs";

/** 1 if an operation never falls as its operand rises, −1 if it never rises, and 0 otherwise. */
function trend({ op, args }: Expr, operand: number): number {
  const other = args[1 - operand];
  if (["add", "min", "max", "exp", "tanh", "atan", "sinh"].includes(op)) return 1;
  if (op === "negate") return -1;
  if (op === "subtract") return operand === 0 ? 1 : -1;
  const scales = op === "multiply" || (op === "divide" && operand === 0);
  return scales && other.op === "constant" ? Math.sign(other.value) : 0;
}

/** Whether `expr` is monotone in each occurrence of `node`. */
function isExposed(expr: Expr, node: Expr): boolean {
  const [{ hides }] = fold<{ holds: boolean; hides: boolean }>([expr], (each, operands) => ({
    holds: each === node || operands.some(({ holds }) => holds),
    hides: operands.some(
      ({ holds, hides }, i) => hides || (holds && each.op !== "abs" && trend(each, i) === 0),
    ),
  }));
  return !hides;
}

/** Moves a min or max to the top, as F(max(a, b)) = max(F(a), F(b)) for a rising F. */
const hoist: (expr: Expr) => Extremum | undefined = memoized((expr) => {
  const { op, args } = expr;
  if (!variesInSpace(expr)) return undefined;
  if (op === "min" || op === "max") return [op, args[0], args[1]];
  if (op === "abs") return ["max", args[0], negate(args[0])];
  for (let i = 0; i < args.length; i++) {
    const inner = trend(expr, i) === 0 ? undefined : hoist(args[i]);
    if (!inner) continue;
    const around = (operand: Expr): Expr => apply(op as Operation, ...args.with(i, operand));
    const isMax = (inner[0] === "max") === trend(expr, i) > 0;
    return [isMax ? "max" : "min", around(inner[1]), around(inner[2])];
  }
  return undefined;
});

function switchOf(node: Expr): Switch | undefined {
  const [a, b] = node.args;
  if (!variesInSpace(node)) return undefined;
  switch (node.op) {
    case "abs":
      return { test: a, below: negate(a), above: a };
    case "sign":
      return { test: a, below: constant(-1), above: one };
    case "min":
      return { test: subtract(a, b), below: a, above: b };
    case "max":
      return { test: subtract(a, b), below: b, above: a };
    case "less":
    case "lessOrEqual":
      return { test: subtract(a, b), below: one, above: zero };
    case "atan2": {
      // Each branch has its own jump on the other side of the x-axis.
      const quarter = constant(Math.PI / 2);
      const below = subtract(smoothAngle(b, negate(a)), quarter);
      return { test: a, below, above: add(smoothAngle(negate(b), a), quarter) };
    }
    default:
      return undefined;
  }
}

/** atan2(y, x) where x > 0, continued smoothly to everywhere but the negative x-axis. */
function smoothAngle(y: Expr, x: Expr): Expr {
  const square = (a: Expr): Expr => apply("multiply", a, a);
  const radius = apply("sqrt", add(square(x), square(y)));
  // The least positive number keeps the angle defined at the origin, as atan2 is.
  const run = add(add(radius, x), constant(Number.MIN_VALUE));
  return apply("multiply", constant(2), apply("atan", apply("divide", y, run)));
}

/** The outermost switch that `accept` takes. An angle in which the formula is periodic is none. */
function findSwitch(expr: Expr, accept: (node: Expr) => boolean): [Expr, Switch] | undefined {
  for (const node of subexpressions([expr]).reverse()) {
    const found = switchOf(node);
    if (!found || !accept(node)) continue;
    if (node.op !== "atan2" || !isPeriodic(expr, node)) return [node, found];
  }
  return undefined;
}

/** Whether the formula stays the same, at a few generic points, when an angle grows by 2π. */
function isPeriodic(expr: Expr, angle: Expr): boolean {
  const theta = variable("#angle");
  const f = compileScalar(replace(expr, angle, theta), [theta, ...spaceAndTime]);
  const changes = [0.3719, -1.2831, 2.0537].map((s) => {
    const [before, after] = [s, s + 2 * Math.PI].map((at) => f(at, 0.7 * s, 0.4 - s, s * s, 1 + s));
    const scale = Math.abs(f(s + 1, 0.7 * s, 0.4 - s, s * s, 1 + s) - before);
    return Math.abs(after - before) <= 1e-6 * scale + 1e-14 * Math.abs(before);
  });
  return changes.every(Boolean);
}

function rebuild(expr: Expr, visit: (original: Expr, rebuilt: Expr) => Expr): Expr {
  return fold<Expr>([expr], (node, args) => {
    const same = args.every((arg, i) => arg === node.args[i]);
    return visit(node, same ? node : apply(node.op as Operation, ...args));
  })[0];
}

function replace(expr: Expr, node: Expr, by: Expr): Expr {
  return normalize(rebuild(expr, (original, rebuilt) => (original === node ? by : rebuilt)));
}

/** Uncovers the kinks that hide in √(a²), and drops equalities, which hold almost nowhere. */
export function normalize(expr: Expr): Expr {
  return rebuild(expr, (_, node) => {
    const [a] = node.args;
    if (node.op === "equal" && variesInSpace(node)) return zero;
    const isRootOfSquare = node.op === "sqrt" && a.op === "pow" && a.args[1] === constant(2);
    return isRootOfSquare ? apply("abs", a.args[0]) : node;
  });
}

/** Takes the branch of every switch whose test has a known sign. */
function resolve(expr: Expr, known: Known): Expr {
  const resolved = rebuild(expr, (_, node) => {
    const found = node.op === "atan2" ? undefined : switchOf(node);
    const sign = found && signOf(found.test, known);
    return found && sign ? (sign < 0 ? found.below : found.above) : node;
  });
  return resolved === expr ? expr : resolve(normalize(resolved), known);
}

function assume(known: Known, test: Expr, sign: number): Known {
  if (test.op === "negate") return assume(known, test.args[0], -sign);
  const next = new Map(known).set(test, sign);
  if (test.op === "subtract") next.set(subtract(test.args[1], test.args[0]), -sign);
  return next;
}

const globalSign = memoized((expr): number | undefined => {
  if (expr.op === "constant") return Math.sign(expr.value);
  const { low, high } = globalBounds(expr);
  // Without a kink, a formula that is never negative is positive almost everywhere.
  const isolatedZeros = subexpressions([expr]).every((node) => isAnalytic(node));
  if (low > 0 || (low === 0 && isolatedZeros)) return 1;
  return high < 0 || (high === 0 && isolatedZeros) ? -1 : undefined;
});

function isAnalytic(node: Expr): boolean {
  const isTime = node.op === "variable" && !coordinates.includes(node);
  return !isTime && switchOf(node) === undefined;
}

function signOf(expr: Expr, known: Known): number | undefined {
  const sign = known.get(expr) ?? globalSign(expr);
  if (sign !== undefined || known.size === 0) return sign;
  if (expr.op !== "negate" && expr.op !== "min" && expr.op !== "max") return undefined;
  const signs = expr.args.map((arg) => signOf(arg, known));
  if (expr.op === "negate") return signs[0] === undefined ? undefined : -signs[0];
  const decisive = expr.op === "max" ? 1 : -1;
  if (signs.includes(decisive)) return decisive;
  return signs[0] === signs[1] ? signs[0] : undefined;
}

/**
 * The formula with the arguments of roots, logarithms and the like held within their domains. A
 * piece is also evaluated a little outside the branch that it comes from.
 */
export function totalized(expr: Expr, least = 1e-300): Expr {
  return rebuild(expr, (_, node) => {
    const [a, b] = node.args;
    const isRoot = node.op === "pow" && !(b.op === "constant" && Number.isInteger(b.value));
    if (node.op === "asin" || node.op === "acos") {
      return apply(node.op, apply("max", apply("min", a, one), constant(-1)));
    }
    if (node.op !== "sqrt" && node.op !== "log" && !isRoot) return node;
    if (globalBounds(a).low >= 0 || (isRoot && !variesInSpace(b) && b.op !== "constant"))
      return node;
    return apply(node.op as Operation, ...node.args.with(0, apply("max", a, constant(least))));
  });
}
