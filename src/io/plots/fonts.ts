import { createRequire } from "node:module";

/** The file of a font that comes with the package, so that text looks the same on every machine. */
export function fontFile(isSerif: boolean, isBold = false, isItalic = false): string {
  const variant = (isBold ? "Bold" : "") + (isItalic ? (isSerif ? "Italic" : "Oblique") : "");
  const name = `DejaVu${isSerif ? "Serif" : "Sans"}${variant && `-${variant}`}`;
  return createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`);
}

export const isSerif = (svg: string): boolean => /^<svg[^>]* font-family="DejaVu Serif/.test(svg);
