import { plainText } from "../labels/maths.js";
import { commandFor } from "../labels/symbols.js";
import type { DataColumn } from "./panel.js";

/** A name that pgfplots and spreadsheets take as it is: it has no comma, and starts no formula. */
const plainName = (label: string): string =>
  plainText(label)
    .normalize("NFKC")
    .replaceAll("−", "-")
    .replace(/\p{Script=Greek}/gu, (letter) => commandFor.get(letter)?.slice(1) ?? letter)
    .replace(/[^\p{L}\p{N}.=-]+/gu, "_")
    .replace(/_?=_?/g, "_")
    .replace(/^[-_]+|_$/g, (found) => (found.includes("-") ? "minus_" : "")) || "value";

/** A panel's numbers as CSV. Gaps, and the ends of shorter columns, are `nan`. */
export function dataText(columns: readonly DataColumn[]): string {
  const names = columns.map(({ name }) => plainName(name));
  const head = names.map((name, i) => (names.indexOf(name) < i ? `${name}_${i + 1}` : name));
  const cellOf = ({ values, digits }: DataColumn, row: number): string | number => {
    const value = values[row];
    if (typeof value === "string") return plainName(value);
    if (!Number.isFinite(value)) return "nan";
    return digits ? Number(value.toPrecision(digits)) : value;
  };
  const length = Math.max(...columns.map(({ values }) => values.length));
  const rows = Array.from({ length }, (_, row) =>
    columns.map((column) => cellOf(column, row)).join(),
  );
  return `${[head.join(), ...rows].join("\n")}\n`;
}
