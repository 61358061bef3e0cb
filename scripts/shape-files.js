// Geometry files of known volume, tidy and untidy, for the tests, the fuzzer and the benchmark.
import { encode } from "fast-png";

/** The triangles of a sphere with n circles of latitude, whose radius may vary. */
export function globe(n, radiusOf = () => 1) {
  const point = (i, j) => {
    const [a, b] = [(Math.PI * i) / n, i % n === 0 ? 0 : (Math.PI * (j % (2 * n))) / n];
    const r = radiusOf(a, b);
    return [Math.sin(a) * Math.cos(b), Math.sin(a) * Math.sin(b), Math.cos(a)].map((x) =>
      Math.fround(r * x),
    );
  };
  const triangles = [];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < 2 * n; j++) {
      if (i < n - 1) triangles.push([point(i, j), point(i + 1, j), point(i + 1, j + 1)]);
      if (i > 0) triangles.push([point(i, j), point(i + 1, j + 1), point(i, j + 1)]);
    }
  }
  return triangles;
}

/** The triangles of a box between two corners. */
export function brick(low, high) {
  const corner = (bits) => low.map((x, axis) => ((bits >> axis) & 1 ? high[axis] : x));
  const faces = ["0231", "4576", "0154", "2673", "0462", "1375"].map((face) =>
    [...face].map(corner),
  );
  return faces.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]);
}

export function sizeOf(triangles) {
  let [volume, area] = [0, 0];
  for (const [a, b, c] of triangles) {
    const [u, v] = [b, c].map((corner) => corner.map((x, i) => x - a[i]));
    const normal = [0, 1, 2].map(
      (i) => u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3],
    );
    volume += normal.reduce((sum, x, i) => sum + x * a[i], 0) / 6;
    area += Math.hypot(...normal) / 2;
  }
  return { volume, area };
}

/** Its header begins as a text file's does, as some programs have it. */
export function binaryStl(triangles) {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write("solid part");
  bytes.writeUInt32LE(triangles.length, 80);
  triangles.forEach((corners, i) =>
    corners.flat().forEach((x, k) => bytes.writeFloatLE(x, 96 + 50 * i + 4 * k)),
  );
  return bytes;
}

export function textStl(triangles) {
  const facet = (corners) =>
    [
      "facet normal 0 0 0",
      "outer loop",
      ...corners.map((point) => `vertex ${point.join(" ")}`),
      "endloop",
      "endfacet",
    ].join("\n");
  return ["solid part", ...triangles.map(facet), "endsolid part", ""].join("\n");
}

export function obj(triangles) {
  const face = (corners) =>
    [...corners.map((point) => `v ${point.join(" ")}`), "f -3/1 -2/1 -1//2"].join("\n");
  return ["# a part", ...triangles.map(face), ""].join("\n");
}

/** The two sides of a NACA 0012 from its nose. With −0.1015 its trailing edge is open. */
export function nacaSides(n, last = -0.1036) {
  const xs = Array.from({ length: n + 1 }, (_, i) => (1 - Math.cos((Math.PI * i) / n)) / 2);
  const half = (x) =>
    0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 + last * x ** 4);
  return [1, -1].map((sign) => xs.map((x) => `${x.toFixed(7)} ${(sign * half(x)).toFixed(7)}`));
}

export const nacaArea = (last = -0.1036) =>
  1.2 * ((2 * 0.2969) / 3 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 + last / 5);
export const selig = ([upper, lower]) =>
  ["NACA 0012", ...upper.toReversed(), ...lower.slice(1), ""].join("\n");
export const lednicer = ([upper, lower]) =>
  ["NACA 0012", `${upper.length}. ${lower.length}.`, "", ...upper, "", ...lower, ""].join("\n");

export const svg = (body) => `<?xml version="1.0"?>\n<svg viewBox="0 0 10 10">\n${body}\n</svg>\n`;

/** A grey picture of a function of the unit square, from 0 for white to 1 for black. */
export function png(size, darkness) {
  const data = new Uint8Array(size * size).map((_, i) => {
    const value = darkness(((i % size) + 0.5) / size, 1 - (Math.floor(i / size) + 0.5) / size);
    return Math.round(255 * (1 - Math.max(0, Math.min(1, value))));
  });
  return encode({ width: size, height: size, channels: 1, data });
}
