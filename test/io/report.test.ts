import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { drawReport } from "../../src/io/report/report.js";
import { fluidOf } from "../../src/io/report/stored.js";
import { metricsChart } from "../../src/io/report/study-curves.js";
import { studyTable } from "../../src/io/report/study-tables.js";
import { labelOf } from "../../src/io/report/wording.js";
import { latexTable, markdownTable } from "../../src/io/tables.js";
import { offlinePage } from "../browser.js";
import { scratchFolder } from "./scratch.js";
import { hostile, ratesStudy, storeRun } from "./stored-study.js";

describe("tables", () => {
  it("give rates along each line, and a failed run says why", () => {
    const spec = { columns: "error.u.L2", rates: "h" };
    expect(studyTable(ratesStudy(), spec, "").rows).toEqual([
      ["1", "0", "0.2", "1.60e-1", "–", "done"],
      ["1", "1", "0.1", "4.00e-2", "2.00", "done"],
      ["1", "2", "0.05", "1.00e-2", "2.00", "done"],
      ["2", "0", "0.2", "1.92e-1", "–", "done"],
      ["2", "1", "0.1", "2.40e-2", "3.00", "done"],
      ["2", "2", "0.05", "–", "–", "failed: the matrix is singular"],
    ]);
  });

  it("pivot, with each published value beside its own run", () => {
    const published = {
      columns: ["time.step", "element.order", "error.u.L2"],
      rows: [
        [0.1, 2, 0.025],
        [0.2, 1, 0.17],
      ],
    };
    const spec = {
      columns: "error.u.L2",
      across: "time.step",
      where: { "mesh.refine": [0, 1] },
      published,
    };
    const { columns, rows } = studyTable(ratesStudy(), spec, "");
    expect(columns.map(({ group, heading }) => [group, heading].join(" ").trim())).toEqual([
      "order",
      "Δt = 0.2 ours",
      "Δt = 0.2 published",
      "Δt = 0.1 ours",
      "Δt = 0.1 published",
    ]);
    expect(rows).toEqual([
      ["1", "1.60e-1", "0.17", "4.00e-2", "–"],
      ["2", "1.92e-1", "–", "2.40e-2", "0.025"],
    ]);
  });

  it("keep text as text in Markdown and LaTeX", () => {
    const table = {
      columns: [{ heading: "a|<b>" }, { heading: "Δt", numeric: true }],
      rows: [["\\input{x} 5% _&", "-1.5e-7"]],
    };
    expect(markdownTable(table).split("\n")[0]).toMatch(/^\| a\\\|\\<b\\> +\| +Δt \|$/);
    expect(latexTable(table)).toContain(
      "\\textbackslash{}input\\{x\\} 5\\% \\_\\& & $-1.5 \\times 10^{-7}$ \\\\",
    );
    expect(latexTable(table)).toMatch(/^[\n -~]*$/);
  });
});

it("draws a line per remaining key, its order, and says which run is missing", () => {
  const svg = metricsChart(ratesStudy(), { kind: "metrics", x: "h", y: "error.u.L2" });
  const texts = Array.from(svg.matchAll(/<text[^>]*>([^<]*)/g), ([, text]) => text);
  expect(texts.slice(0, 3)).toEqual(["order:", "1", "2"]);
  expect(texts.join(" ")).toMatch(/no result for order = 2.* 2 1 3 1 h L² error of u$/);
});

it.each([
  ["error.u.H1", "H¹ error of u"],
  ["error.u.L2L2", "L²(L²) error of u"],
  ["error.u.L2H1", "L²(H¹) error of u"],
  ["error.p.LinfL2", "L∞(L²) error of p"],
  ["error.u.LinfH1", "L∞(H¹) error of u"],
  ["error.stress.Linf", "L∞ error of stress"],
  ["error.u.energy", "energy error of u"],
  ["error.energy", "energy error"],
  ["error.force.x", "error of force.x"],
  ["error.oscillation.max", "error of largest noise"],
])("labels %s as %s", (name, label) => {
  expect(labelOf(name)).toBe(label);
});

