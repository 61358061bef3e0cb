// Fields, histories and metrics of the runs, drawn as their steps come.
import { byId, reveal, setOptions, warningsOf } from "./dom.js";
import { figuresIn } from "./figures.js";
import { metricsTable } from "./metrics-table.js";
import { oneAtATime, painter } from "./remote.js";
import type { Runs } from "./runs.js";
import { isOpen, room } from "./tabs.js";
import { TimeSlider } from "./time-slider.js";
import { Turning } from "./turning.js";

export interface Solution {
  draw(): void;
  /** The same, but while runs are at work it leaves them most of the processor. */
  follow(): void;
  /** Forgets which field, view and metric were chosen. */
  reset(): void;
  time(): number;
}

export function createSolution(runs: Runs): Solution {
  const [field, view, metric] = ["field", "view", "metric"].map(byId<HTMLSelectElement>);
  const [depth, withForeign] = ["depth", "with-foreign"].map(byId<HTMLInputElement>);
  /** What the user has picked. The painter chooses the rest. */
  let picked = { field: "", view: "", metric: "" };
  let [cost, timer] = [0, 0];

  const turning = new Turning(() => drawField());
  const slider = new TimeSlider(() => drawField());
  const showField = figuresIn(byId("field-figure"), painter, turning);
  const showHistories = figuresIn(byId("history-figures"), painter);

  const drawField = oneAtATime(async () => {
    if (!isOpen("solution")) return;
    const since = performance.now();
    const [longest = []] = runs
      .shown()
      .map(({ times }) => times)
      .sort((a, b) => (b.at(-1) ?? 0) - (a.at(-1) ?? 0) || b.length - a.length);
    slider.offer(longest);
    const drawn = await painter.call("drawField", {
      ...picked,
      runs: runs.labelled(),
      depth: depth.valueAsNumber,
      time: slider.time,
      turn: turning.turn,
      room: room(),
      draft: runs.isBusy || turning.isHeld || slider.isPlaying,
    });
    byId("no-solution").hidden = runs.shown().length > 0;
    byId("field-controls").hidden = !drawn;
    Object.assign(byId("no-field"), {
      hidden: !drawn?.lack,
      textContent: `There is no picture: ${drawn?.lack}.`,
    });
    if (drawn) {
      setOptions(
        field,
        drawn.fields,
        drawn.fields.includes(picked.field) ? picked.field : drawn.field,
      );
      setOptions(view, drawn.views, drawn.views.includes(picked.view) ? picked.view : drawn.view);
      reveal(view, drawn.views.length > 1);
      reveal(depth, drawn.view.startsWith("slice"));
    }
    await showField(drawn?.figure ? [drawn.figure] : []);
    cost = performance.now() - since;
    await slider.shown(since);
  });

  const drawHistories = oneAtATime(async () => {
    if (!isOpen("solution")) return;
    const asked = {
      runs: runs.labelled(),
      all: runs.ids(),
      metric: picked.metric,
      withForeign: withForeign.checked,
      room: room(),
    };
    const drawn = await painter.call("drawHistories", asked);
    byId("history-controls").hidden = !drawn;
    if (drawn)
      setOptions(
        metric,
        drawn.metrics,
        drawn.metrics.includes(picked.metric) ? picked.metric : drawn.metric,
      );
    await showHistories(drawn?.figures ?? []);
  });

  function draw(): void {
    clearTimeout(timer);
    timer = 0;
    drawField();
    drawHistories();
    const labelled = runs.labelled();
    const columns = runs.shown().map((run, i) => ({ ...run, label: labelled[i].label }));
    const warnings = columns.flatMap(({ label, warnings }) =>
      warnings.map((text) => (label ? `${label}: ${text}` : text)),
    );
    byId("run-warnings").replaceChildren(...warningsOf(warnings));
    byId("metrics").replaceChildren(...metricsTable(columns));
  }

  field.onchange = () => ((picked.field = field.value), drawField());
  view.onchange = () => ((picked.view = view.value), drawField());
  metric.onchange = () => ((picked.metric = metric.value), drawHistories());
  depth.oninput = drawField;
  withForeign.onchange = drawHistories;

  return {
    draw,
    follow() {
      if (!runs.isBusy) draw();
      else timer ||= window.setTimeout(draw, Math.min(2000, Math.max(200, 3 * cost)));
    },
    reset: () => void (picked = { field: "", view: "", metric: "" }),
    time: () => slider.time,
  };
}
