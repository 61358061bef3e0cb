import { Heap, type Precision } from "./heap.js";

/** Consecutive panels in one memory, with the vectors that a solve there needs. */
interface Segment {
  readonly heap: Heap;
  readonly x: number;
  readonly y: number;
  readonly work: number;
  /** The panels run from here to the heap's top, which stays within the limit. */
  readonly firstPanel: number;
  readonly limit: number;
  readonly firstPivot: number;
  endPivot: number;
}

export type Reals = Float32Array | Float64Array;

/** L or Uᵀ, with D, as the panels of assembly/panel.ts, spread over as many memories as it takes. */
export class TriangularFactor {
  private segments: Segment[] = [];
  private unused: Heap[] = [];
  private precision: Precision = "double";
  private expectedBytes = 0;

  constructor(
    private readonly size: number,
    private readonly segmentBytes: number,
  ) {}

  /** Empties the factor and keeps its memory. */
  restart(precision: Precision, expectedEntries: number): void {
    this.unused.push(...this.segments.map(({ heap }) => heap).reverse());
    this.segments = [];
    this.precision = precision;
    this.expectedBytes = expectedEntries * this.realBytes;
  }

  append(source: Heap, panel: number): void {
    const pivots = source.words[panel / 4 + 1];
    const bytes = source.words[panel / 4 + 2];
    let segment = this.segments.at(-1);
    if (!segment || segment.heap.top + bytes > segment.limit) {
      segment = this.addSegment(segment?.endPivot ?? 0, bytes);
    }
    const { heap } = segment;
    heap.bytes.set(source.bytes.subarray(panel, panel + bytes), heap.top);
    segment.endPivot += pivots;
    heap.top += bytes;
  }

  /** Where the right-hand side of `solve` goes. */
  get input(): Reals {
    return this.vector(this.segments[0], this.segments[0].x);
  }

  /** Solves with this factor, D, and the transpose of `other`. The result is `other.input`. */
  solve(other: TriangularFactor): Reals {
    this.forward();
    if (other !== this) {
      for (const from of this.segments) {
        for (const to of other.segments) {
          const first = Math.max(from.firstPivot, to.firstPivot);
          const end = Math.min(from.endPivot, to.endPivot);
          other.vector(to, to.y).set(this.vector(from, from.y).subarray(first, end), first);
        }
      }
    }
    other.backward();
    return other.input;
  }

  dispose(): void {
    this.restart(this.precision, 0);
    for (const heap of this.unused.splice(0)) heap.release();
  }

  private get realBytes(): number {
    return this.precision === "single" ? 4 : 8;
  }

  private vector({ heap }: Segment, address: number): Reals {
    return heap.reals(this.precision, address, this.size);
  }

  private forward(): void {
    this.segments.forEach((segment, index) => {
      const { heap, firstPanel, firstPivot, x, y, work } = segment;
      this.handOver(this.segments[index - 1], segment);
      const yStart = y + firstPivot * this.realBytes;
      heap.kernels(this.precision).forward(firstPanel, heap.top, x, yStart, work);
    });
  }

  private backward(): void {
    for (let index = this.segments.length - 1; index >= 0; index--) {
      const { heap, firstPanel, endPivot, x, y, work } = this.segments[index];
      this.handOver(this.segments[index + 1], this.segments[index]);
      const yEnd = y + endPivot * this.realBytes;
      heap.kernels(this.precision).backward(firstPanel, heap.top, x, yEnd, work);
    }
  }

  private handOver(from: Segment | undefined, to: Segment): void {
    if (from) this.vector(to, to.x).set(this.vector(from, from.x));
  }

  private addSegment(firstPivot: number, panelBytes: number): Segment {
    // Delayed pivots make factors larger than expected, and seldom by much.
    const wanted = Math.max(panelBytes, Math.min(1.25 * this.expectedBytes, this.segmentBytes));
    const vectorBytes = (this.size + 8) * this.realBytes;
    const bytes = 3 * (vectorBytes + 64) + wanted + 64;
    const heap = this.unused.pop() ?? Heap.acquire(bytes);
    heap.top = 0;
    heap.reserve(bytes);
    const [x, y, work] = [0, 1, 2].map(() => heap.allocate(vectorBytes));
    const limit = Math.min(heap.bytes.length, heap.top + Math.max(wanted, this.segmentBytes));
    const segment = {
      heap,
      x,
      y,
      work,
      firstPanel: heap.top,
      limit,
      firstPivot,
      endPivot: firstPivot,
    };
    this.segments.push(segment);
    return segment;
  }
}
