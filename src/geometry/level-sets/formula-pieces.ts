// Splits a formula with kinks and jumps into conditions on smooth formulas.
import { subtract } from "../../formula/algebra.js";
import { coordinates, type Expr, subexpressions } from "../../formula/expression.js";
import { globalBounds } from "../../formula/interval.js";
import { type Condition, join, type Literal, negation, rewrite } from "../condition.js";
import { GeometryError } from "../errors.js";
import { memoized, normalize, rebuild, replace, variesInSpace } from "./formula-rewrites.js";
import { buriedSwitch, type Extremum, hoist, switchOf } from "./formula-switches.js";
import { unwrapped } from "./formula-thresholds.js";

/** The signs that hold in the branch being split. */
type KnownSigns = ReadonlyMap<Expr, number>;

const mostSteps = 20_000;
const keepsSign: readonly Expr["op"][] = ["tanh", "atan", "sinh", "asin", "sign"];

/** The sign that a level set has beyond the domain; 0 if it bounds no domain. */
export type SolidSign = -1 | 0 | 1;

/** The part of a literal whose zero set is a wall of no thickness. */
export const onWall = 1;

/** What zeros mean: nothing, a wall where a formula only touches zero, or a wall wherever it is zero. */
type Zeros = "ignored" | "sought" | "walls";

/** Where a formula is negative, up to sets of measure zero that are no walls. */
export function negativeRegion(formula: Expr, solid: SolidSign = 0): Condition<Expr> {
  const walled = solid !== 0 && regionOf(formula, -solid, "sought");
  if (!hasWall(walled)) return regionOf(formula, -1, "ignored");
  return solid > 0 ? walled : negation(walled);
}

const hasWall = (condition: Condition<Expr>): boolean =>
  typeof condition !== "boolean" &&
  (condition.kind === "literal" ? condition.part === onWall : condition.terms.some(hasWall));

function regionOf(formula: Expr, wanted: number, meaning: Zeros): Condition<Expr> {
  let steps = 0;
  const region = (
    original: Expr,
    sign: number,
    known: KnownSigns,
    zeros: Zeros,
  ): Condition<Expr> => {
    if (++steps > mostSteps) {
      throw new GeometryError(
        `The level set needs more than ${mostSteps} steps to split at its min, max, abs and if. ` +
          "Write it as a union or intersection of simpler level sets.",
      );
    }
    const expr = known.size > 0 ? resolve(original, known) : original;
    const settled = signOf(expr, known);
    const touches = zeros !== "ignored" && settled === sign && !known.has(expr) && mayTouch(expr);
    if (settled !== undefined && !touches) return settled === sign;
    const part = zeros === "walls" && variesInSpace(expr) ? onWall : 0;
    const literal = { kind: "literal", leaf: expr, sign, part } as const;
    if (!variesInSpace(expr)) return literal;
    const where: Where = (operand, wanted, own = zeros) =>
      region(operand, wanted, known, zeros === "ignored" ? zeros : own);
    const plainer = unwrapped(expr);
    if (plainer) return where(plainer, sign);
    const bySigns = fromOperands(expr, sign, where, zeros);
    if (bySigns !== undefined) return bySigns;
    const buried = buriedSwitch(expr);
    if (!buried) {
      const hoisted = hoist(expr);
      return hoisted ? extremumRegion(hoisted, sign, where, zeros) : literal;
    }
    const [node, { test, below, above }] = buried;
    const branches = [-1, 1].map((side) => {
      const guard = where(test, side, "ignored");
      if (guard === false) return false;
      const piece = replace(expr, node, side < 0 ? below : above);
      return join("and", [guard, region(piece, sign, assume(known, test, side), zeros)]);
    });
    return join("or", branches);
  };
  return region(formula, wanted, new Map(), meaning);
}

type Where = (operand: Expr, sign: number, zeros?: Zeros) => Condition<Expr>;

/** Whether a formula of one sign may be zero where one of its operands is. */
function mayTouch(expr: Expr): boolean {
  const { op, args } = expr;
  const passesOn =
    ["negate", "abs", "sqrt", "multiply", "divide", ...keepsSign].includes(op) ||
    (op === "pow" && args[1].op === "constant");
  if (!passesOn || !variesInSpace(expr)) return false;
  const { low, high } = globalBounds(expr);
  return low <= 0 && high >= 0;
}

