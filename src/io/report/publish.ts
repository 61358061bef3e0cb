import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../atomic.js";
import { foreignFileError } from "../errors.js";
import { latexTable } from "../latex-table.js";
import { pictureFiles } from "./picture-files.js";
import { markdownTable } from "../tables.js";
import { readText } from "../text.js";
import { isOurPage, linkedFiles, pageHtml } from "./html.js";
import { type Page, withFileNames } from "./page.js";

/** Removes a page of ours with the plots and tables that it links to, and nothing else. */
export function removePage(dir: string, file = "report.html"): void {
  if (!existsSync(join(dir, file))) return;
  const linked = linkedFiles(readText(join(dir, file)));
  if (linked.length === 0) return;
  for (const path of [...linked, file]) rmSync(join(dir, path), { force: true });
}

/** Refuses to write a plot or a table over a file that no page of ours links to. */
function refuseForeignLinks(dir: string, html: string): void {
  const taken = linkedFiles(html).filter((path) => existsSync(join(dir, path)));
  if (taken.length === 0) return;
  const pages = readdirSync(dir).filter((name) => /(report|check)\.html$/.test(name));
  const ours = pages.flatMap((name) => linkedFiles(readText(join(dir, name))));
  const foreign = taken.find((path) => !ours.includes(path));
  if (foreign) throw foreignFileError(join(dir, foreign));
}

/** Writes a page with its plots and tables in place of any earlier one, and returns its path. */
export async function publish(dir: string, page: Page, file = "report.html"): Promise<string> {
  const pictures = withFileNames(page.pictures);
  const tables = withFileNames(page.tables);
  const files = await Promise.all(pictures.map(pictureFiles));
  const html = pageHtml({ ...page, pictures, tables });
  refuseForeignLinks(dir, html);
  removePage(dir, file);
  // The page comes first, since its links are what makes the other files ours.
  writeWhole(join(dir, file), html);
  for (const [name, content] of files.flat()) writeWhole(join(dir, "plots", name), content);
  for (const table of tables) {
    writeWhole(join(dir, "tables", `${table.name}.md`), markdownTable(table));
    writeWhole(join(dir, "tables", `${table.name}.tex`), latexTable(table));
  }
  return join(dir, file);
}

/** `publish` for a folder that holds no result of ours, where a page may be someone else's. */
export async function publishAlone(dir: string, page: Page, file = "report.html"): Promise<string> {
  const path = join(dir, file);
  if (existsSync(path) && !isOurPage(readText(path))) throw foreignFileError(path);
  return publish(dir, page, file);
}
