// The program of every worker. The page starts several, and gives each a job of its own.
import type { Reply, Request } from "../messages.js";
import { folderOf, historyFile, vtuFiles } from "./downloads.js";
import { sortDropped } from "./dropped.js";
import { faultOf } from "./faults.js";
import { drawField } from "./field-figure.js";
import { figureData } from "./figures.js";
import { measureForeign, openForeign } from "./foreign-history.js";
import { drawHistories } from "./history-figures.js";
import { drawMesh, keepOutline } from "./mesh-figures.js";
import { inspect, sketch } from "./preview.js";
import { forget, record } from "./records.js";
import { drawReport } from "./report.js";
import { solver } from "./solve.js";

const reply = (message: Reply): void => self.postMessage(message);

const methods = {
  sketch,
  inspect,
  keepOutline,
  drawMesh,
  solve: solver((event) => reply({ event })),
  record,
  forget,
  drawField,
  drawHistories,
  drawReport,
  figureData,
  historyFile,
  vtuFiles,
  folderOf,
  sortDropped,
  openForeign,
  measureForeign,
};

export type Methods = typeof methods;

self.onmessage = async ({ data: { id, method, args } }: MessageEvent<Request>) => {
  try {
    reply({ id, value: await Reflect.apply(methods[method as keyof Methods], undefined, args) });
  } catch (error) {
    reply({ id, fault: faultOf(error) });
  }
};
