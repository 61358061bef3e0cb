// A list of points in the plane: a polygon, or an aerofoil in Selig's or Lednicer's order.
import { GeometryError } from "../../geometry/errors.js";
import { type Solid, solidWithin } from "../../geometry/polytope/solid.js";
import { distanceBetween, type PlanePoint, splineThrough } from "../../geometry/polytope/spline.js";
import { boundsOf, longestSide } from "../../mesh/bounds.js";
import { isNumberLike } from "../csv-numbers.js";
import { coordinateIn, LineError, quoted } from "./lines.js";

interface Row {
  readonly numbers: readonly number[];
  readonly line: number;
  readonly followsGap: boolean;
}

function wordsOf(content: string): string[] {
  const plain = content.replace(/["()]/g, "").trim();
  const spaced = plain.split(/\s*,\s+|\s+,\s*|[;\s]+/).filter(Boolean);
  return spaced.length > 1 ? spaced : plain.split(",").filter(Boolean);
}

const namedColumns = (heading: readonly string[]): number[] =>
  ["x", "y"].map((axis) => heading.findIndex((word) => word.toLowerCase() === axis));

/** A row of which a cell is empty or spoilt. A file's title may look like one if spaces part its words. */
function isSpoilt(content: string, mayBeTitle: boolean): boolean {
  const delimiter = [";", "\t", ",", " "].find((each) => content.includes(each)) ?? " ";
  const cells = content.replace(/"|\r/g, "").split(delimiter === " " ? / +/ : delimiter);
  const words = cells.map((cell) => cell.trim()).filter(Boolean);
  const isRemark = /^\s*([%!]|#(?![A-Z]{1,5}[/!?]))/.test(content);
  if (isRemark || words.length > 3 || !words.some(isNumberLike)) return false;
  if (delimiter !== " ")
    return !words.some((word) => (mayBeTitle ? /\p{L} /u : /\p{L} \p{L}/u).test(word));
  return !mayBeTitle && words.length === 2 && words.some((word) => /^[-+]?\d*\.\d+$/.test(word));
}

/** The rows of numbers, and the words of the last line before them. Remarks may stand above and below. */
function rowsOf(text: string): { rows: Row[]; heading: string[] } {
  const rows: Row[] = [];
  let [heading, followsGap]: [string[], boolean] = [[], false];
  let remark: LineError | undefined;
  text.split("\n").forEach((content, i) => {
    if (/^[^a-z#%!]*\([\d.]+\)[^a-z]*$/i.test(content))
      throw new LineError(i + 1, "A number in brackets may be negative: write it with its sign.");
    const words = wordsOf(content.replace(/[#%!].*/, ""));
    const numbers = words.map((word) => coordinateIn(word));
    // Beside columns that are headed x and y, others may hold text.
    const named = words.length === heading.length ? namedColumns(heading) : [-1];
    const needed = named.includes(-1) ? numbers : named.map((column) => numbers[column]);
    const isRow = numbers.length > 1 && !needed.some(Number.isNaN);
    const spoilt = !isRow && isSpoilt(content, rows.length + heading.length === 0);
    if (words.length === 0 && !spoilt) followsGap = true;
    else if (isRow) {
      if (remark) throw remark;
      rows.push({ numbers, line: i + 1, followsGap });
      followsGap = false;
    } else {
      const fault = new LineError(
        i + 1,
        `Expected the two coordinates of a point, not ${quoted(content.trim())}.`,
      );
      if (spoilt) throw fault;
      const isDamaged = words.every((word) => /^[-+−.]*\d/.test(word) || isNumberLike(word));
      if (rows.length === 0 && !(isDamaged && words.length > 1)) heading = words;
      else if (isDamaged || isNumberLike(words[0])) throw fault;
      else remark ??= fault;
    }
  });
  if (rows.length < 3)
    throw new GeometryError(
      "This is none of STL, OBJ, SVG, PNG, or a list of three or more points.",
    );
  return { rows, heading };
}

/** The columns of x and y. Beside them may stand a running number, or a z that never changes. */
function columnsOf(rows: readonly Row[], heading: readonly string[]): number[] {
  const { length } = rows[rows.length >> 1].numbers;
  const odd = rows.find(({ numbers }) => numbers.length !== length);
  if (odd)
    throw new LineError(
      odd.line,
      `This row has ${odd.numbers.length} numbers, and others have ${length}.`,
    );
  const named = namedColumns(heading);
  if (heading.length === length && !named.includes(-1)) return named;
  if (length === 2) return [0, 1];
  const isIdle = (column: number): boolean =>
    [0, Number(column === 0)].some((rise) =>
      rows.every(({ numbers }, i) => numbers[column] === rows[0].numbers[column] + rise * i),
    );
  const columns = [...rows[0].numbers.keys()].filter((column) => !isIdle(column));
  if (columns.length === 2) return columns;
  throw new LineError(
    rows[0].line,
    `The rows have ${length} numbers: head two of the columns x and y.`,
  );
}

/** Lednicer's first row counts the points of the upper and the lower side, which both start at the nose. */
function fromLednicer(points: readonly PlanePoint[], line: number): PlanePoint[] | undefined {
  const [[upper, lower], ...rest] = points;
  if (![upper, lower].every((count) => Number.isInteger(count) && count > 2)) return undefined;
  const isFromNose = (side: readonly PlanePoint[]): boolean =>
    side.every(([x], i) => i < 3 || x > side[i - 1][0]);
  const sides = [rest.slice(0, upper), rest.slice(upper)];
  if (upper + lower === rest.length && sides.every(isFromNose))
    return [...sides[0].reverse(), ...sides[1]];
  if (rest.length < 6 || rest.some(([x, y]) => Math.abs(x - 0.5) > 0.6 || Math.abs(y) > 0.5))
    return undefined;
  throw new LineError(
    line,
    `This counts ${upper} and ${lower} points on an aerofoil's two sides, but ${rest.length} follow.`,
  );
}

const angleAt = (from: PlanePoint, a: PlanePoint, to: PlanePoint, b: PlanePoint): number => {
  const [u, v] = [
    [a[0] - from[0], a[1] - from[1]],
    [b[0] - to[0], b[1] - to[1]],
  ];
  return Math.abs(Math.atan2(u[0] * v[1] - u[1] * v[0], u[0] * v[0] + u[1] * v[1]));
};

/** Whether some points run from a sharp trailing edge round a nose and back, as in Selig's order. */
function isAerofoil(points: readonly PlanePoint[]): boolean {
  const [left, bottom, right, top] = boundsOf(2, points.flat());
  const [chord, last, nose] = [
    right - left,
    points.length - 1,
    points.findIndex(([x]) => x === left),
  ];
  return (
    points.length >= 10 &&
    top - bottom < 0.6 * chord &&
    Math.max(points[0][0], points[last][0]) > right - 1e-3 * chord &&
    points.every(
      ([x], i) => i === 0 || (i <= nose ? -1 : 1) * (x - points[i - 1][0]) > -1e-3 * chord,
    ) &&
    distanceBetween(points[0], points[last]) < 0.1 * chord &&
    angleAt(points[0], points[1], points[last], points[last - 1]) < Math.PI / 3
  );
}

/** Splined, with corners at the trailing edge and wherever straight sides meet. */
function aerofoil(points: readonly PlanePoint[]): Solid {
  const last = points.length - 1;
  const turns = points.map((point, i) =>
    i > 0 && i < last ? angleAt(points[i - 1], point, point, points[i + 1]) : 0,
  );
  const isCorner = (i: number): boolean =>
    i === 0 || i === last || turns[i] > 0.05 + 30 * Math.max(turns[i - 1], turns[i + 1]);
  const chord = longestSide(boundsOf(2, points.flat()));
  const gap = distanceBetween(points[0], points[last]);
  const kept = gap > 1e-6 * chord ? points : points.slice(0, -1);
  const notes =
    kept === points
      ? [
          `closed the trailing edge, which was open by ${Number(gap.toPrecision(2))}, with a straight line`,
        ]
      : [];
  return solidWithin(
    [splineThrough(kept.flatMap((point, i) => (isCorner(i) ? [point, point] : [point])))],
    notes,
  );
}

export function parsePoints(text: string): Solid {
  const { rows, heading } = rowsOf(text);
  const columns = columnsOf(rows, heading);
  const given = rows.map(({ numbers }) => columns.map((column) => numbers[column]));
  const ordered = fromLednicer(given, rows[0].line);
  const points = (ordered ?? given).filter(
    (point, i, all) => i === 0 || distanceBetween(point, all[i - 1]) > 0,
  );
  if (points.length > 3 && (ordered || isAerofoil(points))) return aerofoil(points);
  // Blank lines part outlines, if each of them ends where it began.
  const starts = [...rows.keys()].filter((i) => i === 0 || rows[i].followsGap);
  const rings = starts.map((start, i) => given.slice(start, starts[i + 1]));
  const areClosed = rings.every(
    (ring) => ring.length > 3 && distanceBetween(ring[0], ring[ring.length - 1]) === 0,
  );
  return solidWithin(areClosed ? rings : [points]);
}
