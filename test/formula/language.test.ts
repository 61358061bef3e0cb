import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compileScalar, compileVector } from "../../src/formula/compile.js";
import { differentiate } from "../../src/formula/differentiate.js";
import { FormulaError } from "../../src/formula/errors.js";
import { coordinates, subexpressions, time } from "../../src/formula/expression.js";
import { parse } from "../../src/formula/parse.js";
import { Scope } from "../../src/formula/scope.js";
import { entries } from "../../src/formula/tensor.js";

const variables = [coordinates[0], coordinates[1], time];

function read(text, definitions = {}) {
  const parsed = Object.entries(definitions).map(([name, text]) => [
    name,
    parse({ text, origin: [name] }),
  ]);
  return new Scope({ dim: 2, definitions: new Map(parsed) }).read(text);
}

function evaluate(text, definitions = {}) {
  const exprs = entries(read(text, definitions));
  const out = new Float64Array(exprs.length);
  compileVector(exprs, variables)(out, 3, 4, 0.5);
  return [...out];
}

function faultOf(text, definitions = {}) {
  try {
    read(text, definitions);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const { source, start, end } = error.span;
    return { reason: error.reason, at: source.text.slice(start, end) };
  }
  throw new Error(`${text} was accepted`);
}

describe("at x = 3, y = 4, t = 1/2", () => {
  test.each([
    ["2*x^2+1", 19],
    ["-x^2", -9],
    ["2^3^2", 512],
    ["2**-1", 0.5],
    ["x - y - 1", -2],
    ["24/x/y", 2],
    ["1e-3 + .5 + 2.", 2.501],
    ["−2·π × x²", -18 * Math.PI],
    ["y⁻¹ + 1e−2", 0.26],
    ["y^1.5 + y^-2 + y^t", 10.0625],
    ["hypot(x, y, 12)", 13],
    ["min(x, y, 2) + max(x, y)", 6],
    ["if(x > y, 1, 2) + (x <= 3) + (x != 3) + (y == 4)", 4],
    ["(1 < x < 2) + 2*(1 < x < y)", 2],
    ["atan2(y, -x)", Math.atan2(4, -3)],
    ["diff(x*t^2, t)", 3],
    ["div(grad(x^3*y))", 72],
    ["norm([x, y]) + norm(-2)", 7],
    ["grad([x*y, y]).x.y", 3],
    ["trace(sym(grad([x*y, y])))", 5],
    ["inner([[1, 2], [3, 4]], transpose([[1, 2], [3, 4]]))", 29],
    ["dot([[1, 2], [3, 4]]*[x, y], [1, 0])", 11],
    ["dot([x, y], [[1, 2], [3, 4]]).x", 15],
    ["div([[x, x*y], [0, y^2]]).x", 4],
  ])("%s is %d", (text, value) => expect(evaluate(text)[0]).toBeCloseTo(value, 12));

  test("names are defined in any order", () => {
    expect(evaluate("2*a", { a: "[b, ν]", b: "ν + x", ν: "2" })).toEqual([10, 4]);
  });
});

test("a power of a distance is differentiable at the centre", () => {
  expect(compileScalar(read("diff(hypot(x, y)^2, x)"), variables)(0, 0, 0)).toBe(0);
});

test.each([
  ["2x", /write "\*" to multiply/, "x"],
  ["sin(x + 1", /never closed/, "("],
  ["x +", /the formula ends/, ""],
  ["x)", /unexpected "\)"/, ")"],
  ["1,5", /takes a point/, ","],
  ["sine(x)", /did you mean "sin"/, "sine"],
  ["x(1 - x)", /write "\*" to multiply/, "x"],
  ["x + z", /two dimensions/, "z"],
  ["atan2(x)", /takes 2 arguments/, "atan2"],
  ["[x, y] + 1", /does not match/, "[x, y] + 1"],
  ["[x, y]*[x, y]", /dot\(a, b\)/, "[x, y]*[x, y]"],
  ["[x, y].z", /no component/, "[x, y].z"],
  ["diff(x, 2)", /x, y, z or t/, "diff"],
  ["x; y", /unexpected character/, ";"],
  ["constructor", /unknown name/, "constructor"],
  ["__proto__", /unknown name/, "__proto__"],
  ["toString(1)", /unknown function/, "toString"],
  ["process.exit(7)", /unknown name "process.exit"/, "exit"],
])("%s is refused with its place", (text, reason, at) => {
  expect(faultOf(text)).toEqual({ reason: expect.stringMatching(reason), at });
});

