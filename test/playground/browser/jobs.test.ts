// The playground's jobs, each done as a user would, and held against the command line or a closed form.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { catalogue } from "../../../src/io/catalogue.js";
import { parseGrid } from "../../../src/io/vtk-grid.js";
import { cutfem, cutfemJson } from "../../cli/cutfem.js";
import { scratchFolder } from "../../io/scratch.js";
import {
  caseText,
  checked,
  download,
  drop,
  go,
  linkTo,
  metric,
  pageFile,
  svgIn,
  untilRuns,
  visit,
} from "./playground.js";

const disc = `problem: poisson
let: { radius: 0.6 } # stays
mesh: { box: [[-1, 1], [-1, 1]], cells: 8 }
domain: hypot(x, y) - radius
exact: { u: x*y }
measure: { area: { integral: 1 } }
`;

/** A cylinder that oscillates in a small box, for 16 steps. */
const cylinder = `problem: navier-stokes
mesh: { box: [[-1, 1], [-1, 1]], cells: 8 }
bodies: { rod: { shape: "hypot(x, y) - 0.4", position: [0, 0.3*(1 - cos(3*t))] } }
physics: { viscosity: 0.05 }
boundary: { box: no-slip }
time: { step: 0.025, end: 0.4 }
oscillation: { of: force.y, cutoff: 4 }
`;

const button = (scope, name) => scope.getByRole("button", { name }).first();

/** Browsers and Node may round a sine differently. */
function expectSame(ours, theirs) {
  expect(ours).toHaveLength(theirs.length);
  const size = Math.max(...theirs.map(Math.abs));
  expect(Math.max(...ours.map((value, i) => Math.abs(value - theirs[i])))).toBeLessThan(
    1e-7 * size,
  );
}

it("writes a page under 5 MB with its licences, and over no file but its own", async () => {
  expect(statSync(pageFile()).size).toBeLessThan(5e6);
  expect(readFileSync(pageFile(), "utf8")).toMatch(/@codemirror\/view\s+MIT License/);
  const cwd = scratchFolder({
    "mine.html": "mine",
    "old.html": readFileSync(pageFile()).subarray(0, 999),
  });
  const outcomes = await Promise.all(
    ["mine.html", "case.yaml", "old.html"].map((file) => cutfem(cwd, ["playground", file])),
  );
  expect(outcomes.map(({ status }) => status)).toEqual([2, 2, 0]);
  expect(readFileSync(join(cwd, "mine.html"), "utf8")).toBe("mine");
});

it("goes from the gallery to the command line's numbers by the keyboard alone, 400 pixels wide", async () => {
  const page = await visit("", { width: 400, height: 800 });
  const names = await page
    .locator("#cards a")
    .evaluateAll((links) => links.map(({ hash }) => hash.split("=")[1]));
  const cases = catalogue().filter(({ kind }) => kind === "case");
  expect(new Set(names)).toEqual(new Set(cases.map(({ name }) => name)));
  await page.keyboard.type("poisson-disc");
  await page.keyboard.press("Enter");
  await expect.poll(() => page.title()).toMatch(/^poisson-disc/);

  const cwd = scratchFolder();
  const { json: check } = await cutfemJson(cwd, "check poisson-disc");
  expect(await checked(page)).toContain(
    `${check.cutCells} cut cells · ${check.ghostFacets} ghost facets`,
  );
  const focused = () => page.evaluate(() => globalThis.document.activeElement.id);
  for (let presses = 0; presses < 10 && (await focused()) !== "run"; presses++)
    await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await untilRuns(page, "done");
  const { json } = await cutfemJson(cwd, "run poisson-disc");
  for (const [name, value] of Object.entries(json.metrics))
    expectSame(await metric(page, name), [value]);

  await page.focus("#solution-tab");
  await page.keyboard.press("ArrowRight");
  await page.waitForSelector("#report-page img");
  expect(await page.textContent("#report-page")).toContain("met");
  // Nothing sticks out, and no figure's text is shrunk.
  expect(await page.evaluate(() => globalThis.document.documentElement.scrollWidth)).toBe(400);
  const scales = await page
    .locator("#report-page img")
    .evaluateAll((all) => all.map((each) => each.width / each.naturalWidth));
  expect(Math.min(...scales)).toBeGreaterThan(0.9);
});

