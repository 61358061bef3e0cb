// A thread that takes its share of one large factorization, and ends.
import { workerData } from "node:worker_threads";
import { assistSolver, runSolverTask, type SolverTask } from "../linalg/threads.js";

runSolverTask(workerData as SolverTask);
assistSolver(workerData as SolverTask);
