import { Scope } from "../formula/scope.js";
import { describe, isScalar } from "../formula/tensor.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Cut, CutOptions } from "./cut.js";
import { cutMesh } from "./cut-mesh.js";
import { GeometryError } from "./errors.js";
import { formulaShape } from "./formula-shape.js";

/** Cuts a mesh by a level set, which is negative inside. `t` is the time that the formula sees. */
export function cut(
  mesh: Mesh,
  levelSet: string,
  options: CutOptions & { readonly t?: number } = {},
): Cut {
  const value = new Scope({ dim: mesh.dim }).read(levelSet);
  if (!isScalar(value)) throw new GeometryError(`A level set is a scalar, not ${describe(value)}.`);
  return cutMesh(mesh, formulaShape(value, mesh.dim)(options.t ?? 0), options);
}
