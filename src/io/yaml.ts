import {
  CST,
  isAlias,
  isMap as isYamlMap,
  isScalar,
  isSeq,
  type Node,
  Lexer,
  parseDocument,
  type YAMLError,
} from "yaml";
import { isMap } from "../case/data.js";
import { maxDataDepth, maxFileLength } from "../case/limits.js";
import { underline } from "../formula/errors.js";
import type { KeyPath } from "../model/errors.js";
import { InputError } from "./errors.js";
import { maskFormulas, syntaxHint, unmask } from "./yaml-formulas.js";

/** Text that the user wrote: a file, or the argument of a flag. */
export interface Writing {
  /** The file's name, or the flag. */
  readonly name: string;
  readonly text: string;
  readonly isFile: boolean;
}

export type Stretch = readonly [start: number, end: number];

/** Where a key and its value stand in the text. */
export interface Place {
  readonly key?: Stretch;
  readonly value: Stretch;
}

export interface YamlDocument extends Writing {
  readonly data: unknown;
  /** The place of the value at a path, or of the last one on the way that is there. */
  find(path: KeyPath): Place;
}

function lineAt(text: string, offset: number): Stretch {
  const end = text.indexOf("\n", offset);
  return [offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1, end < 0 ? text.length : end];
}

/** A message with file, line and column, and below it the line with carets under the stretch. */
export function pointAt(
  { name, text, isFile }: Writing,
  stretch: Stretch,
  message: string,
): string {
  const [from, to] = lineAt(text, stretch[0]);
  const [start, end] = [stretch[0] - from, Math.min(stretch[1], to) - from];
  const line = text.slice(0, from).split("\n").length;
  const shown = underline(text.slice(from, to).replace(/\p{Cc}/gu, " "), start, end);
  const place = isFile ? `${name}:${line}:${start + 1}` : name;
  return `${place}: ${message.replace(/[^\P{Cc}\n]/gu, "\uFFFD")}\n${shown.replace(/^/gm, "    ")}`;
}

/** A fault in a stretch of text. An editor marks the stretch, and shows the reason alone. */
export class PlacedError extends InputError {
  readonly reason: string;

  constructor(
    readonly writing: Writing,
    readonly stretch: Stretch,
    reason: string,
    below = "",
  ) {
    super(pointAt(writing, stretch, reason) + below);
    this.reason = reason + below;
  }
}

/**
 * Pasted text comes with no-break spaces and code fences, and JSON from an editor with lines of
 * comments. They become blanks, so that every position stays.
 */
