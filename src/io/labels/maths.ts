// Labels with mathematics between dollar signs. Only what pdfLaTeX is sure to compile is read as
// such, so it can go into a table unchanged; all else is text.
import { suggestion } from "../../formula/suggest.js";
import * as symbols from "./symbols.js";

export interface Font {
  readonly italic?: boolean;
  readonly bold?: boolean;
}

/** Some characters, or the scripts of what stands before them. */
export type Piece =
  | ({ readonly text: string } & Font)
  | { readonly sub: readonly Piece[]; readonly sup: readonly Piece[] };

export interface Segment {
  /** As it was typed, with any dollar signs. */
  readonly source: string;
  /** Given for mathematics. */
  readonly pieces?: readonly Piece[];
  /** Why something between dollar signs is text. */
  readonly fault?: string;
}

class MathsError extends Error {}

/** A font without `italic` slants letters alone. */
const fonts = new Map<string, Font>([
  ["mathrm", { italic: false }],
  ["operatorname", { italic: false }],
  ["mathbb", { italic: false }],
  ["mathbf", { italic: false, bold: true }],
  ["boldsymbol", { bold: true }],
  ["mathit", { italic: true }],
  ["mathcal", { italic: true }],
]);
const textCommands = ["text", "textrm", "mbox"];
const { smallGreek, ordinary, infix, delimiters, others, spaces, accents } = symbols;
const characters = new Map([
  ...smallGreek,
  ...ordinary,
  ...infix,
  ...delimiters,
  ...others,
  ...spaces,
]);
const spaced = new Set([...infix.values(), ..."=<>+−"]);
const thinSpace = "\u2009";
const deepest = 12;

class Reader {
  private readonly tokens: string[];

  constructor(source: string) {
    this.tokens = (source.match(/\\[a-zA-Z]+|\\?./gsu) ?? []).reverse();
  }

  private peek(): string | undefined {
    while (/^\s/.test(this.tokens.at(-1) ?? "")) this.tokens.pop();
    return this.tokens.at(-1);
  }

  private next(): string {
    if (this.peek() === undefined) throw new MathsError("it ends too soon");
    return this.tokens.pop() as string;
  }

