// The largest fronts come last, when some threads have run out of subtrees. Those threads then take
// strips of the others' matrix products. A strip gets the same arithmetic whoever takes it.
import type { Kernels } from "./heap.js";

const STRIP_COLUMNS = 64;

/** The first words of a board: a counter of events to wait on, and whether the work has ended. */
const [EVENTS, CLOSED, HEADER] = [0, 1, 16];
/** Each thread has a slot: its strips not yet taken, those not yet done, and the product's operands. */
const [UNTAKEN, UNDONE, OPERANDS, SLOT] = [0, 1, 2, 16];
const OPERAND_COUNT = 7;

/** Where threads that share a heap post their products. It is plain data, and can go to any of them. */
export type ProductBoard = Int32Array;

export function productBoard(threads: number): ProductBoard {
  return new Int32Array(new SharedArrayBuffer(4 * (HEADER + SLOT * threads)));
}

/** Makes the threads that wait in `assist` look again. */
export function wake(board: ProductBoard): void {
  Atomics.add(board, EVENTS, 1);
  Atomics.notify(board, EVENTS);
}

export function closeBoard(board: ProductBoard): void {
  Atomics.store(board, CLOSED, 1);
  wake(board);
}

/** Returns when the product is complete. The operands are those of `subtractStrip`, size first. */
export function shareProduct(
  board: ProductBoard,
  thread: number,
  kernels: Kernels,
  operands: readonly number[],
): void {
  const slot = HEADER + SLOT * thread;
  const strips = Math.ceil(operands[0] / STRIP_COLUMNS);
  board.set(operands, slot + OPERANDS);
  Atomics.store(board, slot + UNDONE, strips);
  Atomics.store(board, slot + UNTAKEN, strips);
  wake(board);
  takeStrips(board, slot, kernels);
  // What is left takes less time than going to sleep would.
  while (Atomics.load(board, slot + UNDONE) > 0);
}

/** Works on the other threads' products until the board is closed or `isOver`. */
export function assist(board: ProductBoard, kernels: Kernels, isOver = () => false): void {
  for (;;) {
    const events = Atomics.load(board, EVENTS);
    if (Atomics.load(board, CLOSED) || isOver()) return;
    for (let slot = HEADER; slot < board.length; slot += SLOT) takeStrips(board, slot, kernels);
    Atomics.wait(board, EVENTS, events);
  }
}

function takeStrips(board: ProductBoard, slot: number, kernels: Kernels): void {
  for (let left; (left = Atomics.load(board, slot + UNTAKEN)) > 0;) {
    if (Atomics.compareExchange(board, slot + UNTAKEN, left, left - 1) !== left) continue;
    // The operands stay as they are until this strip is done.
    const operands = board.subarray(slot + OPERANDS, slot + OPERANDS + OPERAND_COUNT);
    const first = (Math.ceil(operands[0] / STRIP_COLUMNS) - left) * STRIP_COLUMNS;
    try {
      kernels.subtractStrip(first, first + STRIP_COLUMNS, ...operands);
    } finally {
      Atomics.sub(board, slot + UNDONE, 1);
    }
  }
}
