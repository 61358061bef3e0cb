import { SolveError } from "./errors.js";
import { binaries } from "./kernels.generated.js";

export type Precision = "single" | "double";

/** The exports of assembly/index.ts, where they are described. Arrays go by their addresses. */
export interface Kernels {
  bindMatrix(size: number, ...arrays: number[]): void;
  findMirrors(cursors: number): number;
  asymmetry(limit: number): number;
  multiply(x: number, out: number): void;
  multiplyRows(rows: number, count: number, x: number, out: number): void;
  balance(): number;
  normalizeRows(): number;
  normalizeColumns(): void;
  bindUnknowns(positions: number, localRows: number, localColumns: number): void;
  openFront(address: number, size: number, candidates: number, symmetric: boolean): number;
  listUnknowns(first: number, count: number, rows: number, columns: number): void;
  addEntries(first: number, count: number): void;
  addUpdate(update: number, count: number): void;
  eliminate(threshold: number, nullLevel: number, nullPivot: number): number;
  writePanel(pivots: number, isUpper: boolean, previousBytes: number): number;
  writeUpdate(update: number, pivots: number): number;
  forward(first: number, last: number, x: number, y: number, work: number): void;
  backward(first: number, last: number, x: number, yEnd: number, work: number): void;
}

const PAGE = 2 ** 16;
const LARGEST_HEAP = 2 ** 32 - PAGE;
/** A memory cannot shrink, so only a few small ones are kept for reuse. */
const LARGEST_SPARE = 2 ** 24;
const MOST_SPARES = 8;

const modules: Partial<Record<Precision, WebAssembly.Module>> = {};
const spares: Heap[] = [];

function compiled(precision: Precision): WebAssembly.Module {
  return (modules[precision] ??= new WebAssembly.Module(
    Uint8Array.from(atob(binaries[precision]), (character) => character.charCodeAt(0)),
  ));
}

/**
 * One WebAssembly memory with the kernels that work on it. It has a single owner, so the garbage
 * collector frees it with that owner. Growth invalidates views of it, and it is not zeroed.
 */
export class Heap {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly instances: Partial<Record<Precision, Kernels>> = {};
  bytes = new Uint8Array(this.memory.buffer);
  words = new Uint32Array(this.memory.buffer);
  /** The end of what has been allocated. */
  top = 0;

  static acquire(): Heap {
    return spares.pop() ?? new Heap();
  }

  release(): void {
    this.top = 0;
    if (this.bytes.length <= LARGEST_SPARE && spares.length < MOST_SPARES) spares.push(this);
  }

  kernels(precision: Precision): Kernels {
    return (this.instances[precision] ??= new WebAssembly.Instance(compiled(precision), {
      env: { memory: this.memory },
    }).exports as unknown as Kernels);
  }

  /** Makes the addresses below `end` usable. Pages cost nothing until they are written. */
  reserve(end: number): void {
    const { length } = this.bytes;
    if (end <= length) return;
    if (end > LARGEST_HEAP) {
      throw new SolveError(
        "The matrix and its largest front need more than the 4 GiB of one WebAssembly memory. " +
          "Use a coarser mesh or a lower order.",
      );
    }
    try {
      this.memory.grow(Math.ceil((Math.min(1.25 * end, LARGEST_HEAP) - length) / PAGE));
    } catch (cause) {
      throw new SolveError("The solver ran out of memory. Use a coarser mesh.", { cause });
    }
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Uint32Array(this.memory.buffer);
  }

  allocate(bytes: number): number {
    const address = this.top;
    this.reserve(address + bytes + 64);
    this.top += 64 * Math.ceil(bytes / 64);
    return address;
  }

  /** Allocates a copy. */
  store(array: Int32Array): number {
    const address = this.allocate(array.byteLength);
    this.integers(address, array.length).set(array);
    return address;
  }

  integers(address: number, count: number): Int32Array {
    return new Int32Array(this.bytes.buffer, address, count);
  }

  doubles(address: number, count: number): Float64Array {
    return new Float64Array(this.bytes.buffer, address, count);
  }

  reals(precision: Precision, address: number, count: number): Float32Array | Float64Array {
    return precision === "double"
      ? this.doubles(address, count)
      : new Float32Array(this.bytes.buffer, address, count);
  }
}
