import { isNumberLike, markOf, parseNumber, type DecimalMark } from "./csv-numbers.js";
import { InputError } from "./errors.js";
import { readText } from "./text.js";

interface Line {
  /** Counted from 1, as an editor shows it. */
  readonly number: number;
  readonly text: string;
  readonly comment: boolean;
}

export interface SheetRow {
  readonly line: number;
  readonly cells: readonly string[];
}

/** A CSV or column file, split into cells that are still text. */
export interface Sheet {
  readonly file: string;
  /** "1", "2", … where the file names no columns. */
  readonly columns: readonly string[];
  /** Per column, whether it holds no number at all. */
  readonly isText: readonly boolean[];
  readonly rows: readonly SheetRow[];
  readonly decimalMark: DecimalMark;
}

/** In order of preference. A space stands for any run of blanks. */
const delimiters = ["\t", ";", ",", "|", " "] as const;
type Delimiter = (typeof delimiters)[number];

const commentStart = /^\s*(#+|%+|\/\/|!)\s*/;
const spreadsheetError = /^#[A-Z/0]+[!?]|^#N\/A/;
const sampledLines = 200;

/** OpenFOAM and Fluent wrap vectors and headers in brackets, which separate like blanks. */
function splitOnBlanks(text: string): string[] {
  return Array.from(text.matchAll(/"([^"]*)"|[^\s()"]+/g), (match) => match[1] ?? match[0]);
}

function splitQuoted(text: string, delimiter: string): string[] {
  const cells = [""];
  let quoted = false;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (quoted && character === '"' && text[i + 1] === '"') cells[cells.length - 1] += text[i++];
    else if (character === '"') quoted = !quoted;
    else if (character === delimiter && !quoted) cells.push("");
    else cells[cells.length - 1] += character;
  }
  return cells;
}

