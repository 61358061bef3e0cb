// From the editor's text to a validated case, by the steps that the command line takes.
import type { InputFiles } from "../../case/problem.js";
import type { Solid } from "../../geometry/polytope/solid.js";
import { parseSheet, tableOf } from "../../io/csv-sheet.js";
import { decodeText } from "../../io/decode.js";
import { InputError } from "../../io/errors.js";
import { meshIn } from "../../io/gmsh/gmsh.js";
import { isStudy, parseInput } from "../../io/input-text.js";
import { fileStem } from "../../io/markup.js";
import { namedFiles, readingOnce } from "../../io/named-files.js";
import { shapeIn } from "../../io/shapes/parse.js";
import { located, placeFault } from "../../io/sources.js";
import { parseYaml } from "../../io/yaml.js";
import { CaseError } from "../../model/errors.js";
import { resolveVariation } from "../../study/plan.js";
import type { ResolvedCase } from "../../study/resolve.js";
import { atOrigin } from "../../study/settings.js";
import { baseName } from "../file-names.js";
import type { Change, Source } from "../messages.js";

export interface OpenCase extends ResolvedCase {
  readonly files: InputFiles;
  /** What would run it outside the browser. */
  readonly command: string;
  /** Gives a `CaseError` its place in the text. Other errors pass. */
  locate(error: unknown): unknown;
}

const shellWord = (text: string): string =>
  /^[\w.=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** A shape is read again only when its bytes change, and not at every keystroke. */
let lastShape: { name: string; bytes: Uint8Array; solid: Solid } | undefined;

function shapeOf(name: string, bytes: Uint8Array): Solid {
  const old = lastShape?.name === name ? lastShape.bytes : undefined;
  const isSame = old?.length === bytes.length && old.every((byte, i) => byte === bytes[i]);
  if (!lastShape || !isSame) lastShape = { name, bytes, solid: shapeIn(name, bytes) };
  return lastShape.solid;
}

function filesOf({ files }: Source, { spec }: ResolvedCase): InputFiles {
  const bytes = (name: string): Uint8Array => files.get(baseName(name)) as Uint8Array;
  return readingOnce(spec, {
    table: (name) => tableOf(parseSheet(decodeText(bytes(name)), name)),
    mesh: (name, options) => meshIn(name, bytes(name), options),
    shape: (name) => shapeOf(name, bytes(name)),
  });
}

/** Throws `InputError` for any fault that shows without a mesh. */
export function openCase(source: Source, change?: Change): OpenCase {
  const file = `${fileStem(source.name)}.yaml`;
  const { data, document } = parseInput(file, source.text);
  if (isStudy(data))
    throw new InputError(
      `this is a study, and the playground runs cases: use "cutfem study ${file}"`,
    );

  const flags = (change ? [change] : []).map(({ path, value }) => {
    const text = `${path}=${value}`;
    const own = parseYaml({ name: "--set", text, isFile: false }, [path.length + 1, text.length]);
    return { path, value: own.data, origin: ["--set"], prefix: ["--set"], document: own };
  });
  const sources = [{ prefix: ["case"], document }, ...flags];
  // An expect block speaks of the case as it is written.
  const variation = { base: change ? { ...data, expect: null } : data, settings: flags };
  const locate = (error: unknown): unknown =>
    error instanceof CaseError ? placeFault(sources, atOrigin(variation, error)) : error;

  const resolved = located(sources, () => resolveVariation(variation));
  for (const [name, path] of namedFiles(resolved.spec)) {
    if (!source.files.has(baseName(name)))
      throw locate(new CaseError(path, `the page does not have ${name}: drop that file onto it`));
  }
  const sets = flags.flatMap(({ document: { text } }) => ["--set", shellWord(text)]);
  const command = ["cutfem run", file, ...sets].join(" ");
  return { ...resolved, files: filesOf(source, resolved), command, locate };
}
