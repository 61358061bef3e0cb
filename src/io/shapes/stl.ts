// STL files, as nine coordinates for each triangle. Their normals are often wrong, and are not read.
import { GeometryError } from "../../geometry/errors.js";
import { checkFacetCount } from "../../geometry/polytope/solid.js";
import { isCoordinate, LineError, pointOn } from "./lines.js";

const [headerSize, facetSize] = [84, 50];

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A binary file may begin with "solid" too, so its size decides, or else bytes that no text has. */
export function isBinaryStl(name: string, bytes: Uint8Array): boolean {
  if (bytes.length < headerSize) return false;
  if (bytes.length === headerSize + facetSize * viewOf(bytes).getUint32(80, true)) return true;
  const start = bytes.subarray(80, 600);
  return /\.stl$/i.test(name) && start.some((byte, i) => byte === 0 && start[i + 1] === 0);
}

export function binaryStl(bytes: Uint8Array): Float64Array {
  const view = viewOf(bytes);
  const held = Math.floor((bytes.length - headerSize) / facetSize);
  // Programs that stream their facets leave the count at 0.
  const count = view.getUint32(80, true) || held;
  if (count > held)
    throw new GeometryError(
      `It is cut short: its header counts ${count} facets, but it ends within facet ${held + 1}.`,
    );
  checkFacetCount(count);
  return new Float64Array(9 * count).map((_, i) => {
    const x = view.getFloat32(headerSize + facetSize * Math.floor(i / 9) + 12 + 4 * (i % 9), true);
    if (isCoordinate(x)) return x;
    throw new GeometryError(`Facet ${Math.floor(i / 9) + 1} has the coordinate ${x}.`);
  });
}

export function textStl(text: string): Float64Array {
  const corners: number[] = [];
  let [loop, opened]: [number[][], number] = [[], 0];
  text.split("\n").forEach((content, i) => {
    // Some programs write a whole facet on one line.
    const words = /^\s*(end)?solid\b/i.test(content) ? [] : content.trim().split(/\s+/);
    words.forEach((word, at) => {
      const keyword = word.toLowerCase();
      if (keyword === "vertex") {
        opened ||= i + 1;
        loop.push(pointOn(words.slice(at, at + 4), i + 1));
      } else if (keyword === "endloop" || (keyword === "endfacet" && opened)) {
        if (loop.length !== 3)
          throw new LineError(
            i + 1,
            `A facet has three vertices, but this one has ${loop.length}.`,
          );
        corners.push(...loop[0], ...loop[1], ...loop[2]);
        [loop, opened] = [[], 0];
      }
    });
  });
  if (opened) throw new LineError(opened, "The file ends within this facet, so it is cut short.");
  if (corners.length === 0) throw new GeometryError("It holds no facet.");
  checkFacetCount(corners.length / 9);
  return Float64Array.from(corners);
}
