// The stress intensity factors of a curved crack, by the interaction integral over a disc round its tip.
//
// The auxiliary field uᵃ is that of a straight crack along the tip's tangent e₁, with its angle continued up to the
// true faces, so that it solves the equations of the tip's material. With P = σ ∂₁uᵃ + σᵃ ∂₁u − (σᵃ : ∇u) e₁,
//
//     I = ∫ (P·∇q + q div P) dx − ∫ q P·n ds over the faces,    div P = (σ − ℂ_tip ∇u) : ∂₁∇uᵃ − f·∂₁uᵃ,
//
// where q falls from 1 at the tip to 0 on the rim. Then K = E′ I/2. The term on the faces is what the curvature
// adds, and their load. It also holds across a kink.
import { readTerm } from "../../fem/integrand.js";
import { integrateEach } from "../../fem/integrate.js";
import { pointMeasure } from "../../fem/point-measure.js";
import { atQuadraturePoints } from "../../fem/pointwise.js";
import type { Measure } from "../../geometry/measure.js";
import { slitWidth } from "../../geometry/polytope/slit.js";
import { distanceBetween, type PlanePoint } from "../../geometry/polytope/spline.js";
import { probeOf } from "../../geometry/probe.js";
import { boundaryIn } from "../../geometry/restrict.js";
import { CellFrame, wholeCell } from "../../geometry/simplex.js";
import { cellCentroid } from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import { atMoment, atTime, ModelError } from "../errors.js";
import type { Output, Solution } from "../solution.js";
import { type CrackPath, headingOf, nearestAmong, partedAtTurn, tipOf } from "./path.js";

/** Row by row: entry 2i + j is ∂ⱼuᵢ, or σᵢⱼ. */
type Matrix = readonly number[];

interface Moduli {
  readonly shear: number;
  /** In plane stress, that which takes its place. */
  readonly lame: number;
}

const hooke = ({ shear, lame }: Moduli, [a, b, c, d]: Matrix): Matrix => [
  2 * shear * a + lame * (a + d),
  shear * (b + c),
  shear * (b + c),
  2 * shear * d + lame * (a + d),
];
const inner = (a: Matrix, b: Matrix): number => a.reduce((sum, entry, i) => sum + entry * b[i], 0);

/** The gradient of Williams' field of mode I or II with K = 1, and its derivative along the tangent. */
function tipField({ shear, lame }: Moduli, mode: number, r: number, angle: number): Matrix[] {
  const kappa = (lame + 3 * shear) / (lame + shear);
  // Each component is √r (a cos(θ/2) + b cos(3θ/2)), or the same with sines.
  const components: [a: number, b: number, phase: number][] =
    mode === 0
      ? [
          [kappa - 0.5, -0.5, 0],
          [kappa + 0.5, -0.5, -Math.PI / 2],
        ]
      : [
          [kappa + 1.5, 0.5, -Math.PI / 2],
          [1.5 - kappa, -0.5, 0],
        ];
  const [cos, sin, scale] = [
    Math.cos(angle),
    Math.sin(angle),
    1 / (2 * shear * Math.sqrt(2 * Math.PI * r)),
  ];
  const slopes = components.flatMap(([a, b, phase]) => {
    const [f, df, ddf] = [0, 1, 2].map((order) => {
      const shift = phase + (order * Math.PI) / 2;
      return (
        (a * Math.cos(angle / 2 + shift) + 3 ** order * b * Math.cos(1.5 * angle + shift)) /
        2 ** order
      );
    });
    // Each slope is g(θ)/√r: here are g and g′.
    return [
      [(cos * f) / 2 - sin * df, -(sin * f) / 2 - (cos * df) / 2 - sin * ddf],
      [(sin * f) / 2 + cos * df, (cos * f) / 2 - (sin * df) / 2 + cos * ddf],
    ];
  });
  return [
    slopes.map(([g]) => scale * g),
    slopes.map(([g, dg]) => (scale * (-(cos * g) / 2 - sin * dg)) / r),
  ];
}

