import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { publish } from "../../src/io/report/publish.js";
import { metricsTable } from "../../src/io/report/parts.js";
import { scratchFolder } from "./scratch.js";

const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"></svg>';
const page = {
  title: "A page",
  facts: [],
  warnings: [],
  pictures: [{ name: "field-u", svg, formats: ["svg", "png"], data: [] }],
  tables: [metricsTable({ h: 1 })],
};

test.each(["plots/field-u.png", "tables/metrics.tex"])(
  "a report leaves a foreign %s",
  async (name) => {
    const dir = scratchFolder({ [name]: "mine" });
    await expect(publish(dir, page)).rejects.toThrow(`${name} is not from cutfem`);
    expect([readFileSync(join(dir, name), "utf8"), existsSync(join(dir, "report.html"))]).toEqual([
      "mine",
      false,
    ]);
  },
);

test("a report replaces its own files, beside others", async () => {
  const dir = scratchFolder({ "plots/mine.png": "mine" });
  await publish(dir, page);
  await publish(dir, { ...page, tables: [metricsTable({ h: 0.125 })] });
  expect(readFileSync(join(dir, "tables/metrics.tex"), "utf8")).toContain("0.125");
  expect(readFileSync(join(dir, "plots/mine.png"), "utf8")).toBe("mine");
});
