import { existsSync, readFileSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../io/errors.js";
import { type OutputFlags, withExamples, withOutputFlags } from "./flags.js";
import { terminal } from "./terminal.js";

/** The build has made the page. This file runs from dist/cli or from dist/bundle. */
const built = new URL("../playground.html", import.meta.url);

const mark = '<meta name="generator" content="cutfem playground">';

async function playground(file: string, flags: OutputFlags): Promise<void> {
  const { writeWhole } = await import("../io/atomic.js");
  const { isFile } = await import("../io/paths.js");
  const { readStart } = await import("../io/text.js");
  if (!/\.html?$/i.test(file))
    throw new InputError(
      `"${file}" is to be the page, so its name must end in .html. To open a case, drop it onto the page`,
    );
  if (existsSync(file) && !(isFile(file) && readStart(file, 400).includes(mark)))
    throw new InputError(`${file} is not a playground and would be lost: give another name`);
  writeWhole(file, readFileSync(built));
  terminal(flags).result(
    { format: 1, file },
    () => `Wrote ${file}. Open it in a browser: it needs no server and no network.`,
  );
}

export function register(program: Command): void {
  const command = program
    .command("playground")
    .description("write one page that edits, solves and draws cases in a browser")
    .argument("[file]", "the page", "playground.html")
    .action(playground);
  withExamples(withOutputFlags(command), "playground", "playground site/index.html");
}
