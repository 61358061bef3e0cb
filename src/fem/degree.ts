import { coordinates, type Expr, fold } from "../formula/expression.js";

/**
 * The degree of the rule for an integrand on whole cells: exact for polynomial terms, with data
 * that are not polynomial counted as `dataDegree`.
 */
export function integrandDegree(
  roots: readonly Expr[],
  fieldDegree: (field: string) => number,
  dataDegree: number,
): number {
  const estimates = fold<{ degree: number; data: boolean }>(roots, (expr, operands) => {
    if (expr.op === "jet") {
      const degree = Math.max(0, fieldDegree(expr.jet.field) - expr.jet.derivative.length);
      return { degree, data: false };
    }
    const degree = operationDegree(
      expr,
      operands.map((operand) => operand.degree),
      dataDegree,
    );
    const data = operands.every((operand) => operand.data);
    return { degree: Math.min(degree, data ? dataDegree : 3 * dataDegree), data };
  });
  return Math.max(0, ...estimates.map(({ degree }) => degree));
}

function operationDegree(expr: Expr, degrees: number[], dataDegree: number): number {
  const [a, b] = degrees;
  const highest = Math.max(0, ...degrees);
  if (expr.op === "variable") return Number(coordinates.includes(expr));
  if (highest === 0 || expr.op === "add" || expr.op === "subtract" || expr.op === "negate")
    return highest;
  if (expr.op === "multiply") return a + b;
  if (expr.op === "divide") return b === 0 ? a : a + dataDegree;
  const exponent = expr.op === "pow" ? expr.args[1] : undefined;
  if (exponent?.op === "constant" && Number.isInteger(exponent.value) && exponent.value > 0) {
    return a * exponent.value;
  }
  return Math.max(highest, dataDegree);
}
