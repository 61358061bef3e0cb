import { formatPoint } from "../mesh/errors.js";

/** A shape that cannot be cut, such as a level set that is undefined somewhere. */
export class GeometryError extends Error {
  override readonly name = "GeometryError";
}

export function undefinedAt(position: readonly number[], dim: number): GeometryError {
  return new GeometryError(
    `The level set is not a number (NaN) at ${formatPoint(position.slice(0, dim))}. Look for a root, ` +
      "logarithm or power of a negative number, or 0/0: it must be defined on the whole mesh.",
  );
}
