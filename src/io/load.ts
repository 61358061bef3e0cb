import { dirname } from "node:path";
import { type CaseData, checkedCopy } from "../case/data.js";
import { blaming } from "../model/errors.js";
import { planChecks } from "../study/checks.js";
import { type Plan, planStudy } from "../study/plan.js";
import { readStudy, type Study } from "../study/schema.js";
import type { Setting } from "../study/settings.js";
import { InputError } from "./errors.js";
import { type InputFile, readCase } from "./input.js";
import { findCaseFile } from "./shipped.js";
import { located, type Source } from "./sources.js";
import { splitAtCommas } from "./yaml-formulas.js";
import { parseYaml, pointAt, type Stretch, type YamlDocument } from "./yaml.js";

/** A validated study, with the places that its faults and file names refer to. */
export interface LoadedStudy {
  readonly name: string;
  readonly plan: Plan;
  readonly sources: readonly Source[];
}

function splitAssignment(flag: string, text: string, form: string): [string, number] {
  const at = text.indexOf("=");
  if (at > 0) return [text.slice(0, at).trim(), at + 1];
  throw new InputError(`${flag} takes ${form}, not "${text}"`);
}

function parseValue(flag: string, text: string, stretch: Stretch): YamlDocument {
  const writing = { name: flag, text, isFile: false };
  if (text.slice(...stretch).trim() !== "") return parseYaml(writing, stretch);
  throw new InputError(pointAt(writing, stretch, 'a value is missing; "null" removes a key'));
}

function valueOf(source: Source): unknown {
  return located([{ ...source, prefix: [] }], () => checkedCopy(source.document.data));
}

/** The settings of `--set PATH=VALUE` flags. */
export function readSettings(texts: readonly string[]): { settings: Setting[]; sources: Source[] } {
  const sources: Source[] = [];
  const settings = texts.map((text, i) => {
    const [path, start] = splitAssignment("--set", text, "PATH=VALUE, such as element.order=2");
    const origin = ["--set", i];
    sources.push({ prefix: origin, document: parseValue("--set", text, [start, text.length]) });
    return { path, value: valueOf(sources[i]), origin };
  });
  return { settings, sources };
}

/** The `vary` section that `--vary PATH=A,B,C` flags stand for. */
function readVaried(texts: readonly string[]): { vary: CaseData; sources: Source[] } {
  const vary = new Map<string, unknown[]>();
  const sources: Source[] = [];
  for (const text of texts) {
    const [path, shift] = splitAssignment("--vary", text, "PATH=A,B,C, such as element.order=1,2");
    if (vary.has(path)) throw new InputError(`--vary names ${path} twice: list its values once`);
    const values = splitAtCommas(text.slice(shift)).map((part, i) => {
      const stretch = [shift + part.start, shift + part.start + part.text.length] as const;
      return { prefix: ["vary", path, i], document: parseValue("--vary", text, stretch) };
    });
    vary.set(path, values.map(valueOf));
    sources.push(...values);
  }
  return { vary: Object.fromEntries(vary), sources };
}

function planned(
  name: string,
  study: Study,
  base: CaseData,
  written: readonly Source[],
  sets: readonly string[],
): LoadedStudy {
  const overrides = readSettings(sets);
  const sources = [...written, ...overrides.sources];
  return located(sources, () => {
    const plan = planStudy(study, base, { overrides: overrides.settings });
    planChecks(plan);
    return { name, plan, sources };
  });
}

/** A study file with `--set` flags, which apply to its case. */
export function loadStudy(
  { name, data, document }: InputFile,
  sets: readonly string[] = [],
): LoadedStudy {
  if ("problem" in data) {
    throw new InputError(`${document.name} is a case, not a study: use "cutfem run" or "compare"`);
  }
  const own = [{ prefix: [], document }];
  const study = located(own, () => readStudy(data));
  const named = study.case;
  if (typeof named !== "string") return planned(name, study, named, own, sets);
  const base = located(own, () => {
    const file = blaming(["case"], [InputError], () => findCaseFile(named, dirname(document.name)));
    return readCase(file);
  });
  const sources = [...own, { prefix: ["case"], document: base.document }];
  return planned(name, study, base.data, sources, sets);
}

/** The study that `compare` or `converge` makes of a case and its flags. */
export function loadSweep(
  caseName: string,
  { set = [], vary: varied = [] }: { set?: readonly string[]; vary?: readonly string[] },
  converge?: Study["converge"],
): LoadedStudy {
  const { name, data, document } = readCase(caseName);
  const { vary, sources } = readVaried(varied);
  const study = located(sources, () => readStudy({ case: name, vary, converge }));
  return planned(name, study, data, [{ prefix: ["case"], document }, ...sources], set);
}
