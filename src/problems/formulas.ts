import { FormulaError } from "../formula/errors.js";
import { constant, type Expr, subexpressions, zero } from "../formula/expression.js";
import type { FormulaFunction } from "../formula/functions.js";
import { parse, type Syntax } from "../formula/parse.js";
import { reservedNames, Scope } from "../formula/scope.js";
import {
  describe,
  describeShape,
  entries,
  isScalar,
  shapeOf,
  type Tensor,
} from "../formula/tensor.js";
import { isName } from "../formula/tokens.js";
import { CaseError, finiteOrRefused, type KeyPath } from "./errors.js";
import type { CommonCase, FormulaValue } from "./schema.js";

/** What is in scope at one place of a case, beyond its `let` names. */
export interface LocalNames {
  /** Names such as `h` and `n`. A `let` name of the same spelling takes their place. */
  readonly symbols?: ReadonlyMap<string, Tensor>;
  /** A `let` name of the same spelling is refused as ambiguous. */
  readonly fields?: ReadonlyMap<string, Tensor>;
  readonly functions?: ReadonlyMap<string, FormulaFunction>;
}

export interface Range {
  readonly whole?: boolean;
  readonly above?: number;
  readonly min?: number;
  readonly max?: number;
}

function syntaxOf(value: FormulaValue, origin: KeyPath): Syntax {
  if (typeof value === "string") return parse({ text: value, origin });
  const text = JSON.stringify(value);
  const span = { source: { text, origin }, start: 0, end: text.length };
  if (typeof value === "number") return { kind: "number", value, span };
  if (value.length === 0) throw new CaseError(origin, "this list is empty");
  return { kind: "vector", items: value.map((item, i) => syntaxOf(item, [...origin, i])), span };
}

function asCaseFault<Result>(work: () => Result, hint?: (text: string) => string): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const { source, start, end } = error.span;
    throw new CaseError(source.origin, error.reason + (hint?.(source.text) ?? ""), {
      text: source.text,
      start,
      end,
    });
  }
}

function describeRange({ whole, above, min, max }: Range): string {
  const bounds = [
    above === undefined ? "" : ` above ${above}`,
    min === undefined ? "" : max === undefined ? ` of ${min} or more` : ` from ${min}`,
    max === undefined ? "" : min === undefined ? ` up to ${max}` : ` to ${max}`,
  ];
  return `a ${whole ? "whole " : ""}number${bounds.join("")}`;
}

/** Evaluates the formulas of one case. Every fault is a `CaseError` at the formula's key. */
export class CaseFormulas {
  private readonly definitions = new Map<string, Syntax>();

  constructor(
    definitions: CommonCase["let"],
    readonly dim: number,
  ) {
    for (const [name, value] of Object.entries(definitions)) {
      const path = ["let", name];
      if (!isName(name))
        throw new CaseError(
          path,
          "a name has only letters, digits and _, and starts with no digit",
        );
      if (reservedNames.includes(name))
        throw new CaseError(path, `"${name}" has a fixed meaning: choose another name`);
      this.definitions.set(
        name,
        asCaseFault(() => syntaxOf(value, path)),
      );
    }
  }

  /** Finds faults in `let` names that nothing uses. They may mention the given names. */
  checkDefinitions(localNames: readonly string[]): void {
    const scope = new Scope({ dim: this.dim, definitions: this.definitions });
    for (const syntax of this.definitions.values()) {
      try {
        asCaseFault(() => scope.evaluate(syntax));
      } catch (error) {
        const excerpt = error instanceof CaseError ? error.excerpt : undefined;
        const name = excerpt?.text.slice(excerpt.start, excerpt.end) ?? "";
        if (this.definitions.has(name) || !localNames.includes(name)) throw error;
      }
    }
  }

  read(
    value: FormulaValue,
    path: KeyPath,
    { symbols = new Map(), fields, functions }: LocalNames = {},
  ): Tensor {
    const { dim, definitions } = this;
    const visible = [...symbols].filter(([name]) => !definitions.has(name));
    const scope = new Scope({
      dim,
      definitions,
      functions,
      values: new Map([...visible, ...(fields ?? [])]),
    });
    const hidesNormal = symbols.has("n") && definitions.has("n");
    const hint = (text: string): string =>
      hidesNormal && /\bn\b/.test(text) ? ' (the "let" name n hides the normal: rename it)' : "";
    const tensor = asCaseFault(() => scope.evaluate(syntaxOf(value, path)), hint);
    for (const entry of entries(tensor))
      if (entry.op === "constant") finiteOrRefused(entry.value, path);
    return tensor;
  }

  scalar(value: FormulaValue, path: KeyPath, names?: LocalNames): Expr {
    const tensor = this.read(value, path, names);
    if (isScalar(tensor)) return tensor;
    throw new CaseError(path, `expected a scalar, but this is ${describe(tensor)}`);
  }

  /** A scalar if there is one component, or else a vector, for which a plain 0 may stand. */
  withComponents(
    components: number,
    value: FormulaValue,
    path: KeyPath,
    names?: LocalNames,
  ): Tensor {
    if (components === 1) return this.scalar(value, path, names);
    const tensor = this.read(value, path, names);
    if (tensor === zero) return Array<Expr>(components).fill(zero);
    if (shapeOf(tensor).join() === `${components}`) return tensor;
    throw new CaseError(
      path,
      `expected ${describeShape([components])}, but this is ${describe(tensor)}`,
    );
  }

  number(value: FormulaValue, path: KeyPath, range: Range = {}, names?: LocalNames): number {
    const expr = this.scalar(value, path, names);
    if (expr.op !== "constant") {
      const [name] = subexpressions([expr]).flatMap((leaf) =>
        leaf.op === "variable" ? [leaf.name] : [],
      );
      throw new CaseError(path, `expected a fixed number, but this depends on ${name}`);
    }
    const { whole = false, above = -Infinity, min = -Infinity, max = Infinity } = range;
    const number = whole ? Math.round(expr.value) : expr.value;
    const exact = Math.abs(number - expr.value) <= 1e-12 * Math.abs(number);
    if (exact && number > above && number >= min && number <= max) return number;
    throw new CaseError(path, `expected ${describeRange(range)}, but this is ${expr.value}`);
  }

  /** As `number`, for use inside other formulas. */
  constant(value: FormulaValue, path: KeyPath, range?: Range): Expr {
    return constant(this.number(value, path, range));
  }
}

const formulasByDefinitions = new WeakMap<CommonCase["let"], CaseFormulas>();

/** The value of a formula that must not depend on place or time. */
export function caseConstant(
  spec: Pick<CommonCase, "let">,
  value: FormulaValue,
  path: KeyPath,
  range?: Range,
): number {
  const formulas = formulasByDefinitions.get(spec.let) ?? new CaseFormulas(spec.let, 3);
  formulasByDefinitions.set(spec.let, formulas);
  return formulas.number(value, path, range);
}
