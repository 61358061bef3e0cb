// The sparse pattern that is being ordered, and where its unknowns lie.
import { Ints, List, UNSET } from "./lists";

export let unknowns: i32 = 0;
export let rowStart = UNSET;
export let columns = UNSET;
/** 0 if there are no coordinates. */
export let dim: i32 = 0;
export let points = changetype<List<f64>>(0);

export function bindPattern(
  size: i32,
  starts: Ints,
  entries: Ints,
  dimension: i32,
  coordinates: List<f64>,
): void {
  unknowns = size;
  rowStart = starts;
  columns = entries;
  dim = dimension;
  points = coordinates;
}
