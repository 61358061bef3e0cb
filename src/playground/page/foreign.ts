// The noise in another code's force history.
import { byId, faultBox, reveal, setOptions } from "./dom.js";
import { faultIn, oneAtATime, painter } from "./remote.js";
import { showPage } from "./report.js";
import { room } from "./tabs.js";

export interface Foreign {
  open(name: string, bytes: Uint8Array): Promise<void>;
  draw(): void;
}

const forceWord = /drag|^c_?d|force|^f/i;

export function createForeign(): Foreign {
  const [column, second, time] = ["column", "second-column", "time-column"].map(
    byId<HTMLSelectElement>,
  );
  const [cutoff, from, to] = ["cutoff", "from", "to"].map(byId<HTMLInputElement>);
  const container = byId("foreign-page");

  const draw = oneAtATime(async () => {
    const hasWindow = from.value !== "" && to.value !== "";
    if (!hasWindow && from.value + to.value !== "")
      return container.replaceChildren(
        faultBox({ message: "Give both ends of the window, or neither." }),
      );
    try {
      const page = await painter.call("measureForeign", {
        column: [column.value, second.value].filter(Boolean).join(" + "),
        time: time.value || undefined,
        cutoff: cutoff.valueAsNumber,
        window: hasWindow ? [from.valueAsNumber, to.valueAsNumber] : undefined,
        room: room(),
      });
      await showPage(container, page);
    } catch (error) {
      const fault = faultIn(error);
      if (fault) container.replaceChildren(faultBox(fault));
    }
  });
  byId("foreign-form").onchange = draw;

  async function open(name: string, bytes: Uint8Array): Promise<void> {
    const columns = await painter.call("openForeign", name, bytes);
    const [numbers, names] = [
      columns.map(({ number }) => String(number)),
      columns.map((each) => each.name),
    ];
    const likely = names.findIndex(
      (each, i) => i > 0 && forceWord.test(each) && !/time/i.test(each),
    );
    for (const select of [column, second, time]) select.replaceChildren();
    setOptions(column, numbers, numbers[likely] ?? numbers[1] ?? numbers[0], names);
    setOptions(second, ["", ...numbers], "", ["nothing", ...names]);
    setOptions(time, ["", ...numbers], "", ["as headed", ...names]);
    from.value = to.value = "";
    reveal(byId("with-foreign"), true);
  }

  return { open, draw };
}
