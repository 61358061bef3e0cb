// A PNG picture as a shape on the unit square: what is dark, or else what is light within a dark frame.
import { contours } from "d3-contour";
import { decode, type DecodedPng } from "fast-png";
import { GeometryError } from "../../geometry/errors.js";
import { areaWithin, type Solid, solidWithin } from "../../geometry/polytope/solid.js";

const mostPixels = 25e6;

/** From 0 for white or transparent to 1 for black. */
function darknessOf({
  width,
  data,
  depth,
  channels,
  palette,
  transparency,
}: DecodedPng): (x: number, y: number) => number {
  const [full, perRow] = [2 ** depth - 1, Math.ceil((width * depth) / 8)];
  return (x, y) => {
    const first = (y * width + x) * channels;
    const packed = (): number =>
      (data[y * perRow + ((x * depth) >> 3)] >> (8 - depth - ((x * depth) % 8))) & full;
    const sample = (channel: number): number => (depth < 8 ? packed() : data[first + channel]);
    if (palette && channels === 1) {
      const [red = 0, green = 0, blue = 0, alpha = 255] = palette[sample(0)] ?? [];
      return ((1 - (0.299 * red + 0.587 * green + 0.114 * blue) / 255) * alpha) / 255;
    }
    if (transparency?.every((value, channel) => value === sample(channel))) return 0;
    const light =
      channels < 3 ? sample(0) : 0.299 * sample(0) + 0.587 * sample(1) + 0.114 * sample(2);
    return (1 - light / full) * (channels % 2 === 0 ? sample(channels - 1) / full : 1);
  };
}

function decoded(bytes: Uint8Array): DecodedPng {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [width, height] = [16, 20].map((at) => (bytes.length >= 24 ? view.getUint32(at) : 0));
  if (width * height > mostPixels)
    throw new GeometryError(
      `It has ${width} × ${height} pixels, above the limit of ${mostPixels / 1e6} million: scale it down.`,
    );
  try {
    return decode(bytes, { checkCrc: true });
  } catch (error) {
    throw new GeometryError(
      `This PNG of ${bytes.length} bytes is damaged or cut short: ${(error as Error).message}`,
    );
  }
}

/** Its outline runs where the grey is halfway between the darkest and the lightest, so soft edges give smooth ones. */
export function parseMask(bytes: Uint8Array): Solid {
  const png = decoded(bytes);
  const [{ width, height }, darkness] = [png, darknessOf(png)];
  // A rim that repeats the outer pixels keeps the corners of the picture sharp.
  const within = (i: number, count: number): number => Math.max(0, Math.min(count - 1, i - 1));
  const values = new Float32Array((width + 2) * (height + 2)).map((_, at) =>
    darkness(within(at % (width + 2), width), within(Math.floor(at / (width + 2)), height)),
  );
  const [low, high] = [Math.min, Math.max].map((extreme) => values.reduce((a, b) => extreme(a, b)));
  if (!(high > low))
    throw new GeometryError("The picture has one colour throughout, so it shows no shape.");
  // Off the middle, which a pixel may have exactly.
  const level = low + 0.5000001 * (high - low);
  const isRim = (at: number): boolean =>
    at < width + 2 || at >= values.length - width - 2 || (at + 1) % (width + 2) < 2;
  const sign = values.every((value, at) => value > level || !isRim(at)) ? -1 : 1;
  const { coordinates } = contours()
    .size([width + 2, height + 2])
    .contour(values.map((value) => sign * value) as unknown as number[], sign * level);
  const clamped = (x: number): number => Math.max(0, Math.min(1, x));
  const rings = coordinates
    .flat()
    .map((ring) => ring.map(([x, y]) => [clamped((x - 1) / width), clamped(1 - (y - 1) / height)]));
  const notes =
    sign < 0 ? ["its whole frame is dark, so what is light is taken for the shape"] : [];
  return {
    ...solidWithin(
      rings.filter((ring) => Math.abs(areaWithin(ring)) * width * height > 1e-6),
      notes,
    ),
    isPicture: true,
  };
}
