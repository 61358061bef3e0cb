// Finds the names of a table's columns among the lines above its rows.
import {
  cellsOf,
  type Delimiter,
  type Line,
  sampledLines,
  splitOnBlanks,
  withoutEmptyEnd,
} from "./csv-cells.js";
import { isNumberLike } from "./csv-numbers.js";

function looksLikeUnits(cells: readonly string[]): boolean {
  const unit = /^([[(].*[\])]|-|([kmµu]?(s|N|m|Pa|g|J|W)|sec|rad|deg|K)([/*·^ ].*|m)?)$/;
  return cells.every((cell) => cell === "" || unit.test(cell));
}

const usualStart = /^(t|time|x|step|iter\w*)( ?[([].*)?$/i;

const split = (text: string, delimiter: Delimiter): string[] =>
  withoutEmptyEnd(cellsOf(text, delimiter));

/** The ways in which a header may be split: it often does not follow the rows below it. */
function splittings(line: string, delimiter: Delimiter): string[][] {
  // Tecplot's keywords.
  if (/^\s*(title\s*=|zone\s.*=)/i.test(line)) return [];
  const text = line.replace(/^\s*variables\s*=/i, "");
  const withUnits = text.match(/[^\s([]+(\s?[([][^\s)\]]*[)\]])?/g) ?? [];
  const unquoted = (cells: string[]): string[] => cells.map((cell) => cell.replaceAll('"', ""));
  return [
    ...(delimiter === " " ? [] : [split(text, delimiter)]),
    ...(/[,;]/.test(text) ? [split(text, ","), split(text, ";")] : []),
    splitOnBlanks(text),
    unquoted(text.trim().split(/\t\s*|\s{2,}/)),
    unquoted(withUnits),
  ];
}

/**
 * OpenFOAM names a bracketed vector once, and several as `forces(pressure viscous)`. Gives a name
 * for each number of the row, such as `forces.pressure.x`, or none if the line does not fit it.
 */
function vectorNames(text: string, row: string): string[] {
  const sizes = (row.match(/\([^()]*\)|[^\s()]+/g) ?? []).map((part) => splitOnBlanks(part).length);
  const names = Array.from(text.matchAll(/([^\s()]+)(?:\(([^()]*)\))?/g)).flatMap(
    ([, name, parts]) => parts?.match(/[^\s,]+/g)?.map((part) => `${name}.${part}`) ?? name,
  );
  if (names.length !== sizes.length) return [];
  return names.flatMap((name, i) => {
    const component = (_: unknown, c: number): string =>
      `${name}.${sizes[i] === 3 ? "xyz"[c] : c + 1}`;
    return sizes[i] === 1 ? name : Array.from({ length: sizes[i] }, component);
  });
}

/**
 * The names in the last line above the first `row` that has one for each column and is not their
 * units. A column without a name gets "".
 */
export function findHeader(
  above: readonly Line[],
  row: string,
  delimiter: Delimiter,
  width: number,
): string[] {
  const hasVectors = delimiter === " " && row.includes("(");
  const fitting = above.slice(-sampledLines).flatMap(({ text, comment }, index, all) => {
    const own = split(text, delimiter);
    // A header may name trailing columns that the rows leave empty.
    const wider = !comment && delimiter !== " " && own.length > width ? own : undefined;
    const ways = [...(hasVectors ? [vectorNames(text, row)] : []), ...splittings(text, delimiter)];
    const cells = wider ?? ways.find((way) => way.length === width);
    if (!cells || cells.every(isNumberLike) || cells.some((cell) => /^[-=:]{2,}$/.test(cell))) {
      return [];
    }
    const units = looksLikeUnits(cells) || /^(\s*[[(][^\s)\]]*[\])])+\s*$/.test(text);
    // A title may have as many words as there are columns.
    const isWords = !cells.some(isNumberLike);
    const isUsual = isWords && usualStart.test(cells[0]) && (!comment || index === all.length - 1);
    const merits = [!units, isUsual, isWords, !comment];
    return [{ cells, rank: merits.reduce((rank, merit) => 2 * rank + Number(merit), 0) }];
  });
  const best = Math.max(...fitting.map(({ rank }) => rank));
  const names = fitting.findLast(({ rank }) => rank === best)?.cells;
  return names?.map((name) => name.replace(/^'(?=[=+\-@])/, "")) ?? Array<string>(width).fill("");
}
