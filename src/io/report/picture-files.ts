import { toPng } from "../plots/png.js";
import type { Picture } from "./page.js";

/** The names and contents of a picture's files. */
export async function pictureFiles({
  name,
  svg,
  formats,
  data,
}: Picture): Promise<[string, string | Uint8Array][]> {
  const converters = {
    svg: () => svg,
    png: () => toPng(svg),
    pdf: async () => (await import("../plots/pdf.js")).toPdf(svg),
  };
  const files: [string, string | Uint8Array][] = data.map(({ ending, text }) => [
    name + ending,
    text,
  ]);
  for (const format of formats) files.push([`${name}.${format}`, await converters[format]()]);
  return files;
}
