import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import drawSvg from "svg-to-pdfkit";
import { fontFile, isSerif } from "./fonts.js";

const fallback = "Fallback";

/** The mathematical signs that only the upright sans font has are set in that. */
function withFallbacks(svg: string): string {
  const wrap = (text: string): string =>
    text.replace(
      /(?:[\u2016\u2100-\u2bff]|\u20d7)+/g,
      `<tspan font-family="${fallback}">$&</tspan>`,
    );
  return svg.replace(/>[^<]+</g, (text) => wrap(text.replaceAll("−", "&#8722;")));
}

/** One page of exactly the figure's size, with vector graphics and the fonts embedded. */
export async function toPdf(svg: string): Promise<Uint8Array> {
  const [width, height] = ["width", "height"].map((side) => {
    const [, number, unit] = new RegExp(` ${side}="([\\d.]+)(pt)?"`).exec(svg) ?? [];
    return Number(number) * (unit ? 1 : 0.75);
  });
  const document = new PDFDocument({
    size: [width, height],
    margin: 0,
    font: fontFile(isSerif(svg)),
    info: { Creator: "cutfem" },
  });
  const unsized = withFallbacks(svg).replace(/ width="[^"]*" height="[^"]*"/, "");
  drawSvg(document, unsized, 0, 0, {
    width,
    height,
    assumePt: true,
    fontCallback: (family, isBold, isItalic) =>
      family === fallback ? fontFile(false) : fontFile(isSerif(svg), isBold, isItalic),
  });
  document.end();
  return buffer(document);
}
