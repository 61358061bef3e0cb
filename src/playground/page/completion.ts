import { type Completion, type CompletionSource, startCompletion } from "@codemirror/autocomplete";
import { spell } from "../../case/data.js";
import { standardFunctions } from "../../formula/functions.js";
import { reservedNames } from "../../formula/scope.js";
import type { KeyPath } from "../../model/errors.js";
import { cursorAfter } from "./key-path.js";
import { choicesOf, keysOf, type Schema, schemasAt } from "./schema.js";

type Lookup = (path: KeyPath) => Schema[];

/** Values that are free text, and no formulas. */
const prose = /^(title|source|reason|file|name)$/;

function keyOptions(at: Lookup, path: KeyPath, hasColon: boolean): Completion[] {
  return keysOf(at(path))
    .filter((key) => key !== "$schema")
    .map((key) => {
      const own = at([...path, key]);
      const usual = own.find(
        (each) => each.default !== undefined && typeof each.default !== "object",
      );
      const insert = hasColon ? key : `${key}: `;
      return {
        label: key,
        detail: usual && `${spell(usual.default)} by default`,
        info: own.find(({ description }) => description)?.description,
        apply(view, _, from, to) {
          const selection = { anchor: from + insert.length };
          view.dispatch({ changes: { from, to, insert }, selection, userEvent: "input.complete" });
          if (!hasColon && choicesOf(own).length > 0) startCompletion(view);
        },
      };
    });
}

const formulaOptions = (lets: readonly string[]): Completion[] => [
  ...lets.map((label) => ({ label, detail: "let", boost: 1 })),
  ...reservedNames.map((label) => ({ label })),
  ...[...standardFunctions.keys()].map((label) => ({ label, detail: "function" })),
];

/** Keys and their values from the schema, and in a formula the names that it may use. */
export const completion =
  (schema: Schema, lets: () => readonly string[]): CompletionSource =>
  ({ state, pos, explicit }) => {
    const text = state.doc.toString();
    const { from: lineStart, to: lineEnd } = state.doc.lineAt(pos);
    const wordBefore = (pattern: RegExp): number =>
      pos - (pattern.exec(text.slice(lineStart, pos))?.[0].length ?? 0);
    const from = wordBefore(/\p{L}[\p{L}\w-]*$/u);
    const cursor = cursorAfter(text.slice(0, from));
    if (!cursor || (from === pos && !explicit)) return null;

    const { path, wantsKey } = cursor;
    const problem = /^\W*problem"?: *["']?([\w-]+)/m.exec(text)?.[1];
    const at: Lookup = (keys) => schemasAt(schema, problem, keys);
    if (wantsKey)
      return { from, options: keyOptions(at, path, /^\w*:/.test(text.slice(pos, lineEnd))) };
    const choices = choicesOf(at(path));
    if (choices.length > 0) return { from, options: choices.map((label) => ({ label })) };
    // After one letter, Enter should end the line and not choose a function.
    const name = wordBefore(/\p{L}[\p{L}\w]*$/u);
    if (prose.test(String(path.at(-1))) || (pos - name < 2 && !explicit)) return null;
    return { from: name, options: formulaOptions(lets()) };
  };