  /** Up to the token `end`, which is taken too. `depth` counts groups, and scripts have no spaces. */
  list(end: string | undefined, font: Font, depth: number, isScript: boolean): Piece[] {
    if (depth > deepest) throw new MathsError("it is nested too deeply");
    const pieces: Piece[] = [];
    while (this.peek() !== end) {
      const atom = /^[_^]/.test(this.peek() ?? "") ? [] : this.atom(font, depth, isScript);
      const [text, before] = [plainOf(atom), plainOf(pieces.slice(-1))];
      const isInfix = spaced.has(text) && !isScript && /[^([{,\u2009]$/.test(before);
      pieces.push(...(isInfix ? [{ text: thinSpace + text + thinSpace }] : atom));
      if (text === "," && !isScript) pieces.push({ text: thinSpace });
      pieces.push(...this.scripts(font, depth));
    }
    this.tokens.pop();
    return pieces;
  }

  private scripts(font: Font, depth: number): Piece[] {
    const found = new Map<string, Piece[]>();
    let primes = "";
    for (let mark; /^['_^]$/.test((mark = this.peek() ?? ""));) {
      const isLate = found.has("^") || (primes !== "" && found.has("_"));
      if (mark === "_" ? found.has(mark) : isLate)
        throw new MathsError("it has two scripts in one place: add braces");
      this.next();
      if (mark === "'") primes += "′";
      else found.set(mark, this.argument(font, depth, true));
      if (mark === "'" && /^\s/.test(this.tokens.at(-1) ?? "")) found.set("^", []);
    }
    const [sub = [], sup = []] = [found.get("_"), found.get("^")];
    return [
      ...(primes ? [{ text: primes }] : []),
      ...(sub.length + sup.length ? [{ sub, sup }] : []),
    ];
  }

  private argument(font: Font, depth: number, isScript: boolean): Piece[] {
    const token = this.peek() ?? "";
    const name = token.slice(1);
    const isFont = isScript && /^\\(math(rm|bf|it|cal)|text)$/.test(token);
    const isSymbol = token[0] === "\\" && (smallGreek.has(name) || ordinary.has(name));
    if (isFont || isSymbol || /^[{a-zA-Z\d*+-]?$/.test(token))
      return this.atom(font, depth + 1, isScript);
    throw new MathsError(`${token} needs braces here`);
  }

  private delimiter(): Piece {
    const token = this.next();
    const text = token[0] === "\\" ? delimiters.get(token.slice(1)) : /[()[\]|.]/.exec(token)?.[0];
    if (text === undefined) throw new MathsError(`${token} is no bracket`);
    return { text: text === "." ? "" : text };
  }

  private verbatim(): Piece {
    let text = "";
    if (this.next() !== "{") throw new MathsError("text needs braces");
    while (/^[a-zA-Z\d .,:;()+=/-]$/.test(this.tokens.at(-1) ?? "")) text += this.tokens.pop();
    if (this.next() !== "}") throw new MathsError("text within mathematics must be plain");
    return { text };
  }

  private atom(font: Font, depth: number, isScript: boolean): Piece[] {
    if (depth > deepest) throw new MathsError("it is nested too deeply");
    const token = this.next();
    const set = (text: string): Piece[] => {
      const italic =
        font.italic ?? (/[a-zA-Z]/.test(text) || [...smallGreek.values()].includes(text));
      return [{ text, italic, bold: font.bold }];
    };
    if (token === "{") return this.list("}", font, depth + 1, isScript);
    if (token === "~") return [{ text: "\u2005" }];
    if (/^[a-zA-Z\d()[\]|.,:;!?/*+=<>-]$/.test(token) || symbols.commandFor.has(token))
      return set(token.replace("-", "−"));
    if (token[0] !== "\\") throw new MathsError(`${token} cannot stand here`);

    const name = token.slice(1);
    const argument = (own = font): Piece[] => this.argument(own, depth, isScript);
    if (characters.has(name)) return set(characters.get(name) as string);
    if (symbols.functionNames.includes(name))
      return [{ text: name + (/^[_^(]/.test(this.peek() ?? "(") ? "" : thinSpace) }];
    if (textCommands.includes(name)) return [this.verbatim()];
    if (fonts.has(name)) {
      const pieces = argument(fonts.get(name));
      const letter = name === "mathbb" && symbols.blackboard.get(plainOf(pieces));
      return letter ? [{ text: letter }] : pieces;
    }
    if (accents.has(name)) {
      const mark = (text: string): string => text.replace(/\S/gu, `$&${accents.get(name)}`);
      return argument().map((piece) =>
        "text" in piece ? { ...piece, text: mark(piece.text) } : piece,
      );
    }
    if (name === "sqrt") return [{ text: "√" }, ...bracketed(argument())];
    if (name === "frac") return [...bracketed(argument()), { text: "/" }, ...bracketed(argument())];
    if (/^[bB]igg?[lr]?$/.test(name)) return [this.delimiter()];
    if (name === "left")
      return [
        this.delimiter(),
        ...this.list("\\right", font, depth + 1, isScript),
        this.delimiter(),
      ];
    const known = [
      ...characters.keys(),
      ...fonts.keys(),
      ...accents.keys(),
      "frac",
      "sqrt",
      "text",
    ];
    const hint = suggestion(name, known);
    throw new MathsError(`${token} is not known${hint.startsWith("did") ? `: ${hint}` : ""}`);
  }
}

/** Fractions and roots are set on one line, so all but a single symbol or number needs brackets. */
function bracketed(pieces: Piece[]): Piece[] {
  const base = plainOf(pieces.filter((piece) => "text" in piece));
  return /^([\d.]+|[Δ∂]?.)$/u.test(base) ? pieces : [{ text: "(" }, ...pieces, { text: ")" }];
}

function scriptText(pieces: readonly Piece[], mark: string, forms: Map<string, string>): string {
  const own = [...plainOf(pieces)];
  if (own.every((character) => forms.has(character)))
    return own.map((character) => forms.get(character)).join("");
  return own.join("") === "∞" && mark === "^" ? "∞" : `${mark}(${own.join("")})`;
}

export function plainOf(pieces: readonly Piece[]): string {
  const textOf = (piece: Piece): string =>
    "text" in piece
      ? piece.text
      : scriptText(piece.sub, "_", symbols.subscripts) +
        scriptText(piece.sup, "^", symbols.superscripts);
  return pieces.map(textOf).join("");
}

/** As in Pandoc: no space just inside the dollar signs and no digit after them, so prices stay text. */
const betweenDollars = /((?<!\\)\$(?=[^\s$])[^$]{0,500}[^\s$\\]\$(?!\d))/u;

export function segmentsOf(label: string): Segment[] {
  return label.split(betweenDollars).flatMap((source, index): Segment[] => {
    if (index % 2 === 0) return source ? [{ source }] : [];
    try {
      return [{ source, pieces: new Reader(source.slice(1, -1)).list(undefined, {}, 0, false) }];
    } catch (error) {
      if (!(error instanceof MathsError)) throw error;
      return [{ source, fault: error.message }];
    }
  });
}

export const piecesOf = (label: string): Piece[] =>
  segmentsOf(label).flatMap(({ source, pieces }) => pieces ?? [{ text: source }]);

/** A label in Unicode alone, for messages and the names of files. */
export const plainText = (label: string): string => plainOf(piecesOf(label));

/** A label's words. Mathematics is never split. */
export function wordsOf(label: string): string[] {
  const words = [""];
  for (const { source, pieces } of segmentsOf(label)) {
    const [first, ...rest] = pieces ? [source] : source.split(/\s+/);
    words[words.length - 1] += first;
    words.push(...rest);
  }
  return words.filter(Boolean);
}
