// A worker, called like a set of asynchronous functions.
import type { Fault, Reply, RunEvent } from "../messages.js";
import type { Methods } from "../worker/main.js";
import { embedded } from "./dom.js";

/** A worker's call has failed. Without a fault, the page itself has ended the worker. */
export class RemoteError extends Error {
  constructor(readonly fault?: Fault) {
    super(fault?.message ?? "stopped");
  }
}

/** The fault of a failed call, if it was not merely stopped. */
export function faultIn(error: unknown): Fault | undefined {
  if (error instanceof RemoteError) return error.fault;
  throw error;
}

const program = URL.createObjectURL(
  new Blob([embedded<string>("worker-code")], { type: "text/javascript" }),
);

interface Call {
  readonly since: number;
  resolve(value: never): void;
  reject(error: RemoteError): void;
}

export class Remote {
  private worker?: Worker;
  private readonly calls = new Map<number, Call>();
  private count = 0;

  constructor(private readonly onEvent?: (event: RunEvent) => void) {}

  call<Name extends keyof Methods>(
    method: Name,
    ...args: Parameters<Methods[Name]>
  ): Promise<Awaited<ReturnType<Methods[Name]>>> {
    const id = ++this.count;
    (this.worker ??= this.start()).postMessage({ id, method, args });
    return new Promise((resolve, reject) =>
      this.calls.set(id, { since: performance.now(), resolve, reject }),
    );
  }

  /** Ends the worker, and all that it remembers. The next call starts another. */
  end(fault?: Fault): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.calls.values()) reject(new RemoteError(fault));
    this.calls.clear();
  }

  /** Ends it if a call has been waiting for longer. */
  endAfter(milliseconds: number): void {
    const [oldest] = this.calls.values();
    if (oldest && performance.now() - oldest.since > milliseconds) this.end();
  }

  private start(): Worker {
    const worker = new Worker(program);
    worker.onerror = ({ message }) =>
      this.end({ message: `the solver has stopped: ${message ?? "it could not be started"}` });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if ("event" in data) return this.onEvent?.(data.event);
      const call = this.calls.get(data.id);
      this.calls.delete(data.id);
      if ("fault" in data) call?.reject(new RemoteError(data.fault));
      else call?.resolve(data.value as never);
    };
    return worker;
  }
}

/** Keeps the results of runs, and draws them. */
export const painter = new Remote();

/** Does some work one turn at a time. However often it is asked for meanwhile, one more turn follows. */
export function oneAtATime(work: () => Promise<void>): () => void {
  let [isBusy, isAsked] = [false, false];
  return async function ask() {
    isAsked = true;
    if (isBusy) return;
    [isBusy, isAsked] = [true, false];
    try {
      await work();
    } finally {
      isBusy = false;
      if (isAsked) void ask();
    }
  };
}
