// Opens the page that the built command writes, from a file and with no network.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../../scripts/chromium.js";
import { encodeCase } from "../../../src/playground/page/link.js";
import { cutfem } from "../../cli/cutfem.js";

// The tests share a tab, since its workers take longer to start than most cases here to solve.
let browser, folder, tab;
const complaints = [];

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "cutfem-"));
  [browser] = await Promise.all([launchChromium(), cutfem(folder, "playground")]);
  tab = await (await browser.newContext({ offline: true })).newPage();
  tab.setDefaultTimeout(60_000);
  tab.on("pageerror", (error) => complaints.push(error.message));
  tab.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  tab.on(
    "request",
    (request) => /^(file|blob|data):/.test(request.url()) || complaints.push(request.url()),
  );
});

afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const pageFile = () => join(folder, "playground.html");

export const linkTo = (text, name = "mine") =>
  `#case=${encodeCase({ name, text, files: new Map() }).code}`;

/** With no edits kept. The test fails on any error of the page, and on any request beyond the page itself. */
export async function visit(hash = "", viewport = { width: 1280, height: 800 }) {
  onTestFinished(async () => {
    await tab.evaluate(() => {
      globalThis.localStorage.clear();
      globalThis.history.replaceState(null, "", "#");
      globalThis.document.querySelector("dialog[open]")?.close();
    });
    expect(complaints.splice(0)).toEqual([]);
  });
  await tab.setViewportSize(viewport);
  if (hash && tab.url().startsWith("file:")) await go(tab, hash);
  else await tab.goto(pathToFileURL(pageFile()).href + hash);
  return tab;
}

/** Opens another case in the same tab. */
export async function go(page, hash) {
  await page.evaluate(
    (next) =>
      new Promise((done) => {
        globalThis.addEventListener("hashchange", () => setTimeout(done), { once: true });
        globalThis.location.hash = next;
      }),
    hash,
  );
}

/** Waits until the case has been checked, and gives what is said of its mesh. */
export async function checked(page) {
  await page.waitForSelector('#mesh[aria-busy="false"]', { state: "attached" });
  return page.textContent("#counts");
}

export const caseText = async (page) =>
  (await page.locator(".cm-line").allTextContents()).join("\n");

export async function untilRuns(page, ...states) {
  const read = () =>
    page.locator(".run").evaluateAll((rows) => rows.map((row) => row.dataset.state));
  await expect.poll(read).toEqual(states);
}

/** The markup of the figure in a container, as it is now. */
export async function svgIn(page, container, index = 0) {
  const source = await page.locator(`${container} img`).nth(index).getAttribute("src");
  return decodeURIComponent(source.slice(source.indexOf(",") + 1));
}

/** A metric in each run, with all its digits. */
export function metric(page, name) {
  const row = page.locator("#metrics tr", {
    has: page.getByRole("rowheader", { name, exact: true }),
  });
  return row.locator("td").evaluateAll((cells) => cells.map((cell) => Number(cell.title)));
}

export async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** Drops files onto the editor, given their texts by name. */
export async function drop(page, texts) {
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new globalThis.DataTransfer();
    for (const [name, text] of Object.entries(all)) transfer.items.add(new File([text], name));
    return transfer;
  }, texts);
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
}
