import { FormulaError, type FormulaSource, type Span } from "./errors.js";
import { type Token, tokenReader } from "./tokens.js";

/** A formula as it was written. A `chain` is a run of operators of one precedence. */
export type Syntax = { readonly span: Span } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "negate"; readonly operand: Syntax }
  | { readonly kind: "component"; readonly operand: Syntax; readonly axis: number }
  | { readonly kind: "vector"; readonly items: readonly Syntax[] }
  | { readonly kind: "call"; readonly name: string; readonly items: readonly Syntax[] }
  | { readonly kind: "chain"; readonly items: readonly Syntax[]; readonly operators: string[] }
);

const maxNesting = 100;
const maxFormulaLength = 200_000;

/** From the loosest binding to the tightest; signs and powers bind tighter still. */
export const precedence = [
  ["<", "<=", ">", ">=", "==", "!="],
  ["+", "-"],
  ["*", "/"],
];

class Parser {
  private readonly read: () => Token;
  private token: Token;
  private consumed = 0;
  private depth = 0;

  constructor(private readonly source: FormulaSource) {
    this.read = tokenReader(source);
    this.token = this.read();
  }

  formula(): Syntax {
    const syntax = this.chain(0);
    if (this.token.kind !== "end") this.unexpected();
    return syntax;
  }

  private chain(level: number): Syntax {
    if (level === precedence.length) return this.signed();
    const { start } = this.token;
    const items = [this.chain(level + 1)];
    const operators: string[] = [];
    while (precedence[level].some((operator) => this.sees(operator))) {
      operators.push(this.advance().text);
      items.push(this.chain(level + 1));
    }
    if (items.length === 1) return items[0];
    return { kind: "chain", items, operators, span: this.spanFrom(start) };
  }

  private signed(): Syntax {
    const { start } = this.token;
    const outerDepth = this.depth;
    this.descend();
    let syntax: Syntax;
    if (this.accept("-")) {
      syntax = { kind: "negate", operand: this.signed(), span: this.spanFrom(start) };
    } else {
      syntax = this.accept("+") ? this.signed() : this.power();
    }
    this.depth = outerDepth;
    return syntax;
  }

  private power(): Syntax {
    const { start } = this.token;
    let base = this.primary();
    while (this.accept(".")) {
      this.descend();
      const axis = ["x", "y", "z"].indexOf(this.token.text);
      if (axis < 0) {
        const dotted = `unknown name "${this.source.text.slice(start, this.token.end)}"`;
        const hint = "after a dot comes a component, x, y or z";
        this.fail(base.kind === "name" ? `${dotted}: ${hint}` : hint);
      }
      this.advance();
      base = { kind: "component", operand: base, axis, span: this.spanFrom(start) };
    }
    if (this.token.kind !== "power" && !this.sees("^")) return base;
    const exponent = this.accept("^") ? this.signed() : this.number();
    return { kind: "chain", items: [base, exponent], operators: ["^"], span: this.spanFrom(start) };
  }

  private primary(): Syntax {
    const first = this.token;
    if (first.kind === "number") return this.number();
    if (first.kind === "name") {
      this.advance();
      const span = this.spanFrom(first.start);
      if (!this.sees("(")) return { kind: "name", name: first.text, span };
      return { kind: "call", name: first.text, items: this.list(")"), span };
    }
    if (this.sees("[")) {
      return { kind: "vector", items: this.list("]"), span: this.spanFrom(first.start) };
    }
    if (!this.sees("(")) {
      const found = first.kind === "end" ? "the formula ends" : `found "${first.text}"`;
      this.fail(`expected a number, a name or a bracket, but ${found}`);
    }
    const items = this.list(")");
    if (items.length > 1) this.fail("write a vector with square brackets: [a, b]", first);
    return items[0];
  }

  private number(): Syntax {
    const value = Number(this.token.text);
    if (!Number.isFinite(value)) this.fail("this number is too large");
    return { kind: "number", value, span: this.spanFrom(this.advance().start) };
  }

  private list(closer: string): Syntax[] {
    const opener = this.advance();
    const items: Syntax[] = [];
    do {
      if (this.token.kind !== "end") items.push(this.chain(0));
    } while (this.accept(","));
    if (this.token.kind === "end") this.fail(`this "${opener.text}" is never closed`, opener);
    if (!this.accept(closer)) this.unexpected();
    return items;
  }

  private descend(): void {
    if (++this.depth <= maxNesting) return;
    this.fail(`nested deeper than the limit of ${maxNesting}: name the inner parts with "let"`);
  }

  private sees(symbol: string): boolean {
    return this.token.kind === "symbol" && this.token.text === symbol;
  }

  private accept(symbol: string): boolean {
    const seen = this.sees(symbol);
    if (seen) this.advance();
    return seen;
  }

  private advance(): Token {
    const token = this.token;
    this.consumed = token.end;
    this.token = this.read();
    return token;
  }

  private spanFrom(start: number): Span {
    return { source: this.source, start, end: this.consumed };
  }

  private unexpected(): never {
    const { kind, text } = this.token;
    if (kind === "name" || kind === "number" || text === "(") {
      this.fail(`expected an operator before "${text}": write "*" to multiply`);
    }
    this.fail(`unexpected "${text}"${text === "," ? ": a decimal number takes a point" : ""}`);
  }

  private fail(reason: string, { start, end }: Token = this.token): never {
    throw new FormulaError(reason, { source: this.source, start, end });
  }
}

export function parse(source: FormulaSource): Syntax {
  const syntax = source.text.length > maxFormulaLength ? undefined : new Parser(source).formula();
  if (syntax) return syntax;
  throw new FormulaError(
    `longer than the limit of ${maxFormulaLength} characters: name its parts with "let"`,
    { source, start: 0, end: 1 },
  );
}
