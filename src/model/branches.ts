// A formula may switch where two regions meet, as `if(r < 1, a, b)` does. There the switch cannot tell
// the sides apart, and beyond it a region's fields go on smoothly. So each region takes its own branch.
import { integrateEach } from "../fem/integrate.js";
import { apply } from "../formula/algebra.js";
import { Cache } from "../formula/cache.js";
import { coordinates, type Expr, fold, subexpressions, time } from "../formula/expression.js";
import { mapEntries, type Tensor } from "../formula/tensor.js";
import { switchOf } from "../geometry/level-sets/formula-switches.js";
import { type Partition, partitionOf } from "./geometry/partition.js";
import { sampleTimes, type Setup } from "./setup.js";

/** Whether it holds no field and no parameter. */
const isGeometric = (expr: Expr): boolean =>
  subexpressions([expr]).every(
    (each) =>
      each.args.length > 0 || each.op === "constant" || [...coordinates, time].includes(each),
  );

/** Gives a formula as one region sees it. Only a switch that is one way there, and the other way in another region, is decided. */
export function regionBranches(setup: Setup): (value: Tensor, region: number) => Tensor {
  const { geometry, movement } = setup;
  // Where the solution moves the regions, no formula can follow them.
  if (geometry.regions.length === 1 || movement.speed === undefined) return (value) => value;
  const partitions = new Cache<number, Partition>();

  /** For each region: 0 if the excess is always negative there, 1 if it is always positive, or else −1. */
  function sidesOf(excess: Expr): number[] {
    const exact = sampleTimes(setup, 3, movement.speed ? time : excess).map((t) => ({
      t,
      ...partitions.get(t, () => partitionOf({ ...geometry, options: {} }, t)),
    }));
    return geometry.regions.map((_, i) => {
      const sizes = exact.map(({ t, regions }) =>
        integrateEach(regions[i].cut.inside, "[excess < 0, excess > 0, 1]", { t, excess }),
      );
      const holds = (side: number): boolean =>
        sizes.every((size) => size[side] >= (1 - 1e-9) * size[2]);
      return holds(0) === holds(1) ? -1 : Number(holds(1));
    });
  }

  const known = new Cache<Expr, number[]>();
  return (value, region) => {
    const decided = new Map<Expr, Expr>();
    const decide = (root: Expr): Expr => fold([root], decideNode, decided)[0];
    function decideNode(expr: Expr, args: Expr[]): Expr {
      if (expr.op === "constant" || expr.op === "variable" || expr.op === "jet") return expr;
      const found = expr.op !== "atan2" && switchOf(expr);
      if (found && isGeometric(found.test)) {
        const sides = known.get(found.test, () => sidesOf(found.test));
        const side = sides[region];
        if (side >= 0 && sides.includes(1 - side)) return decide(side ? found.above : found.below);
      }
      return apply(expr.op, ...args);
    }
    return mapEntries(value, decide);
  };
}
