// Distances between simplices that are given by their corners, three coordinates each (z = 0 in 2D).

/** Whether two simplices that do not overlap come within `distance` of each other. */
export function simplicesWithin(a: Float64Array, b: Float64Array, distance: number): boolean {
  const squared = distance * distance;
  if (cornerWithin(a, b, squared) || cornerWithin(b, a, squared)) return true;
  // In the plane, one of the two closest points is always a corner.
  if (Math.max(a.length, b.length) < 12) return false;
  for (let p = 0; p < a.length; p += 3) {
    for (let q = p + 3; q < a.length; q += 3) {
      for (let r = 0; r < b.length; r += 3) {
        for (let s = r + 3; s < b.length; s += 3) {
          setDifference(u, a, q, a, p);
          setDifference(v, b, r, b, s);
          setDifference(w, b, r, a, p);
          if (squaredHeight(false) <= squared) return true;
        }
      }
    }
  }
  return false;
}

const u = new Float64Array(3);
const v = new Float64Array(3);
const w = new Float64Array(3);

/** Whether a corner of `a` is close to an edge or a face of `b`. */
function cornerWithin(a: Float64Array, b: Float64Array, squared: number): boolean {
  const spatial = Math.max(a.length, b.length) === 12;
  for (let corner = 0; corner < a.length; corner += 3) {
    for (let p = 0; p < b.length - 3; p += 3) {
      setDifference(w, a, corner, b, p);
      for (let q = p + 3; q < b.length; q += 3) {
        setDifference(u, b, q, b, p);
        const along = Math.min(1, Math.max(0, dot(u, w) / dot(u, u) || 0));
        if (squaredMiss(along, 0) <= squared) return true;
        for (let r = q + 3; spatial && r < b.length; r += 3) {
          setDifference(v, b, r, b, p);
          if (squaredHeight(true) <= squared) return true;
        }
      }
    }
  }
  return false;
}

/**
 * The least |w − s·u − t·v|², or Infinity if it is taken outside the unit triangle or square of
 * (s, t). The square gives the distance between two edges.
 */
function squaredHeight(triangle: boolean): number {
  const uu = dot(u, u);
  const uv = dot(u, v);
  const vv = dot(v, v);
  const det = uu * vv - uv * uv;
  const s = (vv * dot(u, w) - uv * dot(v, w)) / det;
  const t = (uu * dot(v, w) - uv * dot(u, w)) / det;
  const within = s >= 0 && t >= 0 && (triangle ? s + t : Math.max(s, t)) <= 1;
  return within ? squaredMiss(s, t) : Infinity;
}

function squaredMiss(s: number, t: number): number {
  let sum = 0;
  for (let i = 0; i < 3; i++) sum += (w[i] - s * u[i] - t * v[i]) ** 2;
  return sum;
}

function setDifference(
  out: Float64Array,
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
): void {
  out[0] = a[i] - b[j];
  out[1] = a[i + 1] - b[j + 1];
  out[2] = a[i + 2] - b[j + 2];
}

function dot(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
