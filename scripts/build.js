// Builds dist/ from src/.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import "./build-kernels.js";
import { bundleCli } from "./bundle-cli.js";
import { bundlePlayground } from "./bundle-playground.js";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: "inherit" });
await Promise.all([bundleCli(), bundlePlayground()]);
