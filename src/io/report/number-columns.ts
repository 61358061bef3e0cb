// The numbers of one column of a table, all in one notation.
import type { ColumnSpec } from "../../study/presentation.js";
import { cellText } from "./wording.js";

const exponential = (value: number, digits?: number): string =>
  value.toExponential(digits && digits - 1).replace("e+", "e");

/** With the zeros that are significant, and no exponent. */
function fixed(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  const exponent = Number(rounded.toExponential().split("e")[1]);
  return Math.abs(exponent) > 20
    ? exponential(value, digits)
    : rounded.toFixed(Math.max(0, digits - 1 - exponent));
}

const digitsIn = (text: string): number =>
  text.replace(/e.*|\D/g, "").replace(/^0+/, "").length || 1;

/**
 * How to write the values of a quantity. Those that `areGiven` by a user keep their own digits;
 * the others have those that their kind deserves. Exponents go to all of a column or to none.
 */
export function numberWriter(
  { of: name, digits, format }: ColumnSpec,
  values: readonly unknown[],
  areGiven: boolean,
): (value: number) => string {
  const numbers = values.filter((value): value is number => Number.isFinite(value));
  const sizes = numbers.map(Math.abs).filter((size) => size > 0);
  const isWhole = !areGiven && numbers.every((value) => /^-?\d+$/.test(cellText(name, value)));
  const keepsOwn = isWhole || /^seconds(\.|$)/.test(name);
  if (keepsOwn && digits === undefined && (format === undefined || format === "fixed"))
    return (value) => cellText(name, value);
  const usual = Math.max(1, ...numbers.map((value) => digitsIn(cellText(name, value))));
  const count = digits ?? (areGiven ? undefined : usual);
  const isSmall = numbers.some((value) => cellText(name, value).includes("e"));
  const [least, greatest] = areGiven ? [1e-4, 1e6] : [isSmall ? 0.1 : 1e-3, 10 ** (count ?? 0)];
  const isPlain = sizes.every((size) => size >= least && size < greatest);
  const hasExponents =
    format === "e" || format === "scientific" || (format !== "fixed" && !isPlain);
  return (value) => {
    const own = Number(value.toPrecision(12));
    if (value === 0) return "0";
    if (hasExponents) return exponential(count ? value : own, count);
    return fixed(count ? value : own, count ?? digitsIn(own.toExponential()));
  };
}
