import { expect, it } from "vitest";
import { z } from "zod";
import { checkPresentation } from "../../src/study/presentation-checks.js";
import { presentationKeys } from "../../src/study/presentation.js";

const check = (data) =>
  checkPresentation(
    z.object(presentationKeys).parse(data),
    ["time.step", "element.order"],
    ["h", "drag", "oscillation.max"],
  );

const curve = { kind: "metrics", x: "time.step", y: "drag" };
const published = (columns, ...rows) => ({ plots: [{ ...curve, published: { columns, rows } }] });

it("accepts varied keys, metrics and costs", () => {
  const tables = [{ columns: ["drag", "seconds"], across: "time.step", rates: "h" }];
  expect(() => check({ tables, ...published(["time.step", "drag"], [0.1, null]) })).not.toThrow();
});

it.each([
  [{ plots: [{ ...curve, y: ["h", "darg"] }] }, "plots.0.y.1", /did you mean "drag"/],
  [{ plots: [{ ...curve, where: { "time.stp": 1 } }] }, "plots.0.where.time.stp", /"time.step"/],
  [{ plots: [{ ...curve, slopes: [2], log: "y" }] }, "plots.0.slopes", /log: xy/],
  [{ plots: [{ kind: "history", of: "oscillation.max" }] }, "plots.0.of", /with a history/],
  [{ tables: [{ across: "drag" }] }, "tables.0.across", /not a varied key/],
  [{ tables: [{ name: "a" }, { name: "A" }] }, "tables.1.name", /two tables/],
  [published(["h", "drag"]), "plots.0.published.columns", /needs a column "time.step"/],
  [published(["time.step", "drag"], [1]), "plots.0.published.rows.0", /2 values/],
  [published(["time.step", "drag"], [1, "x"]), "plots.0.published.rows.0.1", /a number/],
])("refuses %j at its place", (data, place, message) => {
  const path = place
    .replace("time.stp", "*")
    .split(".")
    .map((key) => (key === "*" ? "time.stp" : /\d/.test(key) ? Number(key) : key));
  expect(() => check(data)).toThrow(
    expect.objectContaining({ path, message: expect.stringMatching(message) }),
  );
});
