// Joins the parts of the page.
import { completion } from "./completion.js";
import { byId, element, embedded, notify } from "./dom.js";
import { acceptFiles } from "./dropping.js";
import { createEditor } from "./editor.js";
import { createForeign } from "./foreign.js";
import { showGallery } from "./gallery.js";
import { createPreview } from "./preview.js";
import { RemoteError } from "./remote.js";
import { createReport } from "./report.js";
import { createRunList } from "./run-list.js";
import { Runs } from "./runs.js";
import type { Schema } from "./schema.js";
import { downloadCase, showLink } from "./sharing.js";
import { createSliders } from "./sliders.js";
import { createSolution } from "./solution.js";
import { createTabs } from "./tabs.js";
import { createVariants } from "./variants.js";
import { Workspace } from "./workspace.js";

/** Cases that need no more than this may run side by side. */
const smallBytes = 300e6;

const schema = embedded<Schema>("schema");
const workspace = new Workspace(onOpen);
const editor = createEditor(
  completion(schema, () => sliders.names()),
  onEdit,
);
const sliders = createSliders(editor);
const variants = createVariants(schema, onRuns);
const preview = createPreview({
  source: () => workspace.source,
  onValid(spec, isNewShape) {
    variants.offer(spec);
    if (isNewShape && isStale() && !runs.isBusy) openTab("mesh");
  },
  onFault: editor.show,
});
const runs = new Runs(variants.chosen, onRuns);
const solution = createSolution(runs);
const listRuns = createRunList(runs, solution.time);
const report = createReport(runs);
const foreign = createForeign();
const openTab = createTabs({
  mesh: preview.draw,
  solution: solution.draw,
  report,
  foreign: foreign.draw,
});

/** Whether the runs that are shown are of an earlier text. */
const isStale = (): boolean => runs.shown().length > 0 && runs.source !== workspace.source;

function markStale(): void {
  byId("stale").hidden = !isStale();
}

function onRuns(): void {
  markStale();
  listRuns();
  solution.follow();
  report();
}

function onSource(): void {
  const { name } = workspace.source;
  const note = element("small", {}, workspace.isEdited ? " · your edit" : "");
  byId("case-name").replaceChildren(`${name}.yaml`, note);
  document.title = `${name} · cutfem playground`;
  markStale();
  sliders.update();
  preview.check();
}

function onEdit(): void {
  workspace.change({ text: editor.text() });

  onSource();
}

function onOpen(): void {
  editor.load(workspace.source.text);
  editor.show();
  for (const part of [sliders, variants, preview, solution]) part.reset();
  runs.clear();
  openTab("mesh");
  onSource();
}

function run(): void {
  const cores = Math.max(2, navigator.hardwareConcurrency - 2);
  runs.start(workspace.source, preview.bytes() > smallBytes ? 1 : Math.min(cores, 4));
  openTab("solution");
}

byId("run").onclick = run;
byId("stop").onclick = () => (runs.stop(), byId("run").focus());
byId("show-gallery").onclick = showGallery;
byId("download-case").onclick = () => downloadCase(workspace.source);
byId("share").onclick = () => showLink(workspace.source);
addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey) && !document.querySelector("dialog[open]")) run();
});
addEventListener("unhandledrejection", ({ reason }) => {
  if (!(reason instanceof RemoteError)) notify(`A fault in the playground itself: ${reason}`);
  else if (reason.fault) notify(reason.message);
});
acceptFiles({
  workspace,
  onFiles: onSource,
  onHistory: (name, bytes) => foreign.open(name, bytes).then(() => openTab("foreign")),
});

void workspace.openAddress().then((isNamed) => {
  if (!isNamed && location.hash === "") showGallery();
});
