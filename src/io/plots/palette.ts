import type { SymbolName } from "@observablehq/plot";
import type { Marker } from "./legend.js";

/** Okabe and Ito's colours, which readers with colour blindness can tell apart, less the yellow. */
const colours = ["#d55e00", "#0072b2", "#000000", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const symbols: SymbolName[] = [
  "circle",
  "square",
  "triangle",
  "diamond",
  "star",
  "cross",
  "wye",
  "hexagon",
];
const dashes = [undefined, "7 4", "2 3", "9 3 2 3", "4 6"];

/** A lone series is blue. */
export const colourOf = (index: number, count: number): string =>
  colours[count === 1 ? 1 : index % colours.length];

export const dashOf = (index: number): string | undefined => dashes[index % dashes.length];

/** Hollow, so that markers which coincide all show. */
export function markerOf(index: number, colour: string): Marker {
  const symbol = symbols[index % symbols.length];
  return { symbol, r: 4, fill: "none", stroke: colour, strokeWidth: 1.3 };
}
