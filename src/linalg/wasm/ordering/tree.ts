// The result, in lists that the caller provides. `FrontTree` in ../../ordering describes them.
import { Ints, UNSET } from "./lists";

export let order = UNSET;
export let positions = UNSET;
export let pivotStart = UNSET;
export let childCounts = UNSET;
export let borderStart = UNSET;

export function bindTree(
  orderAt: Ints,
  positionsAt: Ints,
  pivotStartAt: Ints,
  childCountsAt: Ints,
  borderStartAt: Ints,
): void {
  order = orderAt;
  positions = positionsAt;
  pivotStart = pivotStartAt;
  childCounts = childCountsAt;
  borderStart = borderStartAt;
}
