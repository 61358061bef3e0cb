/** A shape that cannot be cut, such as a level set that is undefined somewhere. */
export class GeometryError extends Error {
  override readonly name = "GeometryError";
}

/** A physical point as messages show it. */
export function formatPoint(point: ArrayLike<number>, dim = point.length): string {
  return `(${Array.from({ length: dim }, (_, axis) => Number(point[axis].toPrecision(6))).join(", ")})`;
}
