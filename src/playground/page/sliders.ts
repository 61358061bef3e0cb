// A slider for each number under `let`. It rewrites that number in the text, and nothing else.
import { isMap, valueAt } from "../../case/data.js";
import { InputError } from "../../io/errors.js";
import { parseYaml, type Stretch } from "../../io/yaml.js";
import { byId, element } from "./dom.js";
import type { Editor } from "./editor.js";

interface Entry {
  readonly stretch: Stretch;
  readonly written: string;
  readonly isNumber: boolean;
}

/** Far more than a real case has. Thousands would freeze the page. */
const mostNames = 300;

/** None while the text is not YAML. */
function letsIn(text: string): Map<string, Entry> | undefined {
  try {
    const { data, find } = parseYaml({ name: "case", text, isFile: true });
    const lets = valueAt(data, ["let"]);
    const entries = Object.entries(isMap(lets) ? lets : {})
      .slice(0, mostNames)
      .map(([name, value]) => {
        const stretch = find(["let", name]).value;
        const written = text.slice(...stretch);
        return [
          name,
          { stretch, written, isNumber: Number.isFinite(value) && Number(written) === value },
        ] as const;
      });
    return new Map(entries);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** From zero to twice the number, in about a hundred steps. A count such as 5 stays whole. */
function rangeAround(written: string): { min: string; max: string; step: string } {
  const value = Number(written);
  const size = Math.abs(value) || 0.5;
  const isCount = /^-?\d+$/.test(written) && size >= 3 && size < 1000;
  const step = Math.max(Number(isCount), Number(`1e${Math.floor(Math.log10(size / 20))}`));
  const end = value === 0 ? 1 : Number((Math.ceil((2 * size) / step) * step).toPrecision(12));
  return {
    min: String(value > 0 ? 0 : -end),
    max: String(value < 0 ? 0 : end),
    step: String(step),
  };
}

export interface Sliders {
  /** Follows the editor's text. */
  update(): void;
  reset(): void;
  /** Of all that stands under `let`. */
  names(): string[];
}

export function createSliders(editor: Editor): Sliders {
  let lets = new Map<string, Entry>();
  const rows = new Map<
    string,
    { label: HTMLElement; input: HTMLInputElement; output: HTMLElement }
  >();

  function addRow(name: string): void {
    const [input, output] = [element("input", { type: "range", ariaLabel: name }), element("span")];
    input.oninput = () => {
      const entry = lets.get(name);
      output.textContent = String(input.valueAsNumber);
      if (entry) editor.replace(entry.stretch, output.textContent);
    };
    rows.set(name, {
      label: element("label", {}, element("span", {}, name), input, output),
      input,
      output,
    });
  }

  function update(): void {
    const read = letsIn(editor.text());
    for (const { input } of rows.values()) input.disabled = !read;
    if (!read) return;
    lets = read;
    const names = [...lets].flatMap(([name, { isNumber }]) => (isNumber ? name : []));
    if (names.join() !== [...rows.keys()].join()) {
      rows.clear();
      names.forEach(addRow);
      byId("sliders").replaceChildren(...Array.from(rows.values(), ({ label }) => label));
    }
    for (const [name, { input, output }] of rows) {
      const { written } = lets.get(name) as Entry;
      // The range follows a number that is typed, but not its own slider.
      if (output.textContent === written) continue;
      Object.assign(input, rangeAround(written), { value: String(Number(written)) });
      output.textContent = written;
    }
  }

  function reset(): void {
    lets.clear();
    rows.clear();
    byId("sliders").replaceChildren();
  }

  return { update, reset, names: () => [...lets.keys()] };
}
