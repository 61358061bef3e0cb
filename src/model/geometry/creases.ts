// Where a model's data jump or kink. The rules are divided there, so that they stay exact.
import { type Expr, subexpressions } from "../../formula/expression.js";
import { GeometryError } from "../../geometry/errors.js";
import { variesInSpace } from "../../geometry/level-sets/formula-rewrites.js";
import { isJump, switchOf } from "../../geometry/level-sets/formula-switches.js";
import { type ShapeFormula, shapeOfFormula } from "./shapes.js";

/** The formulas whose signs tell the branches of some data apart. */
function switchesOf(data: readonly Expr[]): Expr[] {
  // What kinks within the test of a jump leaves no mark on the data.
  const outer = subexpressions(data, isJump);
  const jumps = [...data, ...outer.flatMap(({ args }) => args)].filter(isJump);
  const tests = [...outer, ...jumps].flatMap(
    (node) => (node.op !== "atan2" && switchOf(node)?.test) || [],
  );
  return [...new Set(tests)].filter(variesInSpace);
}

/** The shapes across whose boundaries some formulas of place and time are not smooth. */
export const creasesOf = (data: readonly Expr[], dim: number): ShapeFormula[] =>
  switchesOf(data).flatMap((test) => {
    try {
      return [shapeOfFormula(test, dim)];
    } catch (error) {
      // It has too many branches to be split.
      if (error instanceof GeometryError) return [];
      throw error;
    }
  });
