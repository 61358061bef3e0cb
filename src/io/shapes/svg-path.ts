// The outlines of an SVG path, as polygons.
import svgpath from "svgpath";
import { areaWithin } from "../../geometry/polytope/solid.js";
import {
  type Arc,
  distanceBetween,
  flatness,
  flattened,
  type PlanePoint,
} from "../../geometry/polytope/spline.js";
import { boundsOf, longestSide } from "../../mesh/bounds.js";
import { isCoordinate, LineError } from "./lines.js";

type Segment = ReturnType<typeof svgpath>["segments"][number];

const bezier =
  (controls: readonly PlanePoint[]): Arc =>
  (s) => {
    let points = controls;
    while (points.length > 1) {
      const before = points;
      points = before
        .slice(1)
        .map(([x, y], i) => [(1 - s) * before[i][0] + s * x, (1 - s) * before[i][1] + s * y]);
    }
    return points[0];
  };

/** From its ends to its centre, as in appendix B.2 of the SVG 2 specification. */
function ellipticArc(
  from: PlanePoint,
  [a, b, degrees, isLarge, isRising, ...to]: readonly number[],
): Arc {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const [dx, dy] = [(from[0] - to[0]) / 2, (from[1] - to[1]) / 2];
  const half = [(cos * dx + sin * dy) / a, (cos * dy - sin * dx) / b];
  const length = Math.hypot(...half);
  if (!(length > 0 && length < Infinity)) return bezier([from, to]);
  // Radii that are too small, or right but for rounding, become those of a half ellipse.
  const growth = length > 1 - 1e-12 ? length : 1;
  const [u, v] = half.map((each) => each / growth);
  const offset =
    growth === length ? 0 : (isLarge === isRising ? -1 : 1) * Math.sqrt(1 / length ** 2 - 1);
  const start = Math.atan2(v + offset * u, u - offset * v);
  const short = 2 * Math.asin(length / growth);
  const sweep = (isRising ? 1 : -1) * (isLarge ? 2 * Math.PI - short : short);
  return (s) => {
    if (s === 1) return to;
    const x = a * growth * (Math.cos(start + s * sweep) - Math.cos(start));
    const y = b * growth * (Math.sin(start + s * sweep) - Math.sin(start));
    return [from[0] + cos * x - sin * y, from[1] + sin * x + cos * y];
  };
}

function arcOf([kind, ...numbers]: Segment, from: PlanePoint): Arc {
  if (kind === "A") return ellipticArc(from, numbers.map(Number));
  const all = kind === "H" ? [...numbers, from[1]] : kind === "V" ? [from[0], ...numbers] : numbers;
  return bezier([
    from,
    ...all.flatMap((x, i) => (i % 2 === 0 ? [[x as number, all[i + 1] as number]] : [])),
  ]);
}

/** Each subpath, with whether it ends where it began. `line` is the path's in its file. */
export function outlinesOf(
  data: string,
  transform: string,
  line: number,
): { ring: PlanePoint[]; isClosed: boolean }[] {
  const path = svgpath(data).transform(transform).abs().unshort();
  if (path.err)
    throw new LineError(line, `This path cannot be read: ${path.err.replace("SvgPath: ", "")}.`);
  const subpaths: { arcs: Arc[]; isClosed: boolean }[] = [];
  path.iterate((segment, _, x, y) => {
    if (!segment.slice(1).every((each) => isCoordinate(each as number)))
      throw new LineError(line, "This has a coordinate that is not a finite number.");
    const latest = subpaths[subpaths.length - 1];
    if (segment[0] === "M") subpaths.push({ arcs: [], isClosed: false });
    else if (segment[0] === "Z") latest.isClosed = true;
    else if (latest.isClosed) subpaths.push({ arcs: [arcOf(segment, [x, y])], isClosed: false });
    else latest.arcs.push(arcOf(segment, [x, y]));
  });
  return subpaths.flatMap(({ arcs, isClosed }) => {
    const size = longestSide(
      boundsOf(
        2,
        arcs.flatMap((arc) => [0, 0.3, 0.7, 1].flatMap(arc)),
      ),
    );
    if (!(size > 0)) return [];
    const end = arcs[arcs.length - 1](1);
    // Relative coordinates that were rounded come back to the start only roughly.
    const returns = distanceBetween(arcs[0](0), end) < 1e-4 * size;
    const ring = [
      ...arcs.flatMap((arc) => flattened([arc], flatness * size)),
      ...(returns ? [] : [end]),
    ];
    return Math.abs(areaWithin(ring)) > 1e-12 * size ** 2 || ring.length > 3
      ? [{ ring, isClosed: isClosed || returns }]
      : [];
  });
}
