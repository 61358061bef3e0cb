// The command line's report of a run that has ended.
import type { DrawnPage } from "../worker/report.js";
import { byId, element, reveal, setOptions, warningsOf } from "./dom.js";
import { figuresIn } from "./figures.js";
import { oneAtATime, painter } from "./remote.js";
import type { Runs } from "./runs.js";
import { isOpen, room } from "./tabs.js";

export async function showPage(
  container: HTMLElement,
  { title, facts, warnings, tables, figures }: DrawnPage,
): Promise<void> {
  const pictures = element("div", { className: "figures" });
  await figuresIn(pictures, painter)(figures);
  container.replaceChildren(
    element("h3", {}, title),
    element("p", { className: "facts" }, facts.join(" · ")),
    ...warningsOf(warnings),
    ...tables.map((innerHTML) => element("div", { className: "table", innerHTML })),
    pictures,
  );
}

/** Returns what draws it. */
export function createReport(runs: Runs): () => void {
  const [select, container] = [byId<HTMLSelectElement>("reported"), byId("report-page")];
  const say = (text: string): void =>
    container.replaceChildren(element("p", { className: "empty" }, text));
  let drawn = "";

  const draw = oneAtATime(async () => {
    if (!isOpen("report")) return;
    const done = runs.shown().filter(({ state }) => state === "done");
    const run = done.find(({ id }) => String(id) === select.value) ?? done.at(0);
    setOptions(
      select,
      done.map(({ id }) => String(id)),
      String(run?.id),
      done.map(({ label }) => label),
    );
    reveal(select, done.length > 1);
    const key = `${run?.id} ${room()}`;
    if (key === drawn) return;
    drawn = key;
    if (!run) return say("A run has its report when it has come to its end.");
    say("Drawing the report…");
    const page = await painter.call("drawReport", run.id, room());
    if (page) await showPage(container, page);
  });
  select.onchange = draw;
  return draw;
}
