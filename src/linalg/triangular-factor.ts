import { Heap, REAL_BYTES, type Precision } from "./heap.js";

/** Consecutive panels in one memory, with the vectors that a solve there needs. */
export interface Segment {
  readonly heap: Heap;
  readonly x: number;
  readonly y: number;
  readonly work: number;
  /** The panels run from here to the heap's top, which stays within the limit. */
  readonly firstPanel: number;
  readonly limit: number;
  pivots: number;
}

export type Reals = Float32Array | Float64Array;

/** Copies a panel to the top of a heap. Returns its pivots, or 0 if it would pass the limit. */
export function appendPanel(target: Heap, limit: number, source: Heap, panel: number): number {
  const bytes = source.words[panel / 4 + 2];
  if (target.top + bytes > limit) return 0;
  target.bytes.set(source.bytes.subarray(panel, panel + bytes), target.top);
  target.top += bytes;
  return source.words[panel / 4 + 1];
}

/** L or Uᵀ, with D, as the panels of wasm/panel.ts, spread over as many memories as it takes. */
export class TriangularFactor {
  private segments: Segment[] = [];
  private unused: Heap[] = [];
  private precision: Precision = "double";

  constructor(
    private readonly size: number,
    private readonly expectedEntries: number,
    private readonly segmentBytes: number,
    private readonly isShared: boolean,
  ) {}

  /** Empties the factor and keeps its memory. */
  restart(precision: Precision): void {
    this.unused.push(...this.segments.map(({ heap }) => heap).reverse());
    this.segments = [];
    this.precision = precision;
  }

  /** Makes room for about this many entries, or for as many as a segment takes. */
  addSegment(entries: number, leastBytes = 0): Segment {
    const realBytes = REAL_BYTES[this.precision];
    // Delayed pivots make factors larger than expected, and seldom by much.
    const wanted = Math.max(leastBytes, Math.min(1.5 * entries * realBytes, this.segmentBytes));
    const vectorBytes = (this.size + 8) * realBytes;
    const bytes = 3 * (vectorBytes + 64) + wanted + 64;
    // A memory that is too small goes first, so that its addresses can serve the new one.
    const isTooSmall = (this.unused.at(-1)?.bytes.length ?? 0) < bytes;
    if (isTooSmall) this.unused.pop()?.release();
    const heap = Heap.acquire(bytes, this.isShared, isTooSmall ? undefined : this.unused.pop());
    heap.reserve(bytes);
    const [x, y, work] = [0, 1, 2].map(() => heap.allocate(vectorBytes));
    const limit = Math.min(heap.bytes.length, heap.top + Math.max(wanted, this.segmentBytes));
    const segment = { heap, x, y, work, firstPanel: heap.top, limit, pivots: 0 };
    this.segments.push(segment);
    return segment;
  }

  append(source: Heap, panel: number): void {
    const segment = this.segments.at(-1);
    const pivots = segment ? appendPanel(segment.heap, segment.limit, source, panel) : 0;
    if (segment && pivots > 0) {
      segment.pivots += pivots;
      return;
    }
    this.addSegment(this.expectedEntries, source.words[panel / 4 + 2]);
    this.append(source, panel);
  }

  /** Where the right-hand side of `solve` goes. */
  get input(): Reals {
    return this.vector(this.segments[0], this.segments[0].x);
  }

  /** Solves with this factor, D, and the transpose of `other`. The result is `other.input`. */
  solve(other: TriangularFactor): Reals {
    let firstPivot = 0;
    this.segments.forEach((segment, index) => {
      const { heap, firstPanel, pivots, x, y, work } = segment;
      this.handOver(this.segments[index - 1], segment);
      heap.kernels(this.precision).forward(firstPanel, heap.top, x, y, work);
      if (other !== this) other.receive(this.vector(segment, y).subarray(0, pivots), firstPivot);
      firstPivot += pivots;
    });
    other.backward();
    return other.input;
  }

  /** The number of negative eigenvalues of D. */
  negativePivots(): number {
    const padded = (count: number): number => 4 * Math.ceil(count / 4);
    let count = 0;
    for (const { heap, firstPanel } of this.segments) {
      const { words } = heap;
      for (let panel = firstPanel; panel < heap.top; panel += words[panel / 4 + 2]) {
        const pivots = words[panel / 4 + 1];
        const length = padded(pivots);
        const inverse = heap.reals(this.precision, panel + 16 + 4 * length, 2 * length);
        for (let k = 0; k < pivots; k++) {
          const [diagonal, coupling] = [inverse[k], inverse[length + k]];
          if (coupling === 0) count += Number(diagonal < 0);
          else count += diagonal * inverse[++k] < coupling ** 2 ? 1 : 2 * Number(diagonal < 0);
        }
      }
    }
    return count;
  }

  dispose(): void {
    this.restart(this.precision);
    for (const heap of this.unused.splice(0)) heap.release();
  }

  private vector({ heap }: Segment, address: number): Reals {
    return heap.reals(this.precision, address, this.size);
  }

  /** Takes the forward solution for the pivots from `firstPivot` on. */
  private receive(values: Reals, firstPivot: number): void {
    let offset = -firstPivot;
    for (const segment of this.segments) {
      const part = values.subarray(Math.max(0, offset), Math.max(0, offset + segment.pivots));
      if (part.length > 0) this.vector(segment, segment.y).set(part, Math.max(0, -offset));
      offset += segment.pivots;
    }
  }

  private backward(): void {
    for (let index = this.segments.length - 1; index >= 0; index--) {
      const { heap, firstPanel, pivots, x, y, work } = this.segments[index];
      this.handOver(this.segments[index + 1], this.segments[index]);
      const yEnd = y + pivots * REAL_BYTES[this.precision];
      heap.kernels(this.precision).backward(firstPanel, heap.top, x, yEnd, work);
    }
  }

  private handOver(from: Segment | undefined, to: Segment): void {
    if (from) this.vector(to, to.x).set(this.vector(from, from.x));
  }
}
