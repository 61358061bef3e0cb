// Reads a geometry file of any format, by its content.
import { hasPngSignature } from "fast-png";
import { GeometryError } from "../../geometry/errors.js";
import { shellsOf } from "../../geometry/polytope/mend.js";
import { type Solid, solidOf } from "../../geometry/polytope/solid.js";
import { decodeText } from "../decode.js";
import { InputError } from "../errors.js";
import { LineError } from "./lines.js";
import { parseMask } from "./mask.js";
import { parseObj } from "./obj.js";
import { parsePoints } from "./points.js";
import { binaryStl, isBinaryStl, textStl } from "./stl.js";
import { parseSvg } from "./svg.js";

function solidOfTriangles(corners: Float64Array): Solid {
  const notes: string[] = [];
  return solidOf(shellsOf(corners, notes), notes);
}

/** `text` decodes the same bytes. Throws `GeometryError` for a fault, with a `line` if it has one. */
export function parseShape(name: string, bytes: Uint8Array, text: () => string): Solid {
  if (hasPngSignature(bytes)) return parseMask(bytes);
  if (isBinaryStl(name, bytes)) return solidOfTriangles(binaryStl(bytes));
  const all = text();
  const start = all.slice(0, 100_000);
  if (/\.png$/i.test(name) || start.includes("\0"))
    throw new GeometryError("This is none of STL, OBJ, SVG, PNG, or a list of points.");
  if (/<(\w+:)?svg[\s>]/.test(start) || /\.svg$/i.test(name)) return parseSvg(all);
  if (/^\s*solid\b[^]*?\bfacet\b/i.test(start) || /\.stl$/i.test(name))
    return solidOfTriangles(textStl(all));
  if (/^[ \t]*v[ \t]/m.test(start) || /\.obj$/i.test(name)) return solidOfTriangles(parseObj(all));
  return parsePoints(all);
}

/** Throws `InputError`, naming the file and the place. */
export function shapeIn(file: string, bytes: Uint8Array): Solid {
  try {
    return parseShape(file, bytes, () => decodeText(bytes));
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    throw new InputError(
      `${file}${error instanceof LineError ? `:${error.line}` : ""}: ${error.message}`,
    );
  }
}