describe("limits", () => {
  const chainOf = (count, link) =>
    Object.fromEntries(
      Array.from({ length: count + 1 }, (_, i) => [`a${i}`, i ? link(`a${i - 1}`) : "x"]),
    );

  test("a cycle is spelt out", () => {
    expect(faultOf("a", { a: "b + 1", b: "2*a" }).reason).toMatch("a → b → a");
  });

  test.each(["(", "[", "-", "sin(", "2^"])("%s nested 10⁵ deep is refused", (opener) => {
    expect(faultOf(opener.repeat(4e4) + "1").reason).toMatch(/limit of 100/);
  });

  test("names that double 60 times stay small", () => {
    expect(
      evaluate(
        "a60",
        chainOf(60, (a) => `${a} + ${a}`),
      ),
    ).toEqual([3 * 2 ** 60]);
    expect(
      subexpressions([
        read(
          "diff(a60, x)",
          chainOf(60, (a) => `sin(${a})*${a}`),
        ),
      ]).length,
    ).toBeLessThan(600);
    expect(
      faultOf(
        "a60",
        chainOf(60, (a) => `[${a}, ${a}]`),
      ).reason,
    ).toMatch(/limit/);
    expect(
      faultOf(
        "a5000",
        chainOf(5000, (a) => `1 + ${a}`),
      ).reason,
    ).toMatch(/limit/);
  });

  test("a sum of 20,000 terms is no deep recursion", () => {
    expect(evaluate(`diff(${Array(1e4).fill("x + y^2").join(" + ")}, y)`)).toEqual([8e4]);
  });
});

describe("random formulas", () => {
  const smooth = ["sin", "cos", "atan", "tanh"];
  const leaf = fc.oneof(
    fc.constantFrom(["x", (x) => x], ["y", (_, y) => y]),
    fc.integer({ min: 0, max: 3 }).map((n) => [`${n}`, () => n]),
  );
  const { formula } = fc.letrec((tie) => {
    const unary = (text, apply) =>
      tie("formula").map(([a, f]) => [text(a), (x, y) => apply(f(x, y))]);
    const binary = (text, apply) =>
      fc
        .tuple(tie("formula"), tie("formula"))
        .map(([[a, f], [b, g]]) => [text(a, b), (x, y) => apply(f(x, y), g(x, y))]);
    const inner = [
      ...smooth.map((name) => unary((a) => `${name}(${a})`, Math[name])),
      ...["asin", "acos", "tan", "sinh", "cosh", "exp"].map((name) =>
        unary(
          (a) => `${name}(sin(${a})/2)`,
          (a) => Math[name](Math.sin(a) / 2),
        ),
      ),
      ...["log", "sqrt", "abs"].map((name) =>
        unary(
          (a) => `${name}(2 + cos(${a}))`,
          (a) => Math[name](2 + Math.cos(a)),
        ),
      ),
      unary(
        (a) => `(-${a})`,
        (a) => -a,
      ),
      binary(
        (a, b) => `(${a} + ${b})`,
        (a, b) => a + b,
      ),
      binary(
        (a, b) => `(${a} - ${b})`,
        (a, b) => a - b,
      ),
      binary(
        (a, b) => `(${a}*${b})`,
        (a, b) => a * b,
      ),
      binary(
        (a, b) => `(${a}/(1 + ${b}^2))`,
        (a, b) => a / (1 + b * b),
      ),
      binary(
        (a, b) => `((2 + sin(${a}))^cos(${b}))`,
        (a, b) => (2 + Math.sin(a)) ** Math.cos(b),
      ),
      binary(
        (a, b) => `atan2(${a}, 2 + sin(${b}))`,
        (a, b) => Math.atan2(a, 2 + Math.sin(b)),
      ),
      binary((a, b) => `min(sin(${a}), 3 + cos(${b}))`, Math.sin),
      binary(
        (a, b) => `max(sin(${a}), 3 + cos(${b}))`,
        (_, b) => 3 + Math.cos(b),
      ),
    ];
    return { formula: fc.oneof({ maxDepth: 4 }, leaf, ...inner) };
  });

  test("evaluate as JavaScript does, and differentiate as differences do", () => {
    const property = fc.property(formula, ([text, direct]) => {
      const expr = read(text);
      const [x, y, step] = [0.3, -0.7, 1e-5];
      expect(compileScalar(expr, variables)(x, y, 0)).toBeCloseTo(direct(x, y), 10);
      const slope = compileScalar(differentiate(expr, coordinates[0]), variables)(x, y, 0);
      expect(slope).toBeCloseTo((direct(x + step, y) - direct(x - step, y)) / (2 * step), 6);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("any string of tokens is read or refused with a place inside it", () => {
    const token = fc.constantFrom(
      ..."x y 1 .5 e + - * ^ ( ) [ ] , . < sin grad dot if ² $".split(" "),
      " ",
    );
    const property = fc.property(fc.array(token, { maxLength: 12 }), (tokens) => {
      const text = tokens.join("");
      try {
        expect(entries(read(text)).length).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(FormulaError);
        expect(error.span.end).toBeLessThanOrEqual(text.length);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 3000 });
  });
});
