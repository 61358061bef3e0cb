/** A formula's text, and where it came from: for a case, the keys that lead to it. */
export interface FormulaSource {
  readonly text: string;
  readonly origin: readonly (string | number)[];
}

/** A stretch of a formula, from `start` up to `end`. */
export interface Span {
  readonly source: FormulaSource;
  readonly start: number;
  readonly end: number;
}

const excerptRadius = 40;

/** The text round a stretch, with carets on the line below. */
export function underline(text: string, start: number, end: number): string {
  const from = Math.max(0, start - excerptRadius);
  const shown = text.slice(from, start + 2 * excerptRadius).replace(/\s/g, " ");
  const width = Math.max(1, Math.min(end - start, 2 * excerptRadius));
  return `${shown}\n${" ".repeat(start - from)}${"^".repeat(width)}`;
}

/** A fault in a formula. The message shows the place; `reason` is the message without it. */
export class FormulaError extends Error {
  override readonly name = "FormulaError";

  constructor(
    readonly reason: string,
    readonly span: Span,
  ) {
    super(`${reason}\n${underline(span.source.text, span.start, span.end)}`);
  }
}

/** Operands that do not fit an operation. The evaluator adds the place. */
export class OperandError extends Error {}
