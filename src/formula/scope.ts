import { multiply, negate } from "./algebra.js";
import { inSpace } from "./axisymmetric.js";
import { FormulaError, OperandError, type Span } from "./errors.js";
import { constant, coordinates, time } from "./expression.js";
import {
  axisymmetricFunctions,
  type FormulaFunction,
  operators,
  standardFunctions,
} from "./functions.js";
import { parse, precedence, type Syntax } from "./parse.js";
import { suggestion } from "./suggest.js";
import { curvatureIn } from "./surface-calculus.js";
import {
  describe,
  entries,
  identity,
  isScalar,
  mapEntries,
  sameShape,
  scalarOf,
  type Tensor,
} from "./tensor.js";

/** The space that a formula is about. A mesh will do. */
export interface Ambient {
  readonly dim: number;
  /** Whether x is the radius of a solid of revolution. */
  readonly axisymmetric?: boolean;
}

/** What the names in a formula stand for, beyond `pi`, `t` and the coordinates. */
export interface Vocabulary extends Ambient {
  readonly values?: ReadonlyMap<string, Tensor>;
  /** Formulas that may use each other in any order, as `let` gives them. */
  readonly definitions?: ReadonlyMap<string, Syntax>;
  readonly functions?: ReadonlyMap<string, FormulaFunction>;
}

export const reservedNames: readonly string[] = ["pi", "x", "y", "z", "t"];

const maxDepth = 600;
const maxEntries = 243;

/** Turns formulas into tensors of expressions. Each definition is evaluated once. */
export class Scope {
  private readonly values: ReadonlyMap<string, Tensor>;
  private readonly definitions: ReadonlyMap<string, Syntax>;
  private readonly functions: ReadonlyMap<string, FormulaFunction>;
  private readonly evaluated = new Map<string, Tensor>();
  private readonly inProgress: string[] = [];
  private readonly dim: number;
  private depth = 0;

  private readonly applying: typeof inSpace;

  constructor(vocabulary: Vocabulary) {
    const {
      dim,
      axisymmetric,
      values = new Map(),
      definitions = new Map(),
      functions,
    } = vocabulary;
    const axes = coordinates.slice(0, dim).map((axis, i) => ["xyz"[i], axis] as const);
    const all = new Map([...values, ...axes, ["t", time], ["pi", constant(Math.PI)]]);
    if (axisymmetric && all.get("I") === identity(2)) all.set("I", identity(3));
    if (axisymmetric && all.get("curvature") === curvatureIn(2))
      all.set("curvature", curvatureIn(2, true));
    this.dim = dim;
    this.values = all;
    this.definitions = definitions;
    this.functions = new Map([
      ...standardFunctions,
      ...(axisymmetric ? axisymmetricFunctions : []),
      ...(functions ?? []),
    ]);
    this.applying = axisymmetric ? inSpace : (operands, operation) => operation(operands);
  }

  read(text: string): Tensor {
    return this.evaluate(parse({ text, origin: [] }));
  }

  evaluate(syntax: Syntax): Tensor {
    try {
      if (++this.depth > maxDepth) {
        throw new OperandError(
          `definitions nest deeper than the limit of ${maxDepth}: write some of them in one formula`,
        );
      }
      const value = this.valueOf(syntax);
      if (entries(value).length <= maxEntries) return value;
      throw new OperandError(`${describe(value)} exceeds the limit of ${maxEntries} entries`);
    } catch (error) {
      throw error instanceof OperandError ? new FormulaError(error.message, syntax.span) : error;
    } finally {
      this.depth--;
    }
  }

  private valueOf(syntax: Syntax): Tensor {
    switch (syntax.kind) {
      case "number":
        return constant(syntax.value);
      case "name":
        return this.lookUp(syntax.name, syntax.span);
      case "negate":
        return mapEntries(this.evaluate(syntax.operand), negate);
      case "component":
        return component(this.evaluate(syntax.operand), syntax.axis);
      case "vector":
        return vector(syntax.items.map((item) => this.evaluate(item)));
      case "call":
        return this.call(syntax.name, syntax.items);
      case "chain":
        return chain(
          syntax.items.map((item) => this.evaluate(item)),
          syntax.operators,
          this.applying,
        );
    }
  }

  private lookUp(name: string, span: Span): Tensor {
    const [value, definition] = [this.values.get(name), this.definitions.get(name)];
    if (value && definition) {
      throw new OperandError(`"${name}" is a field here but also a "let" name: rename the latter`);
    }
    if (value) return value;
    if (definition) return this.evaluated.get(name) ?? this.define(name, definition);
    if (this.functions.has(name)) throw new OperandError(`write ${name}(…) with its arguments`);
    const known = [...this.definitions.keys(), ...this.values.keys()];
    const hint = name === "z" ? "the mesh has two dimensions" : suggestion(name, known);
    throw new FormulaError(`unknown name "${name}": ${hint}`, span);
  }

  private define(name: string, definition: Syntax): Tensor {
    if (this.inProgress.includes(name)) {
      const cycle = [...this.inProgress.slice(this.inProgress.indexOf(name)), name];
      throw new OperandError(`these names form a cycle: ${cycle.join(" → ")}`);
    }
    this.inProgress.push(name);
    try {
      const value = this.evaluate(definition);
      this.evaluated.set(name, value);
      return value;
    } finally {
      this.inProgress.pop();
    }
  }

  private call(name: string, items: readonly Syntax[]): Tensor {
    const callee = this.functions.get(name);
    if (!callee) {
      const isValue = this.values.has(name) || this.definitions.has(name);
      const hint = isValue ? 'write "*" to multiply' : suggestion(name, this.functions.keys());
      throw new OperandError(`unknown function "${name}": ${hint}`);
    }
    const [least, most] = callee.arity;
    if (items.length < least || items.length > most) {
      const count = `${most > least ? "at least " : ""}${least} argument${least > 1 ? "s" : ""}`;
      throw new OperandError(`${name} takes ${count}, not ${items.length}`);
    }
    return this.applying(
      items.map((item) => this.evaluate(item)),
      (operands) => callee.call(operands, this.dim, this.applying === inSpace),
    );
  }
}

function component(value: Tensor, axis: number): Tensor {
  if (!isScalar(value) && axis < value.length) return value[axis];
  throw new OperandError(`${describe(value)} has no component .${"xyz"[axis]}`);
}

function vector(items: Tensor[]): Tensor {
  const odd = items.find((item) => !sameShape(item, items[0]));
  if (odd) throw new OperandError(`this list mixes ${describe(items[0])} and ${describe(odd)}`);
  return items;
}

function chain(items: Tensor[], between: readonly string[], applying: typeof inSpace): Tensor {
  if (!precedence[0].includes(between[0])) {
    return items.reduce((left, right, i) =>
      applying([left, right], ([a, b]) => operators[between[i - 1]](a, b)),
    );
  }
  // As in mathematics, a < b < c asks for both comparisons.
  return between
    .map((operator, i) => scalarOf(operators[operator](items[i], items[i + 1])))
    .reduce(multiply);
}
