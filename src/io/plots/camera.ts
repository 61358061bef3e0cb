// From where a surface in space is seen.
import { cross, dot, norm, scaled, type Vector } from "../../geometry/simplex.js";
import type { Window } from "./view.js";

/** Where the viewer stands, in radians: round the upright z axis from x, and above the plane z = 0. */
export interface Turn {
  readonly azimuth: number;
  readonly elevation: number;
}

export const usualTurn: Turn = {
  azimuth: Math.atan2(0.7, 1),
  elevation: Math.atan2(0.65, Math.hypot(1, 0.7)),
};

/** Unit vectors. */
export interface Camera {
  /** To the viewer. */
  readonly towards: Vector;
  readonly right: Vector;
  readonly up: Vector;
  /** To a light above the viewer's left shoulder. */
  readonly light: Vector;
}

export function cameraAt({ azimuth, elevation }: Turn = usualTurn): Camera {
  const [x, y, level] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation)];
  const [towards, right] = [
    [level * x, level * y, Math.sin(elevation)],
    [-y, x, 0],
  ];
  const up = cross(towards, right);
  const light = towards.map((each, i) => each + 0.45 * up[i] - 0.35 * right[i]);
  return { towards, right, up, light: scaled(light, 1 / norm(light)) };
}

/** The coordinates of points in space along some axes. */
export function projected(positions: Float64Array, axes: readonly Vector[]): Float64Array {
  const result = new Float64Array((positions.length / 3) * axes.length);
  axes.forEach(([x, y, z], axis) => {
    for (let i = 0, at = axis; i < positions.length; i += 3, at += axes.length)
      result[at] = x * positions[i] + y * positions[i + 1] + z * positions[i + 2];
  });
  return result;
}

/** The square round a ball, whose size does not change as the view turns. */
export function ballWindow(centre: Vector, radius: number, turn: Turn): Window {
  const { right, up } = cameraAt(turn);
  const [x, y] = [dot(centre, right), dot(centre, up)];
  return [
    [x - radius, x + radius],
    [y - radius, y + radius],
  ];
}
