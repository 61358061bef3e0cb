import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { hashOf } from "./job.js";
import { ownProgram } from "./own-program.js";

const solverFolders =
  "formula linalg mesh geometry fem methods model equations motions loops case".split(" ");

/** Whoever edits the solver keeps its version number, and must not get the old results back. */
export function solverHash(): string {
  const root = fileURLToPath(new URL("..", import.meta.url));
  const code = solverFolders.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".js"))
      .sort()
      .map((file) => readFileSync(join(root, folder, file))),
  );
  const program = ownProgram();
  return hashOf(Buffer.concat(program ? [...code, readFileSync(program)] : code));
}
