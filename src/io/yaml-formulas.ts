/**
 * Inside `[…]` and `{…}` YAML splits `atan2(y, x)` at its comma. So commas and square brackets
 * within round ones are swapped for Unicode's noncharacters before parsing, and back in each string
 * afterwards. Every position in the text stays where it was.
 */
const masked = ",[]";
const masks = "\uFDD0\uFDD1\uFDD2";

/** A comment, a bracket, or something that no formula holds. */
const landmarks = /(?<=^|\s)#.*|[()[\]{}"':]/gm;

export function maskFormulas(text: string): string {
  const opened: number[] = [];
  const outermost: [number, number][] = [];
  for (const { 0: found, index } of text.matchAll(landmarks)) {
    const opener = text[opened[opened.length - 1]];
    if (found === "(" || found === "[") opened.push(index);
    else if (found === "]" && opener === "[") opened.pop();
    else if (found === ")" && opener === "(") {
      const start = opened.pop() as number;
      while (outermost.length > 0 && outermost[outermost.length - 1][0] > start) outermost.pop();
      outermost.push([start, index]);
    } else opened.length = 0;
  }
  let [result, done] = ["", 0];
  for (const [start, end] of outermost) {
    const inner = text.slice(start, end).replace(/[,[\]]/g, (c) => masks[masked.indexOf(c)]);
    result += text.slice(done, start) + inner;
    done = end;
  }
  return result + text.slice(done);
}

export function unmask(text: string): string {
  return text.replace(/[\uFDD0-\uFDD2]/g, (mask) => masked[masks.indexOf(mask)]);
}

/** Splits at the commas that stand outside all brackets and quotes. Gives each part's start. */
export function splitAtCommas(text: string): { start: number; text: string }[] {
  const starts = [0];
  let depth = 0;
  for (const { 0: found, index } of text.matchAll(/"(?:[^"\\]|\\.)*"|'[^']*'|[()[\]{},]/g)) {
    if ("([{".includes(found)) depth++;
    else if (")]}".includes(found)) depth--;
    else if (found === "," && depth <= 0) starts.push(index + 1);
  }
  return starts.map((start, i) => ({
    start,
    text: text.slice(start, (starts[i + 1] ?? text.length + 1) - 1),
  }));
}

/** What to do about a line that YAML cannot read, where the cause is a common one. */
export function syntaxHint(line: string): string | undefined {
  const bare = line.replace(/"[^"]*"|'[^']*'|\s#.*/g, "");
  const count = (pattern: RegExp): number => bare.match(pattern)?.length ?? 0;
  if (/^ *\t/.test(line)) return "indent with spaces, not tabs";
  if (/\]\s*[-+*/^.]|[-+*/^]\s*\[/.test(bare.replace(/^[\s-]*/, ""))) {
    return 'put a formula with square brackets in quotes, as in "2*[x, y]"';
  }
  if (count(/\(/g) !== count(/\)/g)) return "a round bracket on this line has no partner";
  if (count(/[[{]/g) !== count(/[\]}]/g)) return "a bracket on this line has no partner";
  if (!/[[{]/.test(bare) && count(/:\s/g) > 1) return 'put text that holds ": " in quotes';
  if (/^\s*[\w.]+\s*(=|:\S)/.test(bare)) return 'write "key: value", with a space after the colon';
  return undefined;
}
