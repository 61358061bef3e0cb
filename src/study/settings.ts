import { CaseError, type KeyPath } from "../problems/errors.js";
import { isMap, startsWith, valueAt } from "./data.js";
import type { CaseData } from "./result.js";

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

const expectationKey = /^(value|tolerance|min|max|published|reason)$/;

export function keysOf(path: string): string[] {
  const keys = path
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".")
    .map((key) => key.trim());
  if (keys[0] !== "expect" || keys.length === 1) return keys;
  // The names of metrics hold dots themselves.
  const last = keys.length > 2 && expectationKey.test(keys[keys.length - 1]) ? keys.splice(-1) : [];
  return ["expect", keys.slice(1).join("."), ...last];
}

/** The keys beside this one that say the same thing in another way, and so give way to it. */
function rivals(keys: readonly string[]): string[] {
  const path = keys.join(".");
  if (path === "mesh.file") return ["box", "cells", "h"];
  if (path === "mesh.cells") return ["h", "file"];
  if (path === "mesh.h") return ["cells", "file"];
  if (path === "mesh.box") return ["file"];
  if (/^boundary\.[^.]+\.dirichlet$/.test(path)) return ["neumann"];
  if (/^boundary\.[^.]+\.neumann$/.test(path)) return ["dirichlet"];
  return [];
}

/** Whether a setting undoes an earlier one at the given path. */
export function replaces(setting: Setting, path: string): boolean {
  const keys = keysOf(setting.path);
  const displaced = setting.value === null ? [] : rivals(keys).map((key) => keys.with(-1, key));
  return [keys, ...displaced].some((prefix) => startsWith(keysOf(path), prefix));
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
    const keys = keysOf(setting.path);
    if (keys.includes("") || keys.length > maxPathKeys) {
      throw new CaseError(setting.origin, "expected a path of keys, such as element.order");
    }
    return changed(data, keys, 0, setting) as CaseData;
  }, base);
}

/** Where the value at a path of the varied case was written: under `case`, or in a setting. */
export function originOf({ base, settings }: Variation, path: KeyPath): KeyPath {
  for (const { path: text, origin } of settings.toReversed()) {
    const keys = keysOf(text);
    if (startsWith(path, keys)) return [...origin, ...path.slice(keys.length)];
    const isNew = typeof valueAt(base, path) !== "object";
    if (startsWith(keys, path) && isNew) return origin;
  }
  return ["case", ...path];
}

/** A fault of the varied case, moved to where its value was written. */
export function atOrigin(variation: Variation, fault: CaseError): CaseError {
  return new CaseError(originOf(variation, fault.path), fault.message, fault.excerpt);
}

const leaveResultsAlone = ["expect", "title", "source", "output", "report"];

/** Whether the settings make it another case than the one that its `expect` block speaks of. */
export function changeResults(settings: readonly Setting[]): boolean {
  return settings.some(({ path }) => !leaveResultsAlone.includes(keysOf(path)[0]));
}