it("completes keys, marks a fault on its line, follows a slider, and keeps the edits", async () => {
  const page = await visit(linkTo(disc));
  await checked(page);
  const before = await svgIn(page, "#mesh-figures");
  await page.getByRole("slider", { name: "radius" }).fill("0.79");
  await page.getByRole("slider", { name: "radius" }).press("ArrowRight");
  expect(await caseText(page)).toBe(disc.replace("0.6", "0.8"));
  await expect.poll(() => svgIn(page, "#mesh-figures")).not.toBe(before);

  await page.locator(".cm-content").press("Control+End");
  await page.keyboard.type("elem");
  await page.getByRole("option", { name: "element", exact: true }).click();
  await page.keyboard.type("{ ordre: 3");
  await expect
    .poll(() => page.textContent("#fault"))
    .toMatch(/^Line 7:.*unknown key "ordre".*"order"/);
  expect(await page.textContent(".cm-lintRange-error")).toBe("ordre");
  await button(page, "Line 7:").click();
  await page.keyboard.insertText("order");
  const edited = `${disc.replace("0.6", "0.8")}element: { order: 3}`;

  await page.reload();
  await checked(page);
  expect([await caseText(page), await page.textContent("#fault")]).toEqual([edited, ""]);
  await page.locator(".cm-content").press("Control+Enter");
  await untilRuns(page, "done");
  expect((await metric(page, "area"))[0]).toBeCloseTo(Math.PI * 0.64, 7);
  expect(String((await download(page, button(page, "Download case"))).bytes)).toBe(edited);

  // As if another tab had edited the same draft: both edits must stay.
  await page.evaluate(() => {
    const [[key, draft]] = Object.entries(globalThis.localStorage);
    globalThis.localStorage.setItem(key, draft.replace("stays", "elsewhere"));
  });
  await page.locator(".cm-content").press("Control+End");
  await page.keyboard.press("Space");
  await page.keyboard.press("Backspace");

  await page.click("#share");
  const link = await page.inputValue("#link");
  await page.keyboard.press("Escape");
  await go(page, linkTo(disc));
  await go(page, link.slice(link.indexOf("#")));
  expect(await caseText(page)).toBe(edited);
  await page.click("#show-gallery");
  expect(await page.locator('#cards a[href^="#draft="]').count()).toBe(2);
});

it("compares band with tapered facets in two clicks, and hands out the command line's files", async () => {
  const cwd = scratchFolder({ "mine.yaml": cylinder });
  const theirs = cutfemJson(
    cwd,
    "run mine.yaml --threads 1 --out band --set stabilization.ghost.facets=band",
  );
  const page = await visit(linkTo(cylinder));
  await page.getByRole("checkbox", { name: "band" }).check();
  await page.click("#run");
  await untilRuns(page, "done", "done");
  const { metrics } = (await theirs).json;
  const [tapered, band] = await metric(page, "force.y");
  expectSame([band], [metrics["force.y"]]);
  expect(Math.abs(tapered / band - 1)).toBeGreaterThan(1e-4);
  await expect
    .poll(() => svgIn(page, "#field-figure"))
    .toMatch(/tapered.* = 0\.4;.*band.* = 0\.4;/);
  await expect.poll(() => svgIn(page, "#history-figures", 1)).toMatch(/second difference/);
  await page.getByRole("slider", { name: "Time" }).fill("4");
  await expect
    .poll(() => svgIn(page, "#field-figure"))
    .toMatch(/tapered.* = 0\.1;.*band.* = 0\.1;/);

  const row = page.locator(".run").last();
  const stored = (file) => readFileSync(join(cwd, "band", file), "utf8");
  const table = (text) =>
    text
      .trim()
      .split("\n")
      .map((line) => line.split(","));
  const [ours, history] = [
    String((await download(page, button(row, "CSV"))).bytes),
    stored("history.csv"),
  ].map(table);
  expect(ours[0]).toEqual(history[0]);
  expectSame(ours.slice(1).flat().map(Number), history.slice(1).flat().map(Number));
  const vtu = await download(page, button(row, "VTU"));
  const [grid, same] = [String(vtu.bytes), stored(`fields/${vtu.name}`)].map(parseGrid);
  expect(vtu.name).toBe("solution-000004.vtu");
  expectSame([...grid.fields[0].values], [...same.fields[0].values]);

  const figure = page.locator("#history-figures figure").first();
  expect(String((await download(page, button(figure, "SVG"))).bytes)).toBe(
    await svgIn(page, "#history-figures"),
  );
  expect(decode((await download(page, button(figure, "PNG"))).bytes).width).toBeGreaterThan(800);
  expect(String((await download(page, button(figure, "CSV"))).bytes)).toMatch(/tapered.*band/);

  await page.click("#play");
  await expect.poll(() => svgIn(page, "#field-figure")).not.toMatch(/ = 0\.1;/);
  await page.click("#play");
  await drop(page, { "theirs.csv": stored("history.csv") });
  await page.waitForSelector("#foreign-page > *");
  await page.click("#solution-tab");
  await page.check("#with-foreign");
  await expect.poll(() => svgIn(page, "#history-figures")).toMatch(/of theirs/);
  await page.uncheck("#with-foreign");

  await page.getByRole("checkbox", { name: "band" }).uncheck();
  await expect.poll(() => svgIn(page, "#history-figures")).not.toMatch(/band/);
});

