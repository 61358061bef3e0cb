import { spell } from "../../case/data.js";
import { typeset } from "../plots/text.js";

export type Labels = Readonly<Record<string, string>> | undefined;

const knownNames = new Map([
  ["time.step", "$\\Delta t$"],
  ["h", "$h$"],
  ["t", "$t$"],
  ["smallestCut", "smallest cut"],
  ["ghostFacets", "number of ghost facets"],
  ["stabilization.ghost.facets", "ghost facets"],
  ["stabilization.ghost.form", "ghost form"],
  ["stabilization.ghost.weight", "ghost weight"],
  ["geometry.method", "geometry"],
  ["element.order", "order"],
  ["element.family", "element"],
  ["conditionNumber", "condition number"],
  ["oscillation.max", "largest noise"],
  ["oscillation.mean", "mean noise"],
  ["oscillation.secondDifference", "largest second difference"],
]);

const normSymbols = new Map([
  ["L2", "L^2"],
  ["H1", "H^1"],
  ["Linf", "L^\\infty"],
  ["energy", "\\mathrm{energy}"],
]);

/** `error.FIELD.NORM`, where a norm in time may stand before that in space, as in `LinfH1`. */
const normedError = /^error\.(?:(.+)\.)?(L2|Linf)?(L2|H1|Linf|energy)$/;

/** A name that is one letter, or a component of one, as mathematics. */
const symbolOf = (name: string): string =>
  name.replace(/^([a-zA-Z])$/, "$$$1$$").replace(/^([a-zA-Z])\.([xyz])$/, "$$$1_$2$$");

/** What a plot calls a field or a formula. A vector stands for its length. */
export function fieldLabel(name: string, isVector: boolean, labels?: Labels): string {
  if (labels && Object.hasOwn(labels, name)) return labels[name];
  return isVector ? `|${symbolOf(name)}|` : symbolOf(name);
}

function errorLabel(name: string, labels: Labels): string {
  const match = normedError.exec(name);
  // An error of a metric against a reference run has no norm in its name.
  if (!match) {
    const metric = name.slice("error.".length);
    const isLargest = /^(?!oscillation\.max$).+\.max$/.test(metric);
    return isLargest
      ? `largest error of ${labelOf(metric.slice(0, -4), labels)}`
      : `error of ${labelOf(metric, labels)}`;
  }
  const [, field, inTime, inSpace] = match;
  const symbol = normSymbols.get(inSpace);
  const norm =
    inSpace === "energy" && !inTime
      ? "energy"
      : `$${inTime ? `${normSymbols.get(inTime)}(${symbol})` : symbol}$`;
  if (!field) return `${norm} error`;
  const own = field.replace(/\.reference$/, "");
  return `${norm} error of ${fieldLabel(own, false, labels)}${own === field ? "" : " against the reference"}`;
}

/** What figures and tables call a key or a metric. */
export function labelOf(name: string, labels?: Labels): string {
  if (labels && Object.hasOwn(labels, name)) return labels[name];
  if (/^error\.[^\s*/^+()-]+$/.test(name)) return errorLabel(name, labels);
  return (
    knownNames.get(name) ?? symbolOf(name.replace(/^(physics|stabilization|let|optimize)\./, ""))
  );
}

/** The value of a varied key in a figure. */
export function valueLabel(value: unknown, labels?: Labels): string {
  if (typeof value === "number") return typeset(value, 6);
  return typeof value === "string" && labels && Object.hasOwn(labels, value)
    ? labels[value]
    : spell(value);
}

export const isError = (name: string): boolean => /error/i.test(name);

/** Whether a quantity is positive and its order of magnitude is what matters. */
export function spansDecades(name: string): boolean {
  return (
    isError(name) ||
    /^(oscillation\.|conditionNumber|(cost|distance|estimate|smallestCut|stationarity)$)/.test(name)
  );
}

/** A number in a table, with the digits that its kind deserves. */
export function cellText(name: string, value: unknown): string {
  if (typeof value !== "number") return value === undefined || value === null ? "–" : spell(value);
  const scientific = (digits: number): string => value.toExponential(digits - 1).replace("e+", "e");
  if (isError(name) || name.includes("conditionNumber")) return scientific(3);
  if (/^seconds(\.|$)/.test(name)) return value.toFixed(value < 10 ? 2 : 1);
  if (Number.isInteger(value) && Math.abs(value) < 1e12) return String(value);
  const digits = spansDecades(name) ? 3 : name === "h" ? 4 : 7;
  return Math.abs(value) < 1e-3 || Math.abs(value) >= 10 ** digits
    ? scientific(digits)
    : value.toPrecision(digits);
}

/** A number that the user typed, with no more digits than it had. */
export function givenText(value: unknown): string {
  if (typeof value !== "number") return value === undefined ? "–" : spell(value);
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(12));
  return size > 0 && (size < 1e-3 || size >= 1e6)
    ? rounded.toExponential().replace("e+", "e")
    : String(rounded);
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
