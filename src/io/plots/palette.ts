// How lines look. Colours are Okabe and Ito's, which readers with colour blindness can tell apart.
import { colourNames, dashNames, markerNames, type StyleSpec } from "../../study/presentation.js";

/** Lengths are in pixels. */
export interface Look {
  readonly colour: string;
  /** 0 for markers alone. */
  readonly width: number;
  readonly dash?: string;
  readonly opacity?: number;
  readonly marker?: (typeof markerNames)[number];
  readonly radius?: number;
  /** Markers are hollow by default, so that those which coincide all show. */
  readonly fill?: string;
}

/** In the order of `colourNames` and of `dashNames`. */
const colours = [
  "#d55e00",
  "#0072b2",
  "#000000",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#808080",
];
const dashes = [
  undefined,
  "7 4",
  "1.5 2.5",
  "9 3 1.5 3",
  "4 3",
  "14 4",
  "9 3 1.5 3 1.5 3",
  "1.5 6",
];

export interface Palette {
  readonly isGrey: boolean;
  readonly pixelsPerPoint: number;
}

/** The look of one of `count` variants. Its further lines, of a higher `rank`, differ in their dashes. */
export function lookOf(variant: number, rank: number, count: number, { isGrey }: Palette): Look {
  const colour = isGrey ? ["#777", "#000"][variant % 2] : colours[variant % colours.length];
  // A variant beyond the colours repeats one, but with another dash and marker.
  const turn = variant + Math.floor(variant / colours.length);
  return {
    colour,
    width: 1.4,
    dash: dashes[(turn + (isGrey ? count : 3) * rank) % dashes.length],
    marker: markerNames[turn % markerNames.length],
    fill: rank % 2 === 1 ? "#bbb" : undefined,
  };
}

/** Of a line that is no variant's. */
export const loneLook = ({ isGrey }: Palette): Look => ({
  colour: isGrey ? "#000" : colours[1],
  width: 1.4,
  marker: "circle",
});

/** Broad and pale, so that the lines which meet it show on top. */
export const referenceLook = (colour = "#808080"): Look => ({ colour, width: 3.6, opacity: 0.4 });

/** A look with what a user has chosen. */
export function styled(
  look: Look,
  style: StyleSpec = {},
  { isGrey, pixelsPerPoint }: Palette,
): Look {
  const { colour, dash, marker, width } = style;
  const chosen = colours[colourNames.findIndex((name) => name === colour)] ?? colour;
  return {
    ...look,
    ...(colour && !isGrey && { colour: chosen }),
    ...(dash && { dash: dashes[dashNames.indexOf(dash)] }),
    ...(marker && { marker: marker === "none" ? undefined : marker }),
    ...(width !== undefined && { width: width * pixelsPerPoint }),
  };
}
