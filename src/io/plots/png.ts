import { renderAsync } from "@resvg/resvg-js";
import { fontFile, isSerif } from "./fonts.js";

/** A figure with a size in print gets 300 dots per inch. So does one of 600 pixels, at 12.7 cm. */
export async function toPng(svg: string): Promise<Uint8Array> {
  const choices = (isUsed: boolean): boolean[] => (isUsed ? [false, true] : [false]);
  const own = choices(svg.includes('"bold"')).flatMap((isBold) =>
    choices(svg.includes('"italic"')).map((isItalic) => fontFile(isSerif(svg), isBold, isItalic)),
  );
  const points = Number(/^<svg[^>]* width="([\d.]+)pt"/.exec(svg)?.[1]);
  const image = await renderAsync(svg, {
    // The plain sans font has the most characters, and supplies those that another lacks.
    font: {
      loadSystemFonts: false,
      fontFiles: [...new Set([fontFile(false), ...own])],
      defaultFontFamily: "DejaVu Sans",
    },
    fitTo: points
      ? { mode: "width", value: Math.round((points * 300) / 72) }
      : { mode: "zoom", value: 2.5 },
  });
  return image.asPng();
}
