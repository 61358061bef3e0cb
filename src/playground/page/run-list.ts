// A line for each run: its progress, its downloads, and why it failed.
import { lookOf } from "../../io/plots/palette.js";
import { byId, element, faultBox, linkButton, saveAll } from "./dom.js";
import { painter } from "./remote.js";
import { isActive, type Run, type Runs } from "./runs.js";

const colourOf = ({ look }: Run): string =>
  lookOf(look, 0, 1, { isGrey: false, pixelsPerPoint: 1 }).colour;

/** `time` is that of the time slider. Returns what brings the list up to date. */
export function createRunList(runs: Runs, time: () => number): () => void {
  const rows = new WeakMap<Run, { root: HTMLElement; update(label: string): void }>();

  function addRow(run: Run): void {
    const stem = (): string => [runs.source?.name, run.change?.value].filter(Boolean).join("-");
    const downloads = element(
      "span",
      {},
      " ",
      linkButton(
        "CSV",
        async () => saveAll("history", await painter.call("historyFile", run.id)),
        "Download the numbers as CSV",
      ),
      linkButton(
        "VTU",
        async () => saveAll("fields", await painter.call("vtuFiles", run.id, time())),
        "Download the fields as VTU",
      ),
      linkButton(
        "ZIP",
        async () => saveAll(stem(), await painter.call("folderOf", run.id, stem())),
        "Download all results as ZIP",
      ),
    );
    const [name, status] = [
      element("span", { className: "name" }),
      element("span", { className: "status" }),
    ];
    const [progress, failure] = [
      element("progress", { ariaLabel: "Progress" }),
      element("div", { className: "failure", role: "alert" }),
    ];
    name.style.borderColor = colourOf(run);
    const root = element(
      "div",
      { className: "run" },
      name,
      progress,
      element("span", {}, status, downloads),
      failure,
    );
    const update = (label: string): void => {
      root.dataset.state = run.state;
      [name.textContent, status.textContent] = [label, run.status];
      if (run.share === undefined) progress.removeAttribute("value");
      else progress.value = run.share;
      downloads.hidden = isActive(run) || run.times.length === 0;
      if (run.fault && !failure.firstChild) failure.append(faultBox(run.fault));
    };
    rows.set(run, { root, update });
  }

  return () => {
    const [list, labelled] = [byId("runs"), runs.labelled()];
    const roots = runs.shown().map((run, i) => {
      if (!rows.has(run)) addRow(run);
      const { root, update } = rows.get(run) as { root: HTMLElement; update(label: string): void };
      update(labelled[i].label || "as written");
      return root;
    });
    if (roots.length !== list.children.length || roots.some((root, i) => root !== list.children[i]))
      list.replaceChildren(...roots);
    byId<HTMLButtonElement>("stop").disabled = !runs.isBusy;
  };
}