function withoutWrapping(text: string): string {
  const isJson = /^\s*(```.*\s*)?(\{|\/\/)/.test(text.slice(0, 1000));
  return text
    .replace(/[\u00a0\u202f]/g, " ")
    .replace(isJson ? /^(```|[ \t]*\/\/).*/gm : /^```.*/gm, (line) => " ".repeat(line.length));
}

const tooDeep = `nested deeper than the limit of ${maxDataDepth}: name the inner parts with "let"`;

/** Where the nesting passes the limit by far. The lexer finds that early; the parser, in seconds. */
function tooDeepAt(text: string): number | undefined {
  let [offset, brackets, onLine] = [0, 0, 0];
  for (const token of new Lexer().lex(text)) {
    if (token === "[" || token === "{") brackets++;
    else if (token === "]" || token === "}") brackets--;
    else if (token === "-" || token === "?") onLine++;
    else if (token === "\n") onLine = 0;
    if (Math.max(brackets, onLine) > 5 * maxDataDepth) return offset;
    if (![CST.DOCUMENT, CST.FLOW_END, CST.SCALAR].includes(token)) offset += token.length;
  }
  return undefined;
}

function syntaxFault(writing: Writing, error: YAMLError, shift: number): InputError {
  const { text } = writing;
  let start = Math.min(error.pos[0] + shift, text.trimEnd().length);
  const lineText = (offset: number): string => text.slice(...lineAt(text, offset));
  // A bracket left open shows only where the next line starts.
  const before = text.slice(0, start).trimEnd().length;
  if (/end with a/.test(error.message) && before > 0) start = before - 1;
  const known: Record<string, string> = {
    RESOURCE_EXHAUSTION: tooDeep,
    MULTIPLE_DOCS: 'a file holds one case: remove this "---" and what follows it',
    TAG_RESOLVE_FAILED: 'put a value that starts with "!" in quotes',
  };
  const hint = syntaxHint(lineText(start));
  const reason = `this is not valid YAML or JSON: ${hint ?? unmask(error.message).slice(0, 200)}`;
  return new PlacedError(writing, [start, start + 1], known[error.code] ?? reason);
}

function keyText(key: unknown): string {
  return isScalar(key) ? unmask(key.source ?? String(key.value)) : "";
}

/** An alias shares its anchor's value and is never expanded here, so a bomb of them costs nothing. */
function toData(root: unknown, fail: (node: unknown, message: string) => never): unknown {
  const anchors = new Map<string, unknown>();
  const mapOf = (pairs: readonly { key: unknown; value: unknown }[], depth: number): unknown => {
    const [own, merged] = [new Map<string, unknown>(), new Map<string, unknown>()];
    for (const { key, value } of pairs) {
      const name = keyText(key);
      if (name === "") fail(key ?? value, "expected a name as the key");
      if (own.has(name)) fail(key, `the key "${name}" is given twice`);
      // A key left blank must not fall back to its default as an explicit null does.
      const item =
        value === null || (isScalar(value) && value.source === "" && value.value === null)
          ? {}
          : convert(value, depth + 1);
      // Of a list of maps to merge, the first that has a key gives it.
      const maps = name === "<<" ? [item].flat() : [];
      if (name !== "<<") own.set(name, item);
      else if (!maps.every(isMap))
        fail(key, '"<<" merges a map, or a list of maps such as [*a, *b]');
      for (const [k, v] of maps.flatMap((map) => Object.entries(map as object)))
        if (!merged.has(k)) merged.set(k, v);
    }
    return Object.fromEntries([...merged, ...own]);
  };
  const convert = (node: unknown, depth: number): unknown => {
    if (depth > maxDataDepth) fail(node, tooDeep);
    if (isAlias(node)) {
      if (anchors.has(node.source)) return anchors.get(node.source);
      fail(
        node,
        `no "&${unmask(node.source)}" comes before this: put text that starts with "*" in quotes`,
      );
    }
    let value: unknown = null;
    if (isYamlMap(node)) value = mapOf(node.items, depth);
    else if (isSeq(node)) value = node.items.map((item) => convert(item, depth + 1));
    else if (isScalar(node))
      value = typeof node.value === "string" ? unmask(node.value) : node.value;
    const anchor = (node as Node | null)?.anchor;
    if (anchor) anchors.set(anchor, value);
    return value;
  };
  return convert(root, 0);
}

/**
 * Reads YAML or JSON, from all of a text or from a stretch of it. Throws `InputError`, with the
 * place, for a fault of syntax.
 */
export function parseYaml(writing: Writing, [shift, end]: Stretch = [0, Infinity]): YamlDocument {
  const { name, text } = writing;
  if (text.length > maxFileLength) {
    throw new InputError(
      `${name} is longer than the limit of ${maxFileLength} characters: ` +
        "keep meshes and data in files of their own",
    );
  }
  const plain = maskFormulas(withoutWrapping(text.slice(shift, end)));
  const deep = tooDeepAt(plain);
  if (deep !== undefined) throw new PlacedError(writing, [shift + deep, shift + deep + 1], tooDeep);
  const options = {
    schema: "core",
    uniqueKeys: false,
    prettyErrors: false,
    resolveKnownTags: false,
  };
  const { contents, errors, warnings } = parseDocument(plain, options);
  const error = errors[0] ?? warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (error) throw syntaxFault(writing, error, shift);

  const stretchOf = (node: unknown): Stretch => {
    const range = (node as Node | null)?.range ?? [0, 1];
    return [range[0] + shift, range[1] + shift];
  };
  const find = (path: KeyPath): Place => {
    let node: unknown = contents;
    let key: Stretch | undefined = writing.isFile ? undefined : [0, text.indexOf("=")];
    for (const step of path) {
      const pair = isYamlMap(node)
        ? node.items.find((item) => keyText(item.key) === String(step))
        : undefined;
      const next = pair ? (pair.value ?? pair.key) : isSeq(node) && node.items[Number(step)];
      if (!next) break;
      [node, key] = [next, pair && stretchOf(pair.key)];
    }
    return { key, value: stretchOf(node) };
  };
  const fail = (node: unknown, message: string): never => {
    throw new PlacedError(writing, stretchOf(node), message);
  };
  return { ...writing, data: toData(contents, fail), find };
}
