// The faces of a Wavefront OBJ file, as nine coordinates for each triangle.
import { GeometryError } from "../../geometry/errors.js";
import { normalOf } from "../../geometry/polytope/polytope.js";
import { checkFacetCount } from "../../geometry/polytope/solid.js";
import { addScaled, dot, newVector, type Vector } from "../../geometry/simplex.js";
import { LineError, pointOn, quoted } from "./lines.js";

/** Of one face, whose ears take the cube of this to clip. */
const mostCorners = 2000;

/** Triangles that fill a face, which need not be convex, by clipping its ears. */
function trianglesOf(face: readonly Vector[], line: number): Vector[] {
  const normal = face
    .slice(2)
    .reduce(
      (sum, corner, i) => addScaled(sum, normalOf([face[0], face[i + 1], corner]), 1),
      newVector(),
    );
  const turn = (...triangle: Vector[]): number => dot(normal, normalOf(triangle));
  const [left, triangles]: Vector[][] = [[...face], []];
  for (let at = 0, misses = 0; left.length > 3; at = (at + 1) % left.length) {
    const [a, b, c] = [0, 1, 2].map((i) => left[(at + i) % left.length]);
    const blocks = (x: Vector): boolean =>
      x !== a &&
      x !== b &&
      x !== c &&
      turn(a, b, x) >= 0 &&
      turn(b, c, x) >= 0 &&
      turn(c, a, x) >= 0;
    // Once no ear is left, corners that lie on a line may go.
    if (misses > left.length ? turn(a, b, c) === 0 : turn(a, b, c) > 0 && !left.some(blocks)) {
      triangles.push(a, b, c);
      left.splice((at + 1) % left.length, 1);
      misses = 0;
    } else if (++misses > 2 * left.length + 1)
      throw new LineError(line, "This face crosses itself.");
  }
  return [...triangles, ...left];
}

export function parseObj(text: string): Float64Array {
  const [vertices, faces]: [Vector[], { words: string[]; line: number; known: number }[]] = [
    [],
    [],
  ];
  let begun = "";
  text.split("\n").forEach((content, i) => {
    const whole = begun + content.replace(/#.*/, "").trim();
    begun = whole.endsWith("\\") ? `${whole.slice(0, -1)} ` : "";
    const words = begun ? [] : whole.trim().split(/\s+/);
    if (words[0] === "v") vertices.push(pointOn(words, i + 1));
    if (words[0] === "f")
      faces.push({ words: words.slice(1), line: i + 1, known: vertices.length });
    if (words[0] === "surf")
      throw new LineError(i + 1, "Free-form surfaces are not read: export polygons.");
  });
  if (faces.length === 0) throw new GeometryError('It holds no face: no line starts with "f".');
  checkFacetCount(faces.reduce((sum, { words }) => sum + words.length - 2, 0));
  const corners: number[] = [];
  for (const { words, line, known } of faces) {
    if (words.length < 3 || words.length > mostCorners)
      throw new LineError(
        line,
        `A face has from 3 to ${mostCorners} vertices, but this one has ${words.length}.`,
      );
    const face = words.map((word) => {
      const number = Number(/^-?\d+(?=\/|$)/.exec(word)?.[0]);
      const vertex = vertices[number < 0 ? known + number : number - 1];
      if (vertex) return vertex;
      throw new LineError(
        line,
        `${quoted(word)} is none of the file's ${vertices.length} vertices.`,
      );
    });
    for (const corner of trianglesOf(face, line)) corners.push(...corner);
  }
  return Float64Array.from(corners);
}
