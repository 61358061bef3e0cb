import type * as z from "zod";
import { nearestName, suggestion } from "../formula/suggest.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import { type CaseData, isMap, spell, valueAt } from "./data.js";

type Issue = z.core.$ZodIssue;

/** What is wrong at one place, in a form in which the branches of a union can be compared. */
interface SchemaFault {
  readonly path: KeyPath;
  readonly kind: "key" | "missing" | "type" | "value" | "other";
  /** The valid keys, the valid values, or the kinds of value that would do. */
  readonly valid: readonly unknown[];
  /** The schema's own words, if it has any. */
  readonly message?: string;
}

/** Stands for the message of an issue that the schema did not word itself. */
const unworded = "\0";
const validKeys = new WeakMap<readonly string[], string[]>();

/** Only here does zod show the object schema that refused a key. */
function noteValidKeys(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys") {
    validKeys.set(issue.keys, Object.keys((issue.inst as z.ZodObject).shape ?? {}));
  }
  const wordedHere = ["invalid_type", "invalid_value", "invalid_union", "unrecognized_keys"];
  return wordedHere.includes(issue.code) ? unworded : undefined;
}

const kindNames: Record<string, string> = {
  object: "keys and values",
  record: "keys and values",
  array: "a list",
  tuple: "a list",
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

function faultsOf(issues: readonly Issue[], above: KeyPath, data: unknown): SchemaFault[] {
  return issues.flatMap((issue): SchemaFault[] => {
    const path = [...above, ...(issue.path as KeyPath)];
    const message = issue.message === unworded ? undefined : issue.message;
    if (issue.code === "unrecognized_keys") {
      const valid = validKeys.get(issue.keys) ?? [];
      return issue.keys.map((key) => ({ path: [...path, key], kind: "key", valid, message }));
    }
    if (issue.code !== "custom" && valueAt(data, path) === undefined) {
      return [{ path, kind: "missing", valid: [] }];
    }
    switch (issue.code) {
      case "invalid_type":
        // A key that a problem refuses outright has a reason, and no right kind of value.
        if (issue.expected === "never" && message)
          return [{ path, kind: "other", valid: [], message }];
        return [{ path, kind: "type", valid: [kindNames[issue.expected] ?? "nothing"], message }];
      case "invalid_value":
        return [{ path, kind: "value", valid: issue.values, message }];
      case "invalid_union": {
        if ("options" in issue) return [{ path, kind: "value", valid: issue.options ?? [] }];
        const branches = issue.errors.map((branch) => faultsOf(branch, path, data));
        return unionFaults(branches, path, valueAt(data, path), message);
      }
      case "invalid_key":
        return [{ path, kind: "other", valid: [], message: issue.issues[0].message }];
      default:
        return [{ path, kind: "other", valid: [], message: sizeMessage(issue) ?? message }];
    }
  });
}

function sizeMessage(issue: Issue): string | undefined {
  if (issue.code !== "too_big" && issue.code !== "too_small") return undefined;
  if (!/^Too (big|small)/.test(issue.message)) return undefined;
  const [bound, inclusive, exclusive] =
    issue.code === "too_big"
      ? [issue.maximum, "at most", "less than"]
      : [issue.minimum, "at least", "more than"];
  const unit = { array: "entries", string: "characters" }[issue.origin as string];
  if (unit) return `expected ${issue.exact ? "exactly" : inclusive} ${bound} ${unit}`;
  return `expected ${issue.inclusive ? inclusive : exclusive} ${bound}`;
}

/** The faults of the branch that the user most likely meant. */
function unionFaults(
  branches: SchemaFault[][],
  path: KeyPath,
  value: unknown,
  message?: string,
): SchemaFault[] {
  const isRefusal = (fault: SchemaFault): boolean =>
    fault.path.length === path.length && (fault.kind === "type" || fault.kind === "value");
  const entered = branches.filter((faults) => !faults.some(isRefusal));
  if (entered.length === 0) {
    const refusals = branches.flat().filter(isRefusal);
    const words = refusals.flatMap((fault) => (fault.kind === "value" ? fault.valid : []));
    const kinds = refusals.flatMap((fault) => (fault.kind === "type" ? fault.valid : []));
    const all = `expected ${alternatives([...words, ...kinds])}`;
    return [
      {
        path,
        kind: words.length ? "value" : "type",
        valid: words.length ? words : kinds,
        message: message ?? (kinds.length ? all : undefined),
      },
    ];
  }
  const isStray = (fault: SchemaFault): boolean =>
    fault.kind === "key" && fault.path.length === path.length + 1;
  const badness = (faults: SchemaFault[]): number =>
    100 * faults.filter(isStray).length + faults.length;
  const best = entered.reduce((a, b) => (badness(b) < badness(a) ? b : a));
  const strays = entered.flat().filter(isStray);
  const valid = [...new Set(strays.flatMap((fault) => fault.valid))];
  return best.map((fault) => {
    if (!isStray(fault)) return fault;
    const key = fault.path[path.length];
    const partner = fault.valid.find((other) => valueAt(value, [String(other)]) !== undefined);
    if (!valid.includes(key) || partner === undefined) return { ...fault, valid };
    return { ...fault, kind: "other", message: `"${key}" cannot go with "${partner}": keep one` };
  });
}

function alternatives(options: readonly unknown[]): string {
  const names = [...new Set(options.map(String))];
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} or ${names.at(-1)}` : names[0];
}

function found(value: unknown): string {
  if (value === null || (isMap(value) && Object.keys(value).length === 0)) return "nothing";
  if (Array.isArray(value)) return "a list";
  if (isMap(value)) return "keys and values";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : spell(value);
}

/** Inside braces YAML takes `a:1` as one key, and `a: 0,5` as two. */
function strayKeyHint(key: string): string | undefined {
  if (/:\S/.test(key)) return "put a space after the colon";
  return /^\d/.test(key) ? "a decimal number takes a point, and a list takes brackets" : undefined;
}

function explain({ path, kind, valid, message }: SchemaFault, data: unknown): string {
  const [key, value] = [String(path.at(-1)), valueAt(data, path)];
  const names = valid.map(String);
  switch (kind) {
    case "key": {
      const hint = strayKeyHint(key) ?? suggestion(key, names);
      return message ?? `unknown key ${found(key)}: ${hint}`;
    }
    case "missing":
      return typeof path.at(-1) === "number" ? "an entry is missing" : `"${key}" is missing`;
    case "value": {
      const nearest = typeof value === "string" && nearestName(value, names);
      if (nearest) return `unknown value ${found(value)}: did you mean "${nearest}"?`;
      return `${message ?? `expected ${alternatives(valid)}`}, not ${found(value)}`;
    }
    case "type":
      return `${message ?? `expected ${alternatives(valid)}`}, not ${found(value)}`;
    default:
      return message ?? "this value is not allowed";
  }
}

/** The valid word that differs from a typed one only in case, dashes or spaces. */
export function sameWord<Word>(typed: unknown, valid: Iterable<Word>): Word | undefined {
  if (typeof typed !== "string") return undefined;
  const plain = (word: unknown): string =>
    String(word)
      .toLowerCase()
      .replace(/[-\s_‐‑–—−]/g, "");
  return [...valid].find((word) => plain(word) === plain(typed));
}

/** The number in a text: one that was quoted, or pasted with a typographic minus. */
function numberIn(typed: unknown): number | undefined {
  if (typeof typed !== "string" || !/\d/.test(typed)) return undefined;
  const number = Number(typed.replace(/[−–]/g, "-"));
  return Number.isFinite(number) ? number : undefined;
}

/** Puts a word or number that was typed in another way into its proper form, if that is the fault. */
function respell({ path, kind, valid }: SchemaFault, data: unknown): boolean {
  const typed = valueAt(data, path);
  const wantsNumber = valid.includes(kindNames.number) || valid.includes(kindNames.int);
  const word =
    kind === "value" ? sameWord(typed, valid) : wantsNumber ? numberIn(typed) : undefined;
  if (word === undefined || word === typed || path.length === 0) return false;
  (valueAt(data, path.slice(0, -1)) as CaseData)[path[path.length - 1]] = word;
  return true;
}

/** A newer file may have any keys and values, so its format is the fault to name. */
export function checkFormat(data: unknown): void {
  const format = valueAt(data, ["format"]);
  if (typeof format === "number" && format > 1)
    throw new CaseError(
      ["format"],
      `format ${format} needs a newer cutfem; this one reads format 1`,
    );
}

const maxRespellings = 20;

/** Data as a schema reads it, or a `CaseError` for its first fault. Respells words in `data`. */
export function validate<Output>(schema: z.ZodType<Output>, data: unknown): Output {
  for (let round = 0; ; round++) {
    const parsed = schema.safeParse(data, { error: noteValidKeys });
    if (parsed.success) return parsed.data;
    const faults = faultsOf(parsed.error.issues, [], data);
    const respelt = faults.filter((fault) => respell(fault, data));
    if (respelt.length > 0 && round < maxRespellings) continue;
    // A misspelt key also leaves the right one missing, and is the better thing to point at.
    const fault = faults.find(({ kind }) => kind === "key") ?? faults[0];
    throw new CaseError(fault.path, explain(fault, data));
  }
}

/** Refuses a null under a key that the schema does not know, which would remove nothing. */
export function checkRemovedKeys(schema: z.ZodType, data: unknown): void {
  const issues = schema.safeParse(data, { error: noteValidKeys }).error?.issues ?? [];
  for (const fault of faultsOf(issues, [], data)) {
    const isUnknown = fault.kind === "key" && !fault.valid.includes(fault.path.at(-1));
    if (isUnknown && valueAt(data, fault.path) === null) {
      throw new CaseError(fault.path, explain(fault, data));
    }
  }
}
