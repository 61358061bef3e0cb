import { Worker } from "node:worker_threads";
import { afterEach, describe, expect, it } from "vitest";
import { analyze } from "../../src/linalg/analysis.js";
import { SingularMatrixError } from "../../src/linalg/errors.js";
import { factorize } from "./factorization.js";
import { fromTriplets } from "../../src/linalg/sparse.js";
import { runSolverTask, useSolverThreads } from "../../src/linalg/threads.js";
import { distance, oseen, poisson, randomMatrix, randomVector, solveSparse } from "./systems.js";

const DONE = 2;
const built = new URL("../../dist/linalg/threads.js", import.meta.url).href;

/** Starts a real thread on the built library, and waits until that has taken the task. */
function startWorker(task) {
  const source = `import(${JSON.stringify(built)}).then((threads) => {
    const task = require("node:worker_threads").workerData;
    threads.runSolverTask(task);
    threads.assistSolver(task);
  })`;
  new Worker(source, { eval: true, workerData: task });
  for (let tries = 0; tries < 2000 && Atomics.wait(task.state, 0, 0, 10) !== "not-equal"; tries++);
  expect(Atomics.load(task.state, 0)).not.toBe(0);
}

function unrefined({ matrix, coordinates }) {
  const x = randomVector(matrix.pattern.size);
  factorize(matrix, analyze(matrix.pattern, coordinates)).apply(x, x);
  return x;
}

afterEach(() => useSolverThreads());

describe("factoring on threads", () => {
  it.each([
    ["worker threads", 3, startWorker],
    ["threads that are quick", 4, runSolverTask],
    ["threads that never start", 2, () => {}],
  ])("gives the same factors with %s", (_, count, start) => {
    for (const system of [poisson({ n: 25 }), oseen({ nx: 9, wind: 9, constantPressure: true })]) {
      useSolverThreads();
      const alone = unrefined(system);
      const tasks = [];
      useSolverThreads({
        count,
        smallestFlops: 0,
        start: (task) => (tasks.push(task), start(task)),
      });
      // The solve adds up the subtrees' contributions in another order.
      expect(distance(unrefined(system), alone)).toBeLessThan(1e-12 * Math.max(...alone));
      expect(tasks.map(({ state }) => state[0])).toEqual(Array(count - 1).fill(DONE));
    }
  });

  it.each([true, false])("shares the products of a large front (symmetric: %s)", (symmetric) => {
    // A chain of five layers, each coupled to all of the next, has fronts of one to three layers.
    const [layers, width] = [5, 280];
    const [rows, columns, values] = [[], [], []];
    const layerOf = (i) => Math.floor(i / width);
    for (let i = 0; i < layers * width; i++) {
      for (let j = 0; j < layers * width; j++) {
        if (i !== j && Math.abs(layerOf(i) - layerOf(j)) !== 1) continue;
        rows.push(i);
        columns.push(j);
        values.push(i === j ? 40 : Math.sin(symmetric ? i * j : i * j + i));
      }
    }
    const points = Float64Array.from({ length: layers * width }, (_, i) => layerOf(i));
    const matrix = fromTriplets(points.length, rows, columns, values);
    const system = { matrix, coordinates: { dim: 1, points } };
    const alone = unrefined(system);
    const tasks = [];
    const start = (task) => (tasks.push(task), startWorker(task));
    useSolverThreads({ count: 2, smallestFlops: 0, start });
    expect(distance(unrefined(system), alone)).toBeLessThan(1e-6 * Math.max(...alone));
    // Two tasks and the end make three events; the others are products.
    expect(tasks[0].board[0]).toBeGreaterThan(3);
  });

  it("carries on alone when a share outgrows its memory", () => {
    const system = { matrix: randomMatrix(400, 1, false) };
    const alone = unrefined(system);
    const start = (task) => runSolverTask({ ...task, end: task.start });
    useSolverThreads({ count: 2, smallestFlops: 0, start });
    expect(distance(unrefined(system), alone)).toBe(0);
  });

  it("still reports a singular matrix", () => {
    useSolverThreads({ count: 2, smallestFlops: 0, start: runSolverTask });
    const { matrix } = poisson({ n: 35, floating: true });
    expect(() => solveSparse(matrix, new Float64Array(36 * 36))).toThrow(SingularMatrixError);
  });
});
