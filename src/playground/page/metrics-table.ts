import { cellText } from "../../io/report/wording.js";
import type { Metrics } from "../../model/solution.js";
import { element } from "./dom.js";

/** A row for each metric and a column for each run, with the digits of a report. All of them are in a cell's title. */
export function metricsTable(
  columns: readonly { label: string; metrics: Metrics }[],
): HTMLElement[] {
  const names = [...new Set(columns.flatMap(({ metrics }) => Object.keys(metrics)))];
  const headings = columns.map(({ label }) =>
    element("th", { className: "number" }, label || "value"),
  );
  const rows = names.map((name) => {
    const cells = columns.map(({ metrics: { [name]: value } }) =>
      element("td", { className: "number", title: String(value ?? "") }, cellText(name, value)),
    );
    return element("tr", {}, element("th", { scope: "row" }, name), ...cells);
  });
  const head = element("thead", {}, element("tr", {}, element("th", {}, "metric"), ...headings));
  return names.length > 0 ? [element("table", {}, head, element("tbody", {}, ...rows))] : [];
}