it.each([
  [{ viscosity: "2*nu" }, 6],
  [{ inside: { viscosity: 1 }, outside: { viscosity: "nu" } }, 3],
  [{ inside: { viscosity: 1 }, outside: { viscosity: "1 + x" } }, undefined],
  [{ diffusion: 1 }, undefined],
])("takes the viscosity of %j as %s", (physics, viscosity) => {
  const problem = physics.diffusion ? "poisson" : physics.inside ? "two-phase-stokes" : "stokes";
  const spec = { let: { nu: 3 }, physics, ...(physics.inside && { interface: "x" }) };
  expect(fluidOf({ problem, case: spec })?.viscosity).toBe(viscosity);
});

describe("a study's report", () => {
  const store = (dir, plots) =>
    writeFileSync(join(dir, "result.json"), JSON.stringify(ratesStudy({ plots })));
  const where = { "element.order": 1, "mesh.refine": 0 };

  it("leaves out a plot that cannot be drawn, and says why", async () => {
    const dir = scratchFolder();
    storeRun(join(dir, "runs/1-0"));
    store(dir, [
      { kind: "field", of: "pp", where },
      { kind: "field", of: "u.y", at: 0.9, where },
      { kind: "noise", of: hostile, where, name: "noise" },
      { kind: "history", of: hostile, where, name: "late", window: [5, 6] },
    ]);
    const warnings = [];
    const html = readFileSync(await drawReport(dir, (warning) => warnings.push(warning)), "utf8");
    expect(warnings).toEqual([
      expect.stringMatching(/no field "pp": did you mean "p"/),
      expect.stringMatching(/"late".*no sample/),
    ]);
    expect(html).toContain("is left out");
    expect(readdirSync(join(dir, "plots"))).toEqual([
      "field-u.y.png",
      "field-u.y.svg",
      "noise.png",
      "noise.svg",
    ]);
    expect(readFileSync(join(dir, "plots/field-u.y.svg"), "utf8")).toContain(
      "t = 1; min −0.5, max 0.5",
    );
  });

  it("replaces its own earlier plots and no others", async () => {
    const dir = scratchFolder({ "plots/mine.svg": "mine" });
    for (const name of ["old", "new"]) {
      store(dir, [{ kind: "metrics", x: "unknowns", y: "error.u.L2", name }]);
      await drawReport(dir);
    }
    expect(readdirSync(join(dir, "plots"))).toEqual(["mine.svg", "new.png", "new.svg"]);
  });

  it.each([
    [{}, /holds no result.json/],
    [{ "result.json": '{ "format": 1, "runs"' }, /damaged/],
    [{ "result.json": '{ "format": 2 }' }, /newer cutfem/],
  ])("refuses the folder %j", async (files, message) => {
    await expect(drawReport(scratchFolder(files))).rejects.toThrow(message);
  });
});

it("opens offline in a browser, with users' text as text and a slider that works", async () => {
  const dir = scratchFolder();
  storeRun(dir, { [hostile]: 1 });
  const url = pathToFileURL(await drawReport(dir)).href;
  const page = await offlinePage();
  const events = [];
  page.on("console", (message) => events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  page.on("dialog", (dialog) => events.push("dialog") && dialog.dismiss());
  page.on("request", (request) => request.url() !== url && events.push(request.url()));
  await page.goto(url);

  expect(await page.locator("h1").textContent()).toBe(hostile.replace("\u0007", " "));
  expect(await page.locator("script").count()).toBe(1);
  const slider = page.locator(".slider").first();
  const shown = () => slider.locator(".frame:visible").allTextContents();
  expect(await shown()).toEqual([expect.stringContaining("t = 2;")]);
  await slider.locator("input").press("ArrowLeft");
  expect(await shown()).toEqual([expect.stringContaining("t = 1;")]);
  expect(await slider.locator("output").textContent()).toBe("t = 1");

  const pictures = readdirSync(join(dir, "plots")).filter((file) => file.endsWith(".svg"));
  expect(pictures).toHaveLength(6);
  const faults = await page.evaluate(
    (texts) =>
      texts.filter((text) =>
        new DOMParser().parseFromString(text, "image/svg+xml").querySelector("parsererror, script"),
      ),
    pictures.map((file) => readFileSync(join(dir, "plots", file), "utf8")),
  );
  expect([...faults, ...events]).toEqual([]);
});