/** The region of a sign, for operations whose sign follows from those of their operands. */
function fromOperands(
  expr: Expr,
  sign: number,
  where: Where,
  zeros: Zeros,
): Condition<Expr> | undefined {
  const [a, b] = expr.args;
  const exponent = expr.op === "pow" && b.op === "constant" ? b.value : NaN;
  if (expr.op === "negate") return where(a, -sign);
  if (keepsSign.includes(expr.op) || Math.abs(exponent % 2) === 1) return where(a, sign);
  if (expr.op === "min" || expr.op === "max")
    return extremumRegion([expr.op, a, b], sign, where, zeros);
  const isSquare = expr.op === "multiply" && a === b && zeros !== "ignored";
  if (expr.op === "abs" || expr.op === "sqrt" || isSquare || !Number.isNaN(exponent)) {
    // Beyond its zero a root is undefined, and a negative power is infinite there.
    const isRoot = expr.op === "sqrt" || exponent % 1 > 0;
    const own = exponent < 0 ? "ignored" : isRoot ? zeros : "walls";
    return sign > 0 && join("or", [where(a, -1, own), where(a, 1, own)]);
  }
  if (expr.op !== "multiply" && expr.op !== "divide") return undefined;
  const cases = [-1, 1].map((first) => {
    const guard = where(a, first);
    return (
      guard !== false &&
      join("and", [guard, where(b, first * sign, expr.op === "divide" ? "ignored" : zeros)])
    );
  });
  return join("or", cases);
}

const alternativesOf = (condition: Condition<Expr>): Literal<Expr>[] => {
  if (typeof condition === "boolean" || condition.kind === "and") return [];
  return condition.kind === "literal" ? [condition] : condition.terms.flatMap(alternativesOf);
};

function extremumRegion(
  [op, a, b]: Extremum,
  sign: number,
  where: Where,
  zeros: Zeros,
): Condition<Expr> {
  const sides = [where(a, sign), where(b, sign)];
  if (op !== (sign < 0 ? "min" : "max")) return join("and", sides);
  if (zeros === "ignored") return join("or", sides);
  // As in min(x, −x), the two may hold on the two sides of one zero set.
  const [first, second] = sides.map(alternativesOf);
  const faces = first.flatMap((one) =>
    second.flatMap((other) =>
      one.leaf === other.leaf && one.sign !== other.sign && variesInSpace(one.leaf)
        ? [one, other]
        : [],
    ),
  );
  return rewrite(join("or", sides), (literal) =>
    faces.includes(literal) ? { ...literal, part: onWall } : literal,
  );
}

/** Takes the branch of every switch whose test has a known sign. */
function resolve(expr: Expr, known: KnownSigns): Expr {
  const resolved = rebuild(expr, (_, node) => {
    const found = node.op === "atan2" ? undefined : switchOf(node);
    const sign = found && signOf(found.test, known);
    return found && sign ? (sign < 0 ? found.below : found.above) : node;
  });
  return resolved === expr ? expr : resolve(normalize(resolved), known);
}

function assume(known: KnownSigns, test: Expr, sign: number): KnownSigns {
  if (test.op === "negate") return assume(known, test.args[0], -sign);
  const next = new Map(known).set(test, sign);
  if (test.op === "subtract") next.set(subtract(test.args[1], test.args[0]), -sign);
  return next;
}

const globalSign = memoized((expr): number | undefined => {
  if (expr.op === "constant") return Math.sign(expr.value);
  const { low, high } = globalBounds(expr);
  // Without a kink, a formula that is never negative is positive almost everywhere.
  const isolatedZeros = subexpressions([expr]).every(isAnalytic);
  if (low > 0 || (low === 0 && isolatedZeros)) return 1;
  return high < 0 || (high === 0 && isolatedZeros) ? -1 : undefined;
});

function isAnalytic(node: Expr): boolean {
  const isTime = node.op === "variable" && !coordinates.includes(node);
  return !isTime && switchOf(node) === undefined;
}

function signOf(expr: Expr, known: KnownSigns): number | undefined {
  const sign = known.get(expr) ?? globalSign(expr);
  if (sign !== undefined || known.size === 0) return sign;
  if (expr.op !== "negate" && expr.op !== "min" && expr.op !== "max") return undefined;
  const signs = expr.args.map((arg) => signOf(arg, known));
  if (expr.op === "negate") return signs[0] === undefined ? undefined : -signs[0];
  const decisive = expr.op === "max" ? 1 : -1;
  if (signs.includes(decisive)) return decisive;
  return signs[0] === signs[1] ? signs[0] : undefined;
}
