// Which key a cursor stands under. The text is being typed, so it need not be valid YAML.
import type { KeyPath } from "../../model/errors.js";

export interface Cursor {
  readonly path: KeyPath;
  /** Whether a key of the map at the path comes next, and not the value at the path. */
  readonly wantsKey: boolean;
}

/** A map or a list that is open. One in brackets has no column. */
interface Level {
  readonly column?: number;
  /** The current key or position. Absent before the key. */
  step?: string | number;
}

/** A comment, a quoted key or text, the dash of a list, a key, a bracket or a comma, or any other word. */
const tokens =
  /(?<=^|\s)#.*|(?<=^|[\s[{,])(?:"[^"]*"?|'[^']*'?):?|-(?= )|[\p{L}\w.$-]+:(?= |$)|[()[\]{},]|[^\s()[\]{},]+/gu;

const keyIn = (token: string): string => token.replace(/^["']|["']?:$/g, "");

/** `before` is the text up to the start of the word at the cursor. There is no answer in a comment. */
export function cursorAfter(before: string): Cursor | undefined {
  const levels: Level[] = [];
  const inBrackets = (): boolean =>
    levels.length > 0 && levels[levels.length - 1].column === undefined;
  /** A list may stand in the column of its key. */
  const leave = (column: number, isItem = false): void => {
    const closes = ({ column: own = -1, step }: Level): boolean =>
      own > column || (own === column && (!isItem || typeof step === "number"));
    while (levels.length > 0 && closes(levels[levels.length - 1])) levels.pop();
  };
  const lines = before.split("\n");
  let startsLine = true;
  for (const [number, line] of lines.entries()) {
    let depth = 0;
    // Brackets after other text are part of a formula or of a title.
    let isText = false;
    startsLine = true;
    for (const { 0: token, index } of line.matchAll(tokens)) {
      const top = levels[levels.length - 1];
      const isBlock: boolean = startsLine && !inBrackets();
      startsLine = isBlock && token === "-";
      if (token.startsWith("#")) {
        if (number === lines.length - 1) return undefined;
      } else if (token === "(" || token === ")")
        depth = Math.max(0, depth + (token === "(" ? 1 : -1));
      else if (depth > 0 || isText) continue;
      else if (isBlock && (token === "-" || token.endsWith(":"))) {
        leave(index, token === "-");
        levels.push({ column: index, step: token === "-" ? 0 : keyIn(token) });
      } else if (token === "{" || token === "[")
        levels.push({ step: token === "[" ? 0 : undefined });
      else if (!inBrackets()) isText = !token.startsWith("&");
      else if (token === "}" || token === "]") levels.pop();
      else if (token === ",") top.step = typeof top.step === "number" ? top.step + 1 : undefined;
      else if (token.endsWith(":")) top.step ??= keyIn(token);
    }
  }
  const isNewEntry = startsLine && !inBrackets();
  if (isNewEntry) leave(lines[lines.length - 1].length);
  const path = levels.flatMap(({ step }) => step ?? []);
  return { path, wantsKey: isNewEntry || path.length < levels.length };
}
