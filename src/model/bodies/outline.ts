// Points on a body's wall, in its own frame.
import { normalAt } from "../../geometry/boundary/boundary-points.js";
import { boundarySimplices } from "../../geometry/boundary/tessellate.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import { probeOf } from "../../geometry/probe.js";
import { addScaled, cross, dot, norm, type Vector } from "../../geometry/simplex.js";
import { largestCell } from "../../mesh/cell-map.js";
import type { Mesh } from "../../mesh/mesh.js";
import type { BodyMotion, PlacedBody } from "../geometry/bodies.js";
import { inOwnFrame } from "./inertia.js";

export interface Outline {
  /** A fraction of a cell apart, corners among them. */
  readonly points: readonly Vector[];
  readonly normals: readonly Vector[];
  /** Of a ball round the frame's origin that holds them. */
  readonly radius: number;
  /** Of the largest cell that the wall cuts at the start. */
  readonly cellSize: number;
}

export const inThree = (vector: ArrayLike<number>): Vector => [
  vector[0],
  vector[1],
  vector[2] ?? 0,
];

const known = new WeakMap<PlacedBody, Outline>();

/** As much of it as lies in the mesh at the start. */
export function outlineOf(mesh: Mesh, body: PlacedBody): Outline {
  if (known.has(body)) return known.get(body) as Outline;
  const { axes } = body.motionAt(0);
  const [points, normals]: Vector[][] = [[], []];
  let cellSize = 0;
  for (const copy of body.copies) {
    const cut = cutMesh(mesh, copy.shapeAt(0), { order: 2 });
    const [corners, probe] = [
      boundarySimplices(cut, mesh.dim === 2 ? 4 : 2),
      probeOf(cut.shape, mesh),
    ];
    cellSize = Math.max(cellSize, largestCell(mesh, cut.cutCells.indices));
    const seen = new Set<string>();
    for (let at = 0; at < corners.length; at += mesh.dim) {
      const point = corners.subarray(at, at + mesh.dim);
      const key = String(point.map((x) => Math.round((64 * x) / cellSize)));
      if (seen.has(key)) continue;
      seen.add(key);
      points.push(inOwnFrame(axes, addScaled(inThree(point), copy.centreAt(0), -1)));
      normals.push(inOwnFrame(axes, inThree(normalAt(probe, point))));
    }
  }
  const radius = points.reduce((most, point) => Math.max(most, norm(point)), 0);
  known.set(body, { points, normals, radius, cellSize });
  return { points, normals, radius, cellSize };
}

/** The greatest speed of a body's wall, and the greatest along its normal. */
export function wallSpeeds(
  mesh: Mesh,
  body: PlacedBody,
  { velocity, angularVelocity, axes }: BodyMotion,
): [whole: number, normal: number] {
  const { points, normals } = outlineOf(mesh, body);
  const [shift, spin] = [velocity, angularVelocity].map((each) => inOwnFrame(axes, each));
  let [whole, normal] = [0, 0];
  points.forEach((point, i) => {
    const own = addScaled(shift, cross(spin, point), 1);
    [whole, normal] = [
      Math.max(whole, norm(own)),
      Math.max(normal, Math.abs(dot(own, normals[i])) || 0),
    ];
  });
  return [whole, normal];
}
