import { startsWith, valueAt } from "../case/data.js";
import { underline } from "../formula/errors.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import { InputError } from "./errors.js";
import { PlacedError, type YamlDocument } from "./yaml.js";

/** A file or an argument, and the path under which faults in it are reported. */
export interface Source {
  readonly prefix: KeyPath;
  readonly document: YamlDocument;
}

/** A `CaseError` as plain data, as it crosses between threads. */
export type Fault = Pick<CaseError, "path" | "message" | "excerpt">;

export function sourceOf(sources: readonly Source[], path: KeyPath): Source | undefined {
  return sources
    .filter(({ prefix }) => startsWith(path, prefix))
    .sort((a, b) => b.prefix.length - a.prefix.length)[0];
}

/** A fault at its place in the text, if that is among the sources. */
export function placeFault(sources: readonly Source[], fault: Fault): InputError {
  const { path, message, excerpt } = fault;
  const formula = excerpt && underline(excerpt.text, excerpt.start, excerpt.end);
  const below = formula ? `\n${formula.replace(/^/gm, "    ")}` : "";
  const source = sourceOf(sources, path);
  if (!source) return new InputError(message + below);
  const { document, prefix } = source;
  const inner = path.slice(prefix.length);
  const place = document.find(inner);
  const isAboutKey = message.startsWith("unknown key");
  const keys = (isAboutKey ? inner.slice(0, -1) : inner).join(".").slice(0, 200);
  const text = keys ? `${keys}: ${message}` : message;

  const at = excerpt ? document.text.slice(...place.value).indexOf(excerpt.text) : -1;
  if (excerpt && at >= 0) {
    const start = place.value[0] + at;
    return new PlacedError(document, [start + excerpt.start, start + excerpt.end], text);
  }
  const value = valueAt(document.data, inner);
  const isScalar = value !== undefined && typeof value !== "object";
  const stretch = isScalar && !isAboutKey ? place.value : (place.key ?? place.value);
  return new PlacedError(document, stretch, text, below);
}

/** A fault's message with its file, line and caret. */
export const describeFault = (sources: readonly Source[], fault: Fault): string =>
  placeFault(sources, fault).message;

/** Does some work, and turns a `CaseError` from it into an `InputError` that shows the place. */
export function located<Result>(sources: readonly Source[], work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof CaseError ? placeFault(sources, error) : error;
  }
}