it("draws a run as it goes, takes keys meanwhile, and stops it with its history kept", async () => {
  const endless = `${disc.replace("poisson", "transport").replace("x*y", "x*sin(t)")}time: { step: 0.01, end: 9000 }\n`;
  const page = await visit(linkTo(endless));
  await page.click("#run");
  await page.waitForSelector("#history-figures img");
  const early = await svgIn(page, "#field-figure");
  await expect.poll(() => svgIn(page, "#field-figure")).not.toBe(early);
  expect(await page.textContent(".status")).toMatch(/^step \d+ of 900000/);
  await page.locator(".cm-content").press("Control+End");
  await page.keyboard.type("# typed");
  await untilRuns(page, "running");
  expect(await page.isVisible("#stale")).toBe(true);
  await page.click("#stop");
  await untilRuns(page, "stopped");
  const step = Number(/^stopped at step (\d+)/.exec(await page.textContent(".status"))[1]);
  const { bytes } = await download(page, button(page.locator(".run"), "CSV"));
  expect(String(bytes).trim().split("\n")).toHaveLength(step + 1);
});

it("takes a shape, a case with its file, and another code's history", async () => {
  const page = await visit(linkTo(disc));
  const triangle = "10 10\n14 10\n10 13\n";
  await drop(page, { "wedge.txt": triangle });
  await expect.poll(() => caseText(page)).toContain('file: "wedge.txt", translate: [-12, -11.5]');
  expect(await checked(page)).toContain("unknowns");

  const text = disc.replace(
    "hypot(x, y) - radius",
    "{ file: shapes/part.txt, scale: 0.3, translate: [-3.5, -3.4] }",
  );
  await drop(page, { "part.yaml": text });
  await expect
    .poll(() => page.textContent("#fault"))
    .toMatch(/^Line 4:.*does not have shapes\/part.txt/);
  await drop(page, { "part.txt": triangle });
  await expect.poll(() => page.textContent("#fault")).toBe("");
  await page.reload();
  await checked(page);
  await page.click("#run");
  await untilRuns(page, "done");
  expect((await metric(page, "area"))[0]).toBeCloseTo(6 * 0.3 ** 2, 12);

  const saved = unzipSync((await download(page, button(page, "Download case"))).bytes);
  expect(Object.keys(saved)).toEqual(["part.yaml", "shapes/part.txt"]);

  const file = "test/io/histories/of-org.dat";
  const { json } = await cutfemJson(".", [
    "oscillations",
    file,
    "--column",
    "2 + 5",
    "--cutoff",
    "5",
  ]);
  await drop(page, { "forces.dat": readFileSync(file, "utf8") });
  await page.selectOption("#second-column", "5");
  await page.fill("#cutoff", "5");
  await page.keyboard.press("Tab");
  await expect.poll(() => page.textContent("#foreign-page")).toMatch(/column 5.*cut-off 5/);
  const shown = Number(await page.locator("#foreign-page td.number").first().textContent());
  expect(shown).toBe(Number(json.metrics["oscillation.max"].toPrecision(3)));
});

