// The files that the command line would have written for a run.
import { strToU8, zipSync, zlibSync } from "fflate";
import { fileStem } from "../../io/markup.js";
import { latexTable } from "../../io/latex-table.js";
import { dataText } from "../../io/plots/data.js";
import { nearestFrame } from "../../io/report/fields.js";
import { pageHtml } from "../../io/report/html.js";
import { type Page, withFileNames } from "../../io/report/page.js";
import { markdownTable } from "../../io/tables.js";
import { gridText, type VtkGrid } from "../../io/vtk-format.js";
import { type Collection, collections, gridsOf, listText } from "../../io/vtk-series.js";
import { welded } from "../../io/vtk-weld.js";
import type { StoredFrame } from "../../io/vtk.js";
import type { Table } from "../../model/loop.js";
import { toBase64 } from "../base64.js";
import type { Download } from "../messages.js";
import { framesOf, recorded, type Recording } from "./records.js";
import { reportOf } from "./report.js";

const recordingOf = (id: number): Recording => recorded([{ id }])[0];

const vtu = (name: string, grid: VtkGrid): Download => ({
  name,
  content: gridText(welded(grid), {
    deflate: (bytes) => zlibSync(bytes, { level: 1 }),
    base64: toBase64,
  }),
});

const csv = (name: string, { columns, rows }: Table): Download => ({
  name,
  content: dataText(
    columns.map((column, i) => ({ name: column, values: rows.map((row) => row[i]) })),
  ),
});

const within = (folder: string, files: readonly Download[]): Download[] =>
  files.map(({ name, content }) => ({ name: `${folder}/${name}`, content }));

/** The history, or else the one row of a steady run's metrics. */
export function historyFile(id: number): Download[] {
  const run = recordingOf(id);
  if (run.rows.length > 0) return [csv("history.csv", run)];
  const { metrics = {} } = run.result ?? {};
  return [csv("metrics.csv", { columns: Object.keys(metrics), rows: [Object.values(metrics)] })];
}

/** The fields that are nearest to a time: a file for each region and surface. */
export function vtuFiles(id: number, time: number): Download[] {
  const { read, step } = nearestFrame(framesOf(recordingOf(id)), time);
  return gridsOf(read(), "solution", step).map(({ file, grid }) => vtu(file, grid));
}

function seriesFiles(frames: readonly StoredFrame[], collection: Collection): Download[] {
  const entries = frames.flatMap(({ read, step, time }) => gridsOf(read(), collection, step, time));
  const list = { name: `${collection}.pvd`, content: listText(entries) };
  return entries.length > 0 ? [list, ...entries.map(({ file, grid }) => vtu(file, grid))] : [];
}

function reportFiles(page: Page): Download[] {
  const pictures = withFileNames(page.pictures).map((each) => ({
    ...each,
    formats: ["svg" as const],
  }));
  const tables = withFileNames(page.tables);
  return [
    { name: "report.html", content: pageHtml({ ...page, pictures, tables }) },
    ...pictures.flatMap(({ name, svg, data }) =>
      [{ ending: ".svg", text: svg }, ...data].map(({ ending, text }) => ({
        name: `plots/${name}${ending}`,
        content: text,
      })),
    ),
    ...tables.flatMap((table) => [
      { name: `tables/${table.name}.md`, content: markdownTable(table) },
      { name: `tables/${table.name}.tex`, content: latexTable(table) },
    ]),
  ];
}

/** A zip file of a run's folder. That of a run that was stopped has no result and no report. */
export function folderOf(id: number, name: string): Download[] {
  const run = recordingOf(id);
  const { result, found, rows } = run;
  const page = reportOf(run, true);
  const stored = { ...result, historyRows: rows.length || undefined };
  const truth = found?.reference && {
    ...found.reference,
    dim: found.dim,
    corners: found.dim,
    fields: [],
  };
  const files = [
    ...(result ? [{ name: "result.json", content: `${JSON.stringify(stored, null, 2)}\n` }] : []),
    ...(rows.length > 0 ? historyFile(id) : []),
    ...(found ? [csv("boundary.csv", found.boundary)] : []),
    ...within(
      "fields",
      collections.flatMap((each) => seriesFiles(framesOf(run), each)),
    ),
    ...(truth ? [vtu("fields/truth.vtu", truth)] : []),
    ...(page ? reportFiles(page) : []),
  ];
  const entries = within(fileStem(name), files).map((file) => [
    file.name,
    strToU8(file.content as string),
  ]);
  return [
    { name: `${fileStem(name)}.zip`, content: zipSync(Object.fromEntries(entries), { level: 1 }) },
  ];
}
