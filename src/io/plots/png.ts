import { createRequire } from "node:module";
import { renderAsync } from "@resvg/resvg-js";

/** A figure of 600 pixels printed 12.7 cm wide has 300 dots per inch. */
const zoom = 2.5;

/** Text is set in the font that we ship, so it looks the same on a machine that has none. */
export async function toPng(svg: string): Promise<Uint8Array> {
  const font = createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");
  const image = await renderAsync(svg, {
    font: { loadSystemFonts: false, fontFiles: [font], defaultFontFamily: "DejaVu Sans" },
    fitTo: { mode: "zoom", value: zoom },
  });
  return image.asPng();
}