it("turns a surface in space, and saves a folder that the command line can draw", async () => {
  const ball = disc
    .replace("[-1, 1]], cells: 8", "[-1, 1], [-1, 1]], cells: 3")
    .replace("x, y)", "x, y, z)")
    .replace("0.6", "0.9");
  const page = await visit(linkTo(`${ball}element: { order: 1 }`));
  await page.click("#run");
  await page.selectOption("#view", "surface");
  const image = page.locator("#field-figure img[tabindex]");
  await untilRuns(page, "done");
  await image.waitFor();
  // The first arm of the triad is the x axis, which at first points to the left.
  const xArm = async () =>
    Number(/d="M30 [\d.]+l(\S+) /.exec(await svgIn(page, "#field-figure"))[1]);
  const azimuth = Math.atan(0.7);
  expect(await xArm()).toBeCloseTo(-16 * Math.sin(azimuth), 1);
  await image.press("ArrowRight");
  await expect.poll(xArm).toBeCloseTo(-16 * Math.sin(azimuth - 0.25), 1);
  await image.dragTo(image, {
    sourcePosition: { x: 50, y: 99 },
    targetPosition: { x: 150, y: 99 },
  });
  await expect.poll(xArm).toBeCloseTo(-16 * Math.sin(azimuth - 1.25), 1);

  const files = unzipSync((await download(page, button(page, "ZIP"))).bytes);
  expect(Object.keys(files)).toContain("mine/report.html");
  const cwd = scratchFolder(files);
  const { status, stderr } = await cutfem(cwd, "plot mine");
  expect([status, stderr]).toEqual([0, ""]);
  expect(statSync(join(cwd, "mine/plots/field-u.png")).size).toBeGreaterThan(0);
});

it("starts no case from a link, runs no code of one, and refuses one that is too large", async () => {
  const markup = '<img src=x onerror="window.ran=1"></script>';
  const page = await visit(
    linkTo(`${disc}title: '${markup}'\n`.replace("area:", `'${markup}':`), markup),
  );
  await checked(page);
  expect(await page.locator(".run").count()).toBe(0);
  await page.click("#run");
  await untilRuns(page, "done");
  await page.click("#report-tab");
  await page.waitForSelector("#report-page img");
  for (const place of ["#case-name", "#report-page h3", "#report-page table", "#metrics"])
    expect(await page.locator(place).first().textContent()).toContain(markup);
  expect(await page.locator('img[src="x"]').count()).toBe(0);

  // Were any of these run, the worker would end and never answer.
  const formulas = [
    "x); close(); (0",
    "constructor.constructor('close()')()",
    "`${close()}`",
    "close()",
  ];
  const texts = formulas.map((formula) =>
    disc.replace("hypot(x, y) - radius", JSON.stringify(formula)),
  );
  for (const text of [...texts, disc.replace("{ radius", '{ "a = close(), b": 1, radius')]) {
    await go(page, linkTo(text));
    await checked(page);
    expect(await page.textContent("#fault")).toMatch(/^Line [24]:/);
  }
  expect(await page.evaluate(() => globalThis.ran)).toBeUndefined();

  await go(
    page,
    linkTo(`${disc.replace("cells: 8", "cells: 2000")}limits: { memory: 999 }`, "big; one"),
  );
  await checked(page);
  expect(await page.textContent("#fault")).toMatch(
    /^Line 3:.*would fit.*too large.*cutfem run big-one.yaml$/s,
  );
  await page.click("#run");
  await untilRuns(page, "failed");
  expect(await page.textContent(".failure code")).toBe("cutfem run big-one.yaml");

  await go(page, linkTo(disc).slice(0, 60));
  expect(await page.textContent("#notice")).toContain("damaged");
});
