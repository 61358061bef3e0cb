// `cutfem/node`: the part of the public interface that reads and writes files.
export { InputError } from "./io/errors.js";
export { readMesh } from "./io/data-files.js";
export { loadCase, writeVtu } from "./io/library-files.js";

export { commandLine } from "./cli/command-line.js";
