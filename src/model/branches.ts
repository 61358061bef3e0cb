// A formula may switch where two regions meet, as `if(r < 1, a, b)` does. There the switch cannot tell
// the sides apart, and beyond it a region's fields go on smoothly. So each region takes its own branch.
import { integrateEach } from "../fem/integrate.js";
import { apply, negate, subtract } from "../formula/algebra.js";
import { Cache } from "../formula/cache.js";
import {
  coordinates,
  dependsOn,
  type Expr,
  fold,
  one,
  subexpressions,
  time,
  zero,
} from "../formula/expression.js";
import { mapEntries, type Tensor } from "../formula/tensor.js";
import { type Partition, partitionOf } from "./geometry/partition.js";
import { sampleTimes, type Setup } from "./setup.js";

/** What each switch comes to where its first operand is below the second, or below 0, and where it is above. */
const branches: Partial<Record<Expr["op"], (a: Expr, b: Expr) => [Expr, Expr]>> = {
  less: () => [one, zero],
  lessOrEqual: () => [one, zero],
  min: (a, b) => [a, b],
  max: (a, b) => [b, a],
  abs: (a) => [negate(a), a],
  sign: () => [negate(one), one],
};

const isGeometric = (expr: Expr): boolean =>
  coordinates.some((axis) => dependsOn([expr], axis)) &&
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
  return (value, region) =>
    mapEntries(value, (entry) => {
      const [decided] = fold<Expr>([entry], (expr, args) => {
        if (expr.op === "constant" || expr.op === "variable" || expr.op === "jet") return expr;
        const choices = branches[expr.op]?.(args[0], args[1]);
        const excess = choices && subtract(expr.args[0], expr.args[1] ?? zero);
        const sides = excess && isGeometric(excess) ? known.get(excess, () => sidesOf(excess)) : [];
        const side = sides[region];
        return choices && side >= 0 && sides.includes(1 - side)
          ? choices[side]
          : apply(expr.op, ...args);
      });
      return decided;
    });
}
