import type { Mesh } from "../mesh/mesh.js";
import type { LevelSet } from "./level-sets/level-set.js";

/**
 * A region of space: where a level set is negative, or a combination of such regions. A name
 * stands for the boundary that comes from the level sets below it.
 */
export type Shape = {
  name?: string;
  /** Throws a `GeometryError` if the shape is undefined somewhere on the mesh. */
  check?: (mesh: Mesh) => void;
} & (
  | { kind: "levelset"; levelSet: LevelSet }
  | { kind: "union" | "intersect"; shapes: Shape[] }
  | { kind: "not"; shape: Shape }
);

export function subshapes(shape: Shape): readonly Shape[] {
  if (shape.kind === "levelset") return [];
  return shape.kind === "not" ? [shape.shape] : shape.shapes;
}
