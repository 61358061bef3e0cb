// The inertia of a body of unit density, from its shape.
import { integrateEach } from "../../fem/integrate.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import { addScaled, cross, dot, scaled, type Vector } from "../../geometry/simplex.js";
import { CaseError } from "../errors.js";
import type { BodyMotion, PlacedBody, Poses } from "../geometry/bodies.js";
import type { Screw } from "./freedom.js";
import type { Geometry } from "../geometry/partition.js";

export interface Inertia {
  readonly volume: number;
  /** In the body's own frame. */
  readonly centroid: Vector;
  /** The rows of the tensor of inertia about the centroid, in that frame. */
  readonly tensor: readonly Vector[];
}

export const inOwnFrame = (axes: readonly Vector[], vector: Vector): Vector =>
  axes.map((axis) => dot(axis, vector));

export const inSpace = ([a, b, c]: readonly Vector[], own: Vector): Vector =>
  addScaled(addScaled(scaled(a, own[0]), b, own[1]), c, own[2]);

/** Of what lies in the mesh and in the container: a piston may reach into its walls, and a plane of symmetry may halve a body. */
export function measureInertia(
  { mesh, container }: Geometry,
  body: PlacedBody,
  t = 0,
  poses?: Poses,
): Inertia {
  const { axes } = body.motionAt(t, poses);
  const arm = `[x - cx, y - cy, ${mesh.dim > 2 ? "z - cz" : 0}]`;
  const own = [0, 1, 2].map((i) => `dot(${arm}, [a${i}0, a${i}1, a${i}2])`);
  const text = `[1, ${own}, ${own.flatMap((a) => own.map((b) => `${a}*${b}`))}]`;
  const frame = Object.fromEntries(
    axes.flatMap((axis, i) => axis.map((entry, j) => [`a${i}${j}`, entry])),
  );
  const [volume, ...moments] = body.copies
    .map((copy) => {
      const shapes = [copy.shapeAt(t, poses), ...(container ? [container.at(t)] : [])];
      const [cx, cy, cz] = copy.centreAt(t, poses);
      const { inside } = cutMesh(mesh, { kind: "intersect", shapes }, { order: 6 });
      return integrateEach(inside, text, { ...frame, cx, cy, cz });
    })
    .reduce((sums, each) => sums.map((sum, i) => sum + each[i]));
  const centroid = moments.slice(0, 3).map((moment) => moment / volume);
  const second = (i: number, j: number): number =>
    moments[3 + 3 * i + j] - volume * centroid[i] * centroid[j];
  const trace = second(0, 0) + second(1, 1) + second(2, 2);
  const tensor = [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? trace : 0) - second(i, j)));
  return { volume, centroid, tensor };
}

const known = new WeakMap<PlacedBody, Inertia>();

/** At the start. */
export function inertiaOf(geometry: Geometry, body: PlacedBody): Inertia {
  const inertia = known.get(body) ?? measureInertia(geometry, body);
  known.set(body, inertia);
  if (inertia.volume > 0) return inertia;
  throw new CaseError(
    body.freedom?.path ?? [],
    "this free body lies nowhere in the domain: its shape is negative inside, and in the frame whose origin is at its position",
  );
}

/** The momentum of a motion, and its angular momentum about the centroid. */
export function momentumOf(
  { volume, centroid, tensor }: Inertia,
  { axes }: BodyMotion,
  motion: Screw,
): Screw {
  const [velocity, spin] = [motion.slice(0, 3), motion.slice(3)];
  const ofCentroid = addScaled(velocity, cross(spin, inSpace(axes, centroid)), 1);
  return [
    ...scaled(ofCentroid, volume),
    ...inSpace(axes, inOwnFrame(tensor, inOwnFrame(axes, spin))),
  ];
}

/** A force at the centroid and a torque, as the same load about the body's position. */
export function aboutPosition({ centroid }: Inertia, { axes }: BodyMotion, load: Screw): Screw {
  const force = load.slice(0, 3);
  return [...force, ...addScaled(load.slice(3), cross(inSpace(axes, centroid), force), 1)];
}
