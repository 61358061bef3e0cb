// The symbolic factorization: a border is the union of the children's and of the pivots' rows.
import { allocate, Ints, room, UNSET } from "./lists";
import { columns, rowStart, unknowns } from "./pattern";
import { borderStart, childCounts, order, pivotStart, positions } from "./tree";

/** For each position, the last front whose border took it. */
let listedBy = UNSET;
let borders = UNSET;

/** Fills in `borderStart` and returns the address of the borders, or 0 for want of room. */
export function findBorders(frontCount: i32): f64 {
  listedBy = allocate<i32>(unknowns + 1).fill(-1, unknowns);
  const open = allocate<i32>(frontCount);
  // Sorting takes as much again.
  const most = room() / 2 - 2;
  borders = allocate<i32>(most);
  borderStart[0] = 0;
  for (let front = 0, height = 0; front < frontCount; front++) {
    if (borderStart[front] > most - unknowns) return 0;
    height -= childCounts[front];
    borderStart[front + 1] = addBorder(front, open.from(height));
    open[height++] = front;
  }
  sortBorders(frontCount, listedBy, open);
  return changetype<usize>(borders) as f64;
}

/** Lists the positions of a front's border, in any order, and returns where they end. */
function addBorder(front: i32, children: Ints): i32 {
  const later = pivotStart[front + 1];
  let end = borderStart[front];
  for (let i = 0; i < childCounts[front]; i++) {
    const last = borderStart[children[i] + 1];
    for (let k = borderStart[children[i]]; k < last; k++) end = list(borders[k], later, front, end);
  }
  for (let pivot = pivotStart[front]; pivot < later; pivot++) {
    const row = order[pivot];
    for (let entry = rowStart[row], last = rowStart[row + 1]; entry < last; entry++)
      end = list(positions[columns[entry]], later, front, end);
  }
  return end;
}

function list(position: i32, later: i32, front: i32, end: i32): i32 {
  if (position < later || listedBy[position] === front) return end;
  listedBy[position] = front;
  borders[end] = position;
  return end + 1;
}

/** Sorts all borders at once by transposing twice, and turns positions into unknowns. */
function sortBorders(frontCount: i32, cursors: Ints, next: Ints): void {
  const count = borderStart[frontCount];
  cursors.fill(0, unknowns + 1);
  for (let k = 0; k < count; k++) cursors[borders[k] + 1] += 1;
  for (let position = 0; position < unknowns; position++)
    cursors[position + 1] += cursors[position];
  const fronts = allocate<i32>(count);
  for (let front = 0, k = 0; k < count; front++) {
    for (const end = borderStart[front + 1]; k < end; k++)
      append(fronts, cursors, borders[k], front);
  }
  next.copy(borderStart, frontCount);
  for (let position = 0, k = 0; position < unknowns; position++) {
    for (const end = cursors[position]; k < end; k++)
      append(borders, next, fronts[k], order[position]);
  }
}

/** Adds an item to one of several lists that follow each other in `items`. */
function append(items: Ints, ends: Ints, which: i32, item: i32): void {
  items[ends[which]] = item;
  ends[which] += 1;
}
