import { contours } from "d3-contour";
import { extent } from "./axes.js";
import type { ColourScale } from "./colour-bar.js";
import { pathData } from "./paths.js";
import type { Raster } from "./raster.js";

/** The path round the nodes of a raster whose values reach a level. */
export function contourPath(
  { columns, rows, spacing, values }: Raster,
  level: number,
  tolerance: number,
): string {
  const rings = contours()
    .size([columns, rows])
    .contour(values as unknown as number[], level)
    .coordinates.flat();
  // d3-contour puts node i at i + 1/2.
  return pathData(
    rings.map((ring) => ring.flat().map((place) => (place - 0.5) * spacing)),
    tolerance,
  );
}

/** One region's filled contours, each band painted over those below, clipped to the region. */
export function filledRegion(
  raster: Raster,
  clip: string,
  scale: ColourScale,
  tolerance: number,
  overlay = "",
): string {
  const { columns, rows, spacing, values } = raster;
  const [least, greatest] = extent([values]);
  const inner = scale.levels.slice(1, -1);
  // Noise about a level that the region's values barely pass would show as speckle.
  const trace = 1e-6 * (scale.levels[1] - scale.levels[0]);
  const lowest = inner.filter((level) => level - trace <= least).length;
  const bands = inner.map((level, index) => {
    if (index < lowest || level - trace > greatest) return "";
    return `<path fill="${scale.colours[index + 1]}" d="${contourPath(raster, level - trace, tolerance)}"/>`;
  });
  let hash = 0;
  for (let i = 0; i < clip.length; i++) hash = Math.imul(hash ^ clip.charCodeAt(i), 16777619);
  const id = `region-${hash >>> 0}`;
  return [
    `<clipPath id="${id}"><path d="${clip}"/></clipPath><g clip-path="url(#${id})" fill-rule="evenodd">`,
    `<rect width="${columns * spacing}" height="${rows * spacing}" fill="${scale.colours[lowest]}"/>`,
    ...bands,
    overlay,
    "</g>",
  ].join("");
}
