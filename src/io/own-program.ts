// A user's program that has the command line, with problems of its own.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const key = "the program that runs cutfem";

/** Threads that are started later know it too. */
export const setOwnProgram = (file: string): void => setEnvironmentData(key, file);

/** Its file, unless this is the command `cutfem` itself. */
export const ownProgram = (): string | undefined => getEnvironmentData(key) as string | undefined;