/** Coordinates along the tip's tangent and to its left. */
function frameAt(path: CrackPath): {
  vector(x: number, y: number): number[];
  matrix(entries: ArrayLike<number>, first: number): Matrix;
  /** The distance from the tip, and the angle, which jumps by 2π on the crack alone. */
  polar(x: number, y: number): [r: number, angle: number];
} {
  const [tip, [u, v]] = [tipOf(path), headingOf(path)];
  const vector = (x: number, y: number): number[] => [u * x + v * y, u * y - v * x];
  const points = partedAtTurn(path)
    .near.toReversed()
    .map(([x, y]) => vector(x - tip[0], y - tip[1]));
  const radii = points.map(([x, y]) => Math.hypot(x, y));
  const turnBetween = ([a, b]: PlanePoint, [c, d]: PlanePoint): number =>
    Math.atan2(a * d - b * c, a * c + b * d);
  const angles = [Math.PI, Math.PI];
  for (let i = 2; i < points.length; i++)
    angles.push(angles[i - 1] + turnBetween(points[i - 1], points[i]));
  function polar(x: number, y: number): [number, number] {
    const at = vector(x - tip[0], y - tip[1]);
    const r = Math.hypot(...at);
    const next = radii.findIndex((radius, i) => i > 0 && (radius >= r || i === radii.length - 1));
    // Where the crack meets the circle through the point.
    const [[a, b], [c, d]] = [points[next - 1], points[next]];
    const [along, squared] = [a * (c - a) + b * (d - b), (c - a) ** 2 + (d - b) ** 2];
    const s = (Math.sqrt(along ** 2 + squared * (r * r - a * a - b * b)) - along) / squared;
    const meeting = [a + s * (c - a), b + s * (d - b)];
    const turn = turnBetween(meeting, at);
    return [
      r,
      angles[next] + turnBetween(points[next], meeting) + (turn < 0 ? turn : turn - 2 * Math.PI),
    ];
  }
  function matrix(entries: ArrayLike<number>, first: number): Matrix {
    const [upper, lower] = [0, 2].map((i) => vector(entries[first + i], entries[first + i + 1]));
    const [left, right] = [0, 1].map((j) => vector(upper[j], lower[j]));
    return [left[0], right[0], left[1], right[1]];
  }
  return { vector, matrix, polar };
}

/** The share of the disc's radius within which q is 1, and that of the way to an obstacle which the disc takes. */
const [plateau, reach] = [0.25, 0.8];
const degree = 6;

/** q, and its derivative by r. */
function weightAt(r: number, radius: number): [number, number] {
  const width = (1 - plateau) * radius;
  const s = Math.max(0, Math.min(1, (radius - r) / width));
  return [s ** 3 * (10 - 15 * s + 6 * s * s), (-30 * (s * (1 - s)) ** 2) / width];
}

/** ∫ q/√r dr from the tip to the rim. By parts its integrand is smooth, and flat at both ends. */
function singularIntegral(radius: number): number {
  const count = 200;
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const r = (radius * (i + 0.5)) / count;
    sum -= 2 * Math.sqrt(r) * weightAt(r, radius)[1];
  }
  return (sum * radius) / count;
}

/** The way from the tip to the nearest boundary, interface or other end, or to where the crack comes back. */
function clearanceOf(path: CrackPath, solution: Solution): number {
  const tip = tipOf(path);
  let least = Math.min(
    distanceBetween(tip, path[0]),
    nearestAmong(partedAtTurn(path).far, tip).distance,
  );
  for (const { measure, names } of solution.fluxes())
    if (!names.includes("crack"))
      atQuadraturePoints(measure, degree, "x, y", {}, ([x, y]) => {
        least = Math.min(least, distanceBetween(tip, [x, y]));
      });
  return least;
}

/** Of the material that holds the tip. */
function moduliAt(tip: PlanePoint, { materials, instant, bindings }: Solution): Moduli {
  for (const { index, plain } of materials) {
    const { activeCells, shape, mesh } = instant.regions[index].cut;
    const measure = pointMeasure(activeCells, tip);
    if (!measure || probeOf(shape, mesh).evaluate(Float64Array.from(tip)) > 0) continue;
    const [shear, lame] = integrateEach(measure, "own_", {
      ...bindings,
      own_: plain("[shear, lame]"),
    });
    return { shear, lame };
  }
  throw new ModelError(
    "crack",
    `the tip ${formatPoint(tip)} lies outside the solid${atTime(instant.t)}`,
  );
}

const entriesOf = (matrix: string): string =>
  ["x", "y"]
    .flatMap((row) => ["[1, 0]", "[0, 1]"].map((unit) => `(${matrix}*${unit}).${row}`))
    .join();

