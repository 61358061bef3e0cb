// The copy of a study that its output folder keeps, so that the folder can repeat it anywhere.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { stringify } from "yaml";
import { axisOf } from "../study/reference-plan.js";
import type { Provenance } from "../study/result.js";
import { applySettings } from "../study/settings.js";
import { writeWhole } from "./atomic.js";
import { solverHash } from "./code-hash.js";
import { hashOf } from "./job.js";
import type { LoadedStudy } from "./load.js";
import { fileStem } from "./markup.js";
import { curveFiles } from "./study-checks.js";
import type { Task } from "./study-folder.js";
import { readText } from "./text.js";

const signature = (body: string): string =>
  `# "cutfem study FOLDER" repeats this study. Unless you edit it, cutfem renews this file (${hashOf(body).slice(0, 12)}).\n`;

/** Whether a file is absent, or ours and as we wrote it. */
function isFree(file: string): boolean {
  if (!existsSync(file)) return true;
  const text = readText(file);
  return text.startsWith(signature(text.slice(text.indexOf("\n") + 1)));
}

/** Copies the input files. Their content is in their names, so no copy replaces another file. */
function copyInputs(
  dir: string,
  study: LoadedStudy,
  tasks: readonly Task[],
): Record<string, string> {
  const named = [...tasks.flatMap(({ job }) => [...job.files]), ...curveFiles(study)];
  const inputs = new Map<string, string>();
  for (const [name, { path, hash }] of named) {
    const copy = `inputs/${hash.slice(0, 12)}-${fileStem(basename(name).slice(-60))}`;
    if (!inputs.has(name) && !existsSync(join(dir, copy)))
      writeWhole(join(dir, copy), readFileSync(path));
    inputs.set(name, copy);
  }
  return Object.fromEntries(inputs);
}

/** Writes the study with its case, its `--set` flags and its input files into its folder. */
export function copyStudy(dir: string, study: LoadedStudy, tasks: readonly Task[]): Provenance {
  const { variation } = study.plan.runs[0];
  const settings = variation.settings.filter((setting) => axisOf(setting) === undefined);
  const inputs = copyInputs(dir, study, tasks);
  const data = {
    ...study.plan.study,
    case: applySettings({ base: variation.base, settings }),
    set: undefined,
    inputs: Object.keys(inputs).length > 0 ? inputs : undefined,
  };
  const body = stringify(data, { lineWidth: 100, aliasDuplicateObjects: false });
  let name = "study.yaml";
  for (let copy = 2; !isFree(join(dir, name)); copy++) name = `study-${copy}.yaml`;
  writeWhole(join(dir, name), signature(body) + body);
  const command = ["cutfem", ...process.argv.slice(2)];
  return { study: name, inputs, code: solverHash(), node: process.version, command };
}
