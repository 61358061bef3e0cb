import { type CaseData, isMap, startsWith, valueAt } from "../case/data.js";
import { suggestion } from "../formula/suggest.js";
import { CaseError, type KeyPath } from "../model/errors.js";

/** A value to put into a case. Null removes the key. */
export interface Setting {
  /** Keys joined by dots, with list positions from 0: `mesh.grade.0.h` or `mesh.grade[0].h`. */
  readonly path: string;
  readonly value: unknown;
  /** Where the value was written, so that a fault in it can be shown there. */
  readonly origin: KeyPath;
}

/** A case, and the settings that change it, in order. */
export interface Variation {
  readonly base: CaseData;
  readonly settings: readonly Setting[];
}

const expectationKey = /^(kind|value|tolerance|min|max|published|within|reason)$/;

function keysOf({ path, value }: Pick<Setting, "path" | "value">): string[] {
  const keys = path
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".")
    .map((key) => key.trim());
  if (keys[0] !== "expect" || keys.length === 1) return keys;
  // The names of metrics hold dots themselves.
  const namesBound = keys.length > 2 && !isMap(value) && expectationKey.test(keys[keys.length - 1]);
  const last = namesBound ? keys.splice(-1) : [];
  return ["expect", keys.slice(1).join("."), ...last];
}

/** The keys beside this one that say the same thing in another way, and so give way to it. */
function rivals(keys: readonly string[]): string[] {
  const path = keys.join(".").replace(/^regions\.[^.]+\.mesh\./, "mesh.");
  if (path === "mesh.file") return ["box", "cells", "h"];
  if (path === "mesh.cells") return ["h", "file"];
  if (path === "mesh.h") return ["cells", "file"];
  if (path === "mesh.box") return ["file"];
  if (/^boundary\.[^.]+\.dirichlet$/.test(path)) return ["neumann"];
  if (/^boundary\.[^.]+\.neumann$/.test(path)) return ["dirichlet"];
  return [];
}

/** Whether a setting undoes an earlier one. */
export function replaces(setting: Setting, earlier: Setting): boolean {
  const keys = keysOf(setting);
  const displaced = setting.value === null ? [] : rivals(keys).map((key) => keys.with(-1, key));
  return [keys, ...displaced].some((prefix) => startsWith(keysOf(earlier), prefix));
}

function changed(data: unknown, keys: readonly string[], depth: number, setting: Setting): unknown {
  if (depth === keys.length) return setting.value;
  const key = keys[depth];
  const isLast = depth === keys.length - 1;
  if (Array.isArray(data)) {
    if (!/^\d+$/.test(key) || Number(key) > data.length) {
      const list = keys.slice(0, depth).join(".");
      const message = `${list} is a list of ${data.length}: name a position from 0, as in ${list}.0`;
      throw new CaseError(setting.origin, message);
    }
    const item = changed(data[Number(key)], keys, depth + 1, setting);
    return data.toSpliced(Number(key), 1, ...(item === null ? [] : [item]));
  }
  if (setting.value === null && !isMap(data)) return data;
  const displaced = isLast && setting.value !== null ? rivals(keys) : [];
  const kept = Object.entries(isMap(data) ? data : {}).filter(([k]) => !displaced.includes(k));
  const value = changed(valueAt(data, [key]), keys, depth + 1, setting);
  return Object.fromEntries([...kept, [key, value]]);
}

const maxPathKeys = 100;

/** The case with its settings in place. Faults carry the setting's origin as their path. */
export function applySettings({ base, settings }: Variation): CaseData {
  return settings.reduce((data, setting) => {
    const keys = keysOf(setting);
    if (keys.includes("") || keys.length > maxPathKeys) {
      throw new CaseError(setting.origin, "expected a path of keys, such as element.order");
    }
    return changed(data, keys, 0, setting) as CaseData;
  }, base);
}

/** Where the value at a path of the varied case was written: under `case`, or in a setting. */
export function originOf({ base, settings }: Variation, path: KeyPath): KeyPath {
  let made: KeyPath | undefined;
  for (const setting of settings.toReversed()) {
    const [keys, { origin }] = [keysOf(setting), setting];
    if (startsWith(path, keys)) return [...origin, ...path.slice(keys.length)];
    // The setting may have made the keys above its value, too.
    const first = keys.findIndex((_, i) => typeof valueAt(base, keys.slice(0, i + 1)) !== "object");
    if (first >= 0 && startsWith(path, keys.slice(0, first + 1))) made = origin;
  }
  return made ?? ["case", ...path];
}

/** A fault of the varied case, moved to where its value was written. */
export function atOrigin(variation: Variation, fault: CaseError): CaseError {
  return new CaseError(originOf(variation, fault.path), fault.message, fault.excerpt);
}

/** Refuses a new `let` name that is not among those used, since it would change nothing. */
export function checkNamesUsed({ base, settings }: Variation, used: ReadonlySet<string>): void {
  const known = Object.keys(isMap(base.let) ? base.let : {});
  for (const setting of settings) {
    const [section, name] = keysOf(setting);
    if (section !== "let" || name === undefined || known.includes(name) || used.has(name)) continue;
    const hint = suggestion(name, known);
    throw new CaseError(setting.origin, `unknown key "${name}", which no formula uses: ${hint}`);
  }
}

/** The sections of a case that leave its results alone. */
export const neutralKeys = ["expect", "title", "source", "output", "report"];

/** Whether the settings make it another case than the one that its `expect` block speaks of. */
export function changeResults(settings: readonly Setting[]): boolean {
  return settings.some((setting) => !neutralKeys.includes(keysOf(setting)[0]));
}
