// Compiles the solver's AssemblyScript kernels, once for each precision, into a TypeScript module.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const asc = createRequire(import.meta.url).resolve("assemblyscript/bin/asc.js");
const linalg = fileURLToPath(new URL("../src/linalg/", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "cutfem-kernels-"));

// The compiler remembers its libraries, so each precision gets a process of its own.
async function compile(precision) {
  const binary = join(folder, `${precision}.wasm`);
  const options = [
    ["assembly/index.ts", "--lib", `assembly/${precision}.ts`, "--outFile", binary],
    ["-O3", "--noAssert", "--enable", "simd", "--runtime", "stub"],
    ["--importMemory", "--noExportMemory"],
  ];
  await promisify(execFile)(process.execPath, [asc, ...options.flat()], { cwd: linalg });
  return `  ${precision}: "${readFileSync(binary, "base64")}",\n`;
}

try {
  const lines = await Promise.all(["single", "double"].map(compile));
  writeFileSync(
    join(linalg, "kernels.generated.ts"),
    "// Written by scripts/build-kernels.js from src/linalg/assembly.\n" +
      `export const binaries: { single: string; double: string } = {\n${lines.join("")}};\n`,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