function split(text: string, delimiter: Delimiter): string[] {
  if (delimiter === " ") return splitOnBlanks(text);
  const parts = text.includes('"') ? splitQuoted(text, delimiter) : text.split(delimiter);
  const cells = parts.map((cell) => cell.trim());
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

/** The delimiter that leaves the most of the file's body as numbers in two or more columns. */
function chooseDelimiter(lines: readonly Line[]): Delimiter {
  const stride = Math.ceil(lines.length / sampledLines);
  const sample = lines.filter((_, index) => (lines.length - 1 - index) % stride === 0);
  const scores = delimiters.map((delimiter) => {
    let score = 0;
    for (const { text } of sample) {
      const cells = split(text, delimiter).filter((cell) => cell !== "");
      const numbers = cells.filter(isNumberLike).length;
      if (numbers >= 2) score += numbers / cells.length;
    }
    return score;
  });
  return delimiters[scores.indexOf(Math.max(...scores))];
}

function looksLikeUnits(cells: readonly string[]): boolean {
  const unit = /^([[(].*[\])]|-|([kmµu]?(s|N|m|Pa|g|J|W)|sec|rad|deg|K)([/*·^ ].*|m)?)$/;
  return cells.every((cell) => cell === "" || unit.test(cell));
}

/** The ways in which a header may be split: it often does not follow the rows below it. */
function headerSplittings(line: string, delimiter: Delimiter): string[][] {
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

/** The names in the last line above the data that has one for each column and is not their units. */
function findHeader(above: readonly Line[], delimiter: Delimiter, width: number): string[] {
  const fitting = above.slice(-sampledLines).flatMap(({ text, comment }) => {
    const own = split(text, delimiter);
    // A header may name trailing columns that the rows leave empty.
    const wider = !comment && delimiter !== " " && own.length > width ? own : undefined;
    const cells = wider ?? headerSplittings(text, delimiter).find((way) => way.length === width);
    if (!cells || cells.every(isNumberLike) || cells.some((cell) => /^[-=:]{2,}$/.test(cell))) {
      return [];
    }
    const units = looksLikeUnits(cells) || /^(\s*[[(][^\s)\]]*[\])])+\s*$/.test(text);
    return [{ cells, rank: (units ? 0 : 2) + (comment ? 0 : 1) }];
  });
  const best = Math.max(...fitting.map(({ rank }) => rank));
  const names =
    fitting.findLast(({ rank }) => rank === best)?.cells ?? Array<string>(width).fill("");
  return names.map((name, column) => name.replace(/^'(?=[=+\-@])/, "") || String(column + 1));
}

function chooseDecimalMark(
  file: string,
  rows: readonly SheetRow[],
  delimiter: Delimiter,
): DecimalMark {
  if (!rows.some(({ cells }) => cells.some((cell) => cell.includes(",")))) return ".";
  const seen = new Map<string | undefined, string>();
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      const mark = markOf(cell);
      if (!seen.has(mark)) seen.set(mark, `"${cell}" in line ${line}`);
    }
  }
  if (seen.has(".") && seen.has(",")) {
    throw new InputError(
      `${file}: ${seen.get(".")} has a decimal point but ${seen.get(",")} a decimal comma; ` +
        "use one of them throughout",
    );
  }
  if (seen.has(".") || seen.has(",")) return seen.has(".") ? "." : ",";
  const doubtful = rows.some(({ cells }) => cells.some((c) => c.includes(",") && isNumberLike(c)));
  if (!doubtful) return ".";
  if (delimiter === ";") return ",";
  throw new InputError(
    `${file}: ${seen.get("either")} may have a decimal mark or grouped thousands; ` +
      "save the file with decimal points and without grouping",
  );
}

/** Where the data start: the first line with numbers in most of the places where the body has them. */
function firstDataRow(rows: readonly SheetRow[]): number {
  const numbered = rows.filter(({ cells }) => cells.some(isNumberLike));
  if (numbered.length === 0) return -1;
  const typical = numbered[numbered.length >> 1].cells;
  const places = [...typical.keys()].filter((column) => isNumberLike(typical[column]));
  return rows.findIndex(({ cells }) => {
    const numbers = places.filter((column) => isNumberLike(cells[column] ?? "")).length;
    return isNumberLike(cells[places[0]] ?? "") || 2 * numbers > places.length;
  });
}

/** A solver that is killed or still writing leaves half a row, whose last number may look whole. */
function checkLastRow(text: string, file: string, rows: readonly SheetRow[]): void {
  const [before, last] = rows.slice(-2);
  if (!last || last.cells.length >= before.cells.length) return;
  if (!text.endsWith(last.cells[last.cells.length - 1])) return;
  throw new InputError(`${file}:${last.line}: the last row is cut short; remove it`);
}

/** Splits the text of a CSV or column file, finding its delimiter, decimal mark and header. */
export function parseSheet(text: string, file: string): Sheet {
  if (text.startsWith("PK\x03\x04") || text.includes("\0")) {
    throw new InputError(`${file} is not a text file; save or export it as CSV`);
  }
  const lines = text
    .split("\n")
    .map((line, index) => {
      const comment = commentStart.test(line) && !spreadsheetError.test(line);
      return { number: index + 1, text: comment ? line.replace(commentStart, "") : line, comment };
    })
    .filter((line) => /[^\s,;|"]/.test(line.text));
  const content = lines.filter((line) => !line.comment);
  const delimiter = chooseDelimiter(content);
  const all = content.map(({ number, text }) => ({
    line: number,
    cells: split(text.replace(/\s#\s.*/, ""), delimiter),
  }));
  const first = firstDataRow(all);
  if (first < 0) throw new InputError(`${file} holds no rows of numbers`);

  // A restarted solver often writes its header again.
  const headings = new Set(all.slice(0, first).map(({ cells }) => cells.join()));
  const rows = all.slice(first).filter(({ cells }) => !headings.has(cells.join()));
  const widths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
  const above = lines.filter(({ number }) => number < all[first].line);
  const columns = findHeader(above, delimiter, widths[widths.length >> 1]);
  const wide = rows.find(({ cells }) => cells.length > columns.length);
  if (wide) {
    throw new InputError(
      `${file}:${wide.line}: this row has ${wide.cells.length} values, ` +
        `but the file has ${columns.length} columns`,
    );
  }
  checkLastRow(text, file, rows);
  const isText = columns.map((_, c) => !rows.some(({ cells }) => isNumberLike(cells[c] ?? "")));
  return { file, columns, isText, rows, decimalMark: chooseDecimalMark(file, rows, delimiter) };
}

export function readSheet(file: string): Sheet {
  return parseSheet(readText(file), file);
}

/** A column's numbers. Throws `InputError`, naming the line, where one is missing or not finite. */
export function numericColumn(sheet: Sheet, column: number): Float64Array {
  return Float64Array.from(sheet.rows, ({ line, cells }) => {
    const cell = cells[column] ?? "";
    const value = parseNumber(cell, sheet.decimalMark);
    if (Number.isFinite(value)) return value;
    const found = cell === "" ? "is empty" : `holds "${cell.slice(0, 40)}", not a finite number`;
    throw new InputError(
      `${sheet.file}:${line}: in row ${line}, column "${sheet.columns[column]}" ${found}; ` +
        "correct or remove the row",
    );
  });
}
