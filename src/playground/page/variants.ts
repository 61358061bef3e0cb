// Which key is compared, and at which of its values.
import { type CaseData, isMap, spell, valueAt } from "../../case/data.js";
import type { KeyPath } from "../../model/errors.js";
import type { Change } from "../messages.js";
import { byId, element, reveal, setOptions } from "./dom.js";
import { choicesOf, type Schema, schemasAt } from "./schema.js";

/** One value of the compared key. The case's own needs no change. */
export interface Variant {
  readonly label: string;
  readonly change?: Change;
}

export interface Variants {
  /** Offers the keys of a case, with its defaults filled in. */
  offer(spec: CaseData): void;
  /** Forgets what was ticked. */
  reset(): void;
  /** Those that are ticked: at least one. */
  chosen(): Variant[];
}

const usualKey = "stabilization.ghost.facets";
const comparedSections = ["stabilization", "element", "geometry", "time", "mesh", "physics", "let"];

function leavesOf(data: unknown, path: KeyPath): KeyPath[] {
  if (isMap(data))
    return Object.entries(data).flatMap(([key, value]) => leavesOf(value, [...path, key]));
  return data === undefined || Array.isArray(data) ? [] : [path];
}

function neighbours(path: string, value: unknown): string[] {
  if (path === "element.order") return ["1", "2", "3", "4"];
  if (path === "mesh.refine") return ["0", "1", "2"];
  if (typeof value !== "number" || value === 0) return [];
  const half = path === "mesh.cells" ? Math.ceil(value / 2) : value / 2;
  return [half, value, 2 * value].map(String);
}

export function createVariants(schema: Schema, onChange: () => void): Variants {
  const [select, typed] = [
    byId<HTMLSelectElement>("varied"),
    byId<HTMLInputElement>("other-value"),
  ];
  let spec: CaseData = {};
  /** Values beside the case's own that are ticked, and whether that one is. */
  let [others, withOwn]: [string[], boolean] = [[], true];
  let listed = "";

  const own = (): unknown => valueAt(spec, select.value.split("."));

  function tick(value: string, isTicked: boolean): void {
    const isOwn = value === spell(own());
    if (isOwn) withOwn = isTicked;
    others = [...others.filter((each) => each !== value), ...(isTicked && !isOwn ? [value] : [])];
    withOwn ||= others.length === 0;
    list();
    onChange();
  }

  /** The case's own value stands first, and alone if no other is ticked. */
  function ticked(): string[] {
    const written = spell(own() ?? "");
    const changed = others.filter((value) => value !== written);
    const hasOwn = withOwn || changed.length === 0 || others.includes(written);
    return hasOwn ? [written, ...changed] : changed;
  }

  function chosen(): Variant[] {
    const path = select.value;
    return ticked().map((value) => ({
      label: /^(?!true|false)[a-z][\w-]+$/.test(value)
        ? value
        : `${path.split(".").at(-1)} = ${value}`,
      change: value === spell(own() ?? "") ? undefined : { path, value },
    }));
  }

  function list(): void {
    const words = choicesOf(schemasAt(schema, spec.problem, select.value.split(".")));
    const offered = words.length > 0 ? words : neighbours(select.value, own());
    const values = [...new Set([...offered, spell(own() ?? ""), ...others])].filter(Boolean);
    reveal(typed, words.length === 0 && values.length > 0);
    if (values.join("\n") !== listed) {
      listed = values.join("\n");
      const boxes = values.map((value) => {
        const box = element("input", {
          type: "checkbox",
          value,
          onchange: () => tick(value, box.checked),
        });
        return element(
          "label",
          { title: value },
          box,
          value.length > 24 ? `${value.slice(0, 23)}…` : value,
        );
      });
      byId("values").replaceChildren(...boxes);
    }
    reveal(select, select.length > 0);
    for (const box of byId("values").querySelectorAll("input"))
      box.checked = ticked().includes(box.value);
  }

  function untick(): void {
    [others, withOwn] = [[], true];
    list();
  }

  select.onchange = () => (untick(), onChange());
  typed.onchange = () => {
    if (typed.value.trim()) tick(typed.value.trim(), true);
    typed.value = "";
  };

  return {
    offer(next) {
      spec = next;
      const paths = comparedSections
        .flatMap((key) => leavesOf(spec[key], [key]))
        .map((path) => path.join("."));
      const kept = [select.value, usualKey, ...paths].find((path) => paths.includes(path)) ?? "";
      const isOther = kept !== select.value;
      const labels = paths.map((path) => path.replace(/^stabilization\.(?=ghost)/, ""));
      setOptions(select, paths, kept, labels);
      if (isOther) untick();
      else list();
    },
    reset() {
      spec = {};
      setOptions(select, [], "");
      untick();
    },
    chosen,
  };
}
