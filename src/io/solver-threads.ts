import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { useSolverThreads } from "../linalg/threads.js";
import { addressLimit, threadsThatFit } from "./machine.js";

/** Beyond this, the fronts near the root, which one thread factors, take most of the time. */
const mostUseful = 8;

/** Lets this thread's large factorizations share their work. */
export function factorOnThreads(count = availableParallelism()): void {
  const file = new URL("./factor-thread.js", import.meta.url);
  useSolverThreads({
    count: threadsThatFit(Math.min(count, mostUseful)),
    addresses: addressLimit(),
    start(task) {
      // If the thread cannot start, the solver does the task itself.
      new Worker(file, { workerData: task }).on("error", () => {}).unref();
    },
  });
}
