import { htmlTable } from "../../io/tables.js";
import type { Page } from "../../io/report/page.js";
import { runPage } from "../../io/report/run.js";
import type { Figure } from "../messages.js";
import { fitted } from "./figures.js";
import { asRecord, recorded, type Recording } from "./records.js";

/** A report as the page shows it. */
export interface DrawnPage extends Pick<Page, "title" | "facts" | "warnings"> {
  /** HTML in which all text is escaped. */
  readonly tables: readonly string[];
  readonly figures: readonly Figure[];
}

export const drawnPage = (
  { title, facts, warnings, tables, pictures }: Page,
  room: number,
): DrawnPage => ({
  title,
  facts,
  warnings,
  tables: tables.map(htmlTable),
  figures: pictures.map((picture) => fitted(picture, room)),
});

/** The command line's report of a run that has ended. */
export function reportOf(run: Recording, hasSliders: boolean): Page | undefined {
  if (!run.result) return undefined;
  const omissions: string[] = [];
  const page = runPage(asRecord(run, run.result), (message) => omissions.push(message), {
    hasSliders,
  });
  return { ...page, warnings: [...page.warnings, ...omissions] };
}

export function drawReport(id: number, room: number): DrawnPage | undefined {
  const [page] = recorded([{ id }]).map((run) => reportOf(run, false));
  return page && drawnPage(page, room);
}
