// Reads a geometry file of any format, by its content.
import { readFileSync, statSync } from "node:fs";
import { hasPngSignature } from "fast-png";
import { GeometryError } from "../../geometry/errors.js";
import { shellsOf } from "../../geometry/polytope/mend.js";
import { type Solid, solidOf } from "../../geometry/polytope/solid.js";
import { InputError, systemReason } from "../errors.js";
import { readText } from "../text.js";
import { LineError } from "./lines.js";
import { parseMask } from "./mask.js";
import { parseObj } from "./obj.js";
import { parsePoints } from "./points.js";
import { binaryStl, isBinaryStl, textStl } from "./stl.js";
import { parseSvg } from "./svg.js";

const mostBytes = 500e6;

function bytesOf(file: string): Buffer {
  try {
    const { size } = statSync(file);
    if (size <= mostBytes) return readFileSync(file);
    throw new InputError(
      `it has ${Math.round(size / 1e6)} MB, above the limit of ${mostBytes / 1e6}`,
    );
  } catch (error) {
    throw new InputError(`cannot read ${file}: ${systemReason(error)}`);
  }
}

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
export function readShapeFile(file: string): Solid {
  try {
    return parseShape(file, bytesOf(file), () => readText(file));
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    throw new InputError(
      `${file}${error instanceof LineError ? `:${error.line}` : ""}: ${error.message}`,
    );
  }
}
