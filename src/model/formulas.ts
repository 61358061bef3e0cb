import { geometricFunctions, geometricSymbols } from "../fem/symbols.js";
import { FormulaError } from "../formula/errors.js";
import { type Expr, subexpressions, zero } from "../formula/expression.js";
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
import { asGiven, CaseError, finiteOrRefused, type Input, type KeyPath } from "./errors.js";

/** A number, a formula's text, or a list of them (a vector, or the rows of a matrix). */
export type FormulaValue = number | string | FormulaValue[];

export type Formula = Input<FormulaValue>;

/** What is in scope at one place of a model, beyond its `let` names. */
export interface LocalNames {
  /** Names such as `h` and `n`. A `let` name of the same spelling takes their place. */
  readonly symbols?: ReadonlyMap<string, Tensor>;
  /** A `let` name of the same spelling is refused as ambiguous. */
  readonly fields?: ReadonlyMap<string, Tensor>;
  /** They take the place of `let` names of the same spelling. */
  readonly replaced?: ReadonlyMap<string, Tensor>;
  readonly functions?: ReadonlyMap<string, FormulaFunction>;
}

export interface NumberRange {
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
    const { text, origin } = source;
    throw new CaseError(origin, error.reason + (hint?.(text) ?? ""), { text, start, end });
  }
}

function describeRange({ whole, above, min, max }: NumberRange): string {
  const bounds = [
    above === undefined ? "" : ` above ${above}`,
    min === undefined ? "" : max === undefined ? ` of ${min} or more` : ` from ${min}`,
    max === undefined ? "" : min === undefined ? ` up to ${max}` : ` to ${max}`,
  ];
  return `a ${whole ? "whole " : ""}number${bounds.join("")}`;
}

/** Evaluates formulas that may use some `let` names. Every fault is a `CaseError` at the formula's key. */
export class Formulas {
  private readonly definitions = new Map<string, Syntax>();

  constructor(
    private readonly named: Readonly<Record<string, Formula>>,
    readonly dim: number,
    /** Names whose values are read at assembly. */
    private readonly live: ReadonlyMap<string, Tensor> = new Map(),
    readonly axisymmetric = false,
  ) {
    for (const [name, input] of Object.entries(named)) {
      const { value, path } = asGiven(input, name);
      if (!isName(name))
        throw new CaseError(
          path,
          "a name has only letters, digits and _, and starts with no digit",
        );
      if (reservedNames.includes(name))
        throw new CaseError(path, `"${name}" has a fixed meaning: choose another name`);
      const syntax = asCaseFault(() => syntaxOf(value, path));
      this.definitions.set(name, syntax);
    }
  }

  /** With more names, which take the place of those of the same spelling. */
  with(named: Readonly<Record<string, Formula>> = {}): Formulas {
    const live = [...this.live].filter(([name]) => !Object.hasOwn(named, name));
    return new Formulas({ ...this.named, ...named }, this.dim, new Map(live), this.axisymmetric);
  }

  defines(name: string): boolean {
    return this.definitions.has(name) || this.live.has(name);
  }

  private plainScope(): Scope {
    return new Scope({
      dim: this.dim,
      axisymmetric: this.axisymmetric,
      definitions: this.definitions,
    });
  }

  /** The largest pieces of some formulas that depend on place and time alone. Faults are passed over. */
  dataIn(values: readonly FormulaValue[]): Expr[] {
    const [scope, seen] = [this.plainScope(), new Set<Syntax>()];
    const attempt = (work: () => Expr[], otherwise: () => Expr[]): Expr[] => {
      try {
        return work();
      } catch (error) {
        if (error instanceof FormulaError || error instanceof CaseError) return otherwise();
        throw error;
      }
    };
    const partsOf = (syntax: Syntax): readonly (Syntax | undefined)[] => {
      if (syntax.kind === "name") return [this.definitions.get(syntax.name)];
      return "items" in syntax ? syntax.items : "operand" in syntax ? [syntax.operand] : [];
    };
    const piecesOf = (syntax?: Syntax): Expr[] =>
      !syntax || seen.size === seen.add(syntax).size
        ? []
        : attempt(
            () => entries(scope.evaluate(syntax)),
            () => partsOf(syntax).flatMap(piecesOf),
          );
    return values.flatMap((value) =>
      attempt(
        () => piecesOf(syntaxOf(value, [])),
        () => [],
      ),
    );
  }

  /** Finds faults in `let` names that nothing uses. They may mention the given names. */
  checkDefinitions(localNames: readonly string[]): void {
    const scope = this.plainScope();
    for (const syntax of this.definitions.values()) {
      try {
        asCaseFault(() => scope.evaluate(syntax));
      } catch (error) {
        const excerpt = error instanceof CaseError ? error.excerpt : undefined;
        const name = excerpt?.text.slice(excerpt.start, excerpt.end) ?? "";
        if (this.definitions.has(name) || ![...localNames, ...this.live.keys()].includes(name))
          throw error;
      }
    }
  }

  read(
    value: FormulaValue,
    path: KeyPath,
    { symbols = new Map(), fields, replaced, functions }: LocalNames = {},
  ): Tensor {
    const { dim, axisymmetric } = this;
    const fixed = new Map([...this.live, ...(replaced ?? [])]);
    const definitions = new Map([...this.definitions].filter(([name]) => !fixed.has(name)));
    const visible = [...symbols].filter(([name]) => !definitions.has(name));
    const values = new Map([...visible, ...fixed, ...(fields ?? [])]);
    const scope = new Scope({ dim, axisymmetric, definitions, functions, values });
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
    if (tensor === zero) return zeroWith(components);
    if (shapeOf(tensor).join() === `${components}`) return tensor;
    throw new CaseError(
      path,
      `expected ${describeShape([components])}, but this is ${describe(tensor)}`,
    );
  }

  number(value: FormulaValue, path: KeyPath, range: NumberRange = {}, names?: LocalNames): number {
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
}

/** Evaluates a formula of our own, in which `h`, `n` and `I` are known. */
export function derive(
  dim: number,
  text: string,
  values: Readonly<Record<string, Tensor>>,
): Tensor {
  const symbols = new Map([...geometricSymbols(dim, "surface"), ...Object.entries(values)]);
  return new Scope({ dim, values: symbols, functions: geometricFunctions("surface") }).read(text);
}

export const isZero = (value: Tensor): boolean => entries(value).every((entry) => entry === zero);

export const zeroWith = (components: number): Tensor =>
  components === 1 ? zero : Array<Expr>(components).fill(zero);