function factorsOf(path: CrackPath, solution: Solution): number[] {
  const { materials, instant } = solution;
  const [tip, heading, { vector, matrix, polar }] = [tipOf(path), headingOf(path), frameAt(path)];
  const radius = reach * clearanceOf(path, solution);
  const moduli = moduliAt(
    [0, 1].map((axis) => tip[axis] + 1e-3 * radius * heading[axis]),
    solution,
  );
  const { mesh } = instant.whole.cut;
  const isNear = (cell: number): boolean =>
    distanceBetween([...cellCentroid(mesh, cell)], tip) <
    radius + new CellFrame(mesh, cell).diameter(wholeCell(2));
  const nearby = (measure: Measure): Measure => ({
    ...boundaryIn({ ...measure, whole: new Int32Array(0) }, isNear),
    whole: measure.kind === "volume" ? measure.whole.filter(isNear) : measure.whole,
  });
  const [integrals, width] = [[0, 0], slitWidth(materials[0].mesh)];
  // The blunt end of the slit is no face of a sharp crack.
  const isInDisc = (r: number): boolean => r < radius && r > width;
  /** Visits the points in the disc for each mode. The values start with x, y and ∇u. */
  function add(
    measure: Measure,
    texts: string,
    bindings: Solution["bindings"],
    integrand: (values: Float64Array, gradient: Matrix, auxiliary: Matrix[], q: number[]) => number,
  ): void {
    atQuadraturePoints(nearby(measure), degree, texts, bindings, (values, weight) => {
      const [r, angle] = polar(values[0], values[1]);
      if (!isInDisc(r)) return;
      const [q, slope] = weightAt(r, radius);
      const weights = [q, slope * Math.cos(angle), slope * Math.sin(angle)];
      for (const mode of [0, 1])
        integrals[mode] +=
          weight * integrand(values, matrix(values, 2), tipField(moduli, mode, r, angle), weights);
    });
  }
  /** P·n, without its first term. */
  const ofAuxiliary = (gradient: Matrix, stress: Matrix, [nx, ny]: readonly number[]): number =>
    (stress[0] * nx + stress[1] * ny) * gradient[0] +
    (stress[2] * nx + stress[3] * ny) * gradient[2] -
    inner(stress, gradient) * nx;
  // The load's term grows as 1/√r, of which a Gauss rule misses a tenth in the last cell. So each face keeps its
  // load nearest to the tip, and what the rules leave of ∫ q/√r dr.
  const faces = [Math.PI, -Math.PI].map((angle) => ({
    angle,
    nearest: Infinity,
    load: [0, 0],
    missed: singularIntegral(radius),
  }));
  function noteLoad([x, y, nx, ny, tx, ty]: Float64Array, weight: number): void {
    const [[r, angle], normal] = [polar(x, y), vector(nx, ny)];
    if (!isInDisc(r)) return;
    // ±dr/ds, which is positive on the face to the left.
    const rate = Math.cos(angle) * normal[1] - Math.sin(angle) * normal[0];
    const face = faces[rate > 0 ? 0 : 1];
    face.missed -= (weight * Math.abs(rate) * weightAt(r, radius)[0]) / Math.sqrt(r);
    if (r < face.nearest) [face.nearest, face.load] = [r, vector(tx, ty)];
  }

  for (const { index, plain } of materials) {
    const names = {
      gradient_: plain("grad(u)"),
      stress_: plain("stress"),
      moduli_: plain("[shear, lame]"),
      load_: plain("force + density*gravity"),
    };
    const texts = `x, y, ${entriesOf("gradient_")}, ${entriesOf("stress_")}, moduli_.x, moduli_.y, load_.x, load_.y`;
    const bindings = { ...solution.bindings, ...names };
    add(
      instant.regions[index].cut.inside,
      texts,
      bindings,
      (values, gradient, [own, change], [q, qx, qy]) => {
        const [stress, [fx, fy]] = [matrix(values, 6), vector(values[12], values[13])];
        const excess = hooke(
          { shear: values[10] - moduli.shear, lame: values[11] - moduli.lame },
          gradient,
        );
        return (
          inner(stress, [own[0] * qx, own[0] * qy, own[2] * qx, own[2] * qy]) +
          ofAuxiliary(gradient, hooke(moduli, own), [qx, qy]) +
          q * (inner(excess, change) - fx * own[0] - fy * own[2])
        );
      },
    );
    for (const flux of solution.fluxes()) {
      if (!flux.names.includes("crack") || flux.regions[0] !== index) continue;
      const given = {
        ...flux.bindings,
        gradient_: names.gradient_,
        traction_: readTerm(flux).integrand,
      };
      const onFaces = `x, y, ${entriesOf("gradient_")}, n.x, n.y, traction_.x, traction_.y`;
      add(flux.measure, onFaces, given, (values, gradient, [own], [q]) => {
        const [normal, [tx, ty]] = [vector(values[6], values[7]), vector(values[8], values[9])];
        return -q * (tx * own[0] + ty * own[2] + ofAuxiliary(gradient, hooke(moduli, own), normal));
      });
      const loads = "x, y, n.x, n.y, traction_.x, traction_.y";
      atQuadraturePoints(nearby(flux.measure), degree, loads, given, noteLoad);
    }
  }
  for (const { angle, load, missed } of faces)
    for (const mode of [0, 1]) {
      const [own] = tipField(moduli, mode, 1, angle);
      integrals[mode] -= missed * (load[0] * own[0] + load[1] * own[2]);
    }
  const { shear, lame } = moduli;
  return integrals.map((integral) => (integral * 2 * shear * (lame + shear)) / (lame + 2 * shear));
}

/** Below this share of both factors' size, a negative K_I may be an error of the mesh. */
export const closing = 0.01;

/** K_II is positive if the face to the left of the tip's heading slides forwards. */
export const stressIntensity = (path: CrackPath, length: number): Output => ({
  names: () => ["KI", "KII", "tip.x", "tip.y", "crack.length"],
  prepare:
    ({ materials: [{ warn }] }) =>
    (solution) => {
      const [[KI, KII], [x, y]] = [factorsOf(path, solution), tipOf(path)];
      const message =
        "KI is negative, so the faces of the crack pass through each other. Their contact is not modelled.";
      if (KI < -closing * Math.hypot(KI, KII))
        warn(atMoment(solution.instant.t, message), "closed crack");
      return { KI, KII, "tip.x": x, "tip.y": y, "crack.length": length };
    },
});
