import { describe, expect, test } from "vitest";
import { planChecks } from "../../src/study/checks.js";
import { judge } from "../../src/study/expect.js";
import { planStudy } from "../../src/study/plan.js";
import { resolveCase } from "../../src/study/resolve.js";
import { readStudy } from "../../src/study/schema.js";
import { applySettings } from "../../src/study/settings.js";
import { problems } from "./toys.js";

function judged(ours, error, names = {}) {
  const { expectations } = resolveCase(
    { problem: "power", let: names, expect: { error } },
    problems,
  );
  return judge("error", ours, expectations.get("error"));
}

describe("a published value", () => {
  test.each([
    [{ published: 2, within: 4 }, [0.5, 8], [0.49, 8.1, -2]],
    [{ published: -2, within: 4 }, [-0.5, -8], [-0.49, -8.1, 2]],
    [{ published: 2, tolerance: 0.1 }, [1.81, 2.19], [1.79, 2.21]],
    [{ published: 2, max: "3*published" }, [0, 6], [6.1]],
  ])("%j admits %j and not %j", (bounds, inside, outside) => {
    for (const ours of inside) expect(judged(ours, bounds).verdict).toBe("met");
    for (const ours of outside) expect(judged(ours, bounds).verdict).toBe("missed");
  });

  test("does not hide a `let` of that name", () => {
    expect(judged(5, { published: 2, max: "published" }, { published: 7 }).verdict).toBe("met");
  });

  test("is what the ratio is taken to, before the expected value", () => {
    expect(judged(3, { value: 4, tolerance: 1 }).ratio).toBe(0.75);
    expect(judged(3, { value: 4, tolerance: 1, published: 2 }).ratio).toBe(1.5);
    expect(judged(3, { max: 4, published: 0 }).ratio).toBeUndefined();
  });

  test.each([
    [{ within: 2 }, /needs a "published"/],
    [{ published: 0, within: 2 }, /other than 0/],
    [{ published: 1, within: 0.5 }, /above 1/],
    [{ published: 1 }, /"within"/],
    [{ kind: "exakt", max: 1 }, /exact/],
  ])("refuses %j", (bounds, message) => {
    expect(() => judged(1, bounds)).toThrow(message);
  });
});

test.each([
  [{ max: 1 }, undefined],
  [{ published: 1, within: 2 }, "published"],
  [{ published: 1, max: 9, reason: "a misprint" }, undefined],
  [{ published: 1, max: 9, kind: "regression" }, "regression"],
])("the kind of %j is %s", (bounds, kind) => {
  expect(judged(1, bounds).kind).toBe(kind);
});

test.each(["kind", "within"])("a setting reaches the %s of a metric with dots", (key) => {
  const settings = [{ path: `expect.error.u.L2.${key}`, value: 2, origin: [] }];
  expect(applySettings({ base: {}, settings })).toEqual({ expect: { "error.u.L2": { [key]: 2 } } });
});

describe("a published table", () => {
  const rows = [
    [1, 10],
    [2, 40],
    [3, null],
  ];
  function checks(entry, given = rows) {
    const study = readStudy({
      case: "toy",
      vary: { scale: [1, 2, 3, 4] },
      tables: [{ name: "paper", published: { columns: ["scale", "error"], rows: given } }],
      expect: [{ table: "paper", ...entry }],
    });
    return planChecks(planStudy(study, { problem: "power" }, { problems }));
  }

  test("bounds the runs that it has a value for", () => {
    expect(checks({ metric: "error", within: 3 })).toMatchObject([
      { name: "error (scale=1)", bounds: { kind: "published", published: 10, within: 3 } },
      { name: "error (scale=2)", bounds: { kind: "published", published: 40, within: 3 } },
    ]);
  });

  test("gives a ratio and a spread those of its own values", () => {
    expect(
      checks({ ratio: "error", of: { scale: [1, 3] }, to: { scale: 2 }, max: 1 }),
    ).toMatchObject([{ bounds: { kind: "property", published: 0.25 } }]);
    expect(
      checks({ spread: "error", along: "scale", where: { scale: [1, 2] }, max: 5 }),
    ).toMatchObject([{ bounds: { kind: "property", published: 4 } }]);
  });

  test.each([
    [{ table: "papre" }, rows, /"paper"/],
    [{ where: { scale: [3, 4] } }, rows, /no published value/],
    [{ published: 1 }, rows, /keep one/],
    [{}, [...rows, [2, 41]], /more than one row for scale=2/],
  ])("refuses %j with the rows %j", (entry, given, message) => {
    expect(() => checks({ metric: "error", within: 3, ...entry }, given)).toThrow(message);
  });
});
