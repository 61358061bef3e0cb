// What an SVG drawing paints, in its user units and with y pointing up.
import { GeometryError } from "../../geometry/errors.js";
import { areaWithin, type Solid, solidWithin } from "../../geometry/polytope/solid.js";
import type { Shape } from "../../geometry/shape.js";
import { boundsOf } from "../../mesh/bounds.js";
import { formatPoint } from "../../mesh/errors.js";
import { isCoordinate, LineError, quoted } from "./lines.js";
import { outlinesOf } from "./svg-path.js";

type Attributes = ReadonlyMap<string, string>;

/** What an element has from itself and from those round it. */
interface Inherited {
  readonly transform: string;
  readonly fill: string;
  readonly rule: string;
  readonly isHidden: boolean;
}

interface Drawn extends Inherited {
  readonly outlines: ReturnType<typeof outlinesOf>;
  readonly line: number;
}

const unseen = ["defs", "clipPath", "mask", "marker", "pattern", "symbol", "metadata"];
const unread = ["text", "image", "use"];

/** The path that an element stands for, if it is one that encloses something. */
function pathOf(tag: string, attributes: Attributes, line: number): string | undefined {
  function length(name: string, standard = 0): number {
    const text = attributes.get(name);
    const value = text === undefined ? standard : Number(text.replace(/px$/, ""));
    if (isCoordinate(value)) return value;
    throw new LineError(line, `${name} must be a plain number, not ${quoted(text ?? "")}.`);
  }
  function rounded(
    x: number,
    y: number,
    width: number,
    height: number,
    a: number,
    b: number,
  ): string {
    const [across, down] = [width - 2 * a, height - 2 * b];
    const turn = (right: number, lower: number): string =>
      `a ${a} ${b} 0 0 1 ${right * a} ${lower * b}`;
    return `M ${x + a} ${y} h ${across} ${turn(1, 1)} v ${down} ${turn(-1, 1)} h ${-across} ${turn(-1, -1)} v ${-down} ${turn(1, -1)} z`;
  }
  if (tag === "path") return attributes.get("d");
  if (tag === "polygon" || tag === "polyline")
    return `M ${attributes.get("points") || "0 0"}${tag === "polygon" ? " z" : ""}`;
  if (tag !== "rect" && tag !== "circle" && tag !== "ellipse") return undefined;
  const [a, b] =
    tag === "circle"
      ? [length("r"), length("r")]
      : [length("rx", length("ry")), length("ry", length("rx"))];
  if (tag !== "rect") return rounded(length("cx") - a, length("cy") - b, 2 * a, 2 * b, a, b);
  const [width, height] = [length("width"), length("height")];
  return rounded(
    length("x"),
    length("y"),
    width,
    height,
    Math.min(a, width / 2),
    Math.min(b, height / 2),
  );
}

const declarationsOf = (style = ""): [string, string][] =>
  style.split(";").map((each) => each.split(":").map((part) => part.trim()) as [string, string]);

/** A tag's attributes, with what the rules for its classes and its own style say. */
function attributesOf(text: string, classes: ReadonlyMap<string, string>): Attributes {
  const pairs = [...text.matchAll(/(?<![\w:-])([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)];
  const own = new Map(
    pairs.map(([, name, first, second]) => [
      name,
      (first ?? second).replace(/&#x?\w+;/g, " ").trim(),
    ]),
  );
  const styles = [
    ...(own.get("class")?.split(/\s+/) ?? []).map((name) => classes.get(name)),
    own.get("style"),
  ];
  return new Map([...own, ...styles.flatMap((style) => declarationsOf(style))]);
}

function classesOf(text: string): Map<string, string> {
  const classes = new Map<string, string>();
  const sheet = text
    .split("<style")
    .slice(1)
    .map((rest) => rest.split("</style")[0])
    .join("");
  for (const [selectors, style = ""] of sheet.split("}").map((rule) => rule.split("{")))
    for (const [, name] of selectors.matchAll(/\.([\w-]+)/g))
      classes.set(name, `${classes.get(name) ?? ""};${style}`);
  return classes;
}

/** Takes y to point up, with the picture where it was. */
function upright(attributes: Attributes): string {
  const [, top = 0, , height = parseFloat(attributes.get("height") ?? "")] =
    attributes
      .get("viewBox")
      ?.split(/[\s,]+/)
      .map(Number) ?? [];
  return `matrix(1 0 0 -1 0 ${2 * top + height || 0})`;
}

function drawnIn(text: string, notes: Set<string>): Drawn[] {
  const [classes, drawn] = [classesOf(text), [] as Drawn[]];
  const open: (Inherited & { tag: string; line: number })[] = [];
  let [line, counted] = [1, 0];
  const tags =
    /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<(\/?)(?:[\w-]+:)?([\w-]+)(?![\w:-])([^<>]*)>/g;
  for (const { 1: closes, 2: tag, 3: rest, index } of text.matchAll(tags)) {
    for (; counted < index; counted++) if (text[counted] === "\n") line++;
    if (closes && open.pop()?.tag !== tag)
      throw new LineError(line, `This </${tag}> closes nothing.`);
    if (closes || !tag) continue;
    const [attributes, outer] = [attributesOf(rest, classes), open.at(-1)];
    const own = {
      transform: `${outer?.transform ?? upright(attributes)} ${attributes.get("transform") ?? ""}`,
      fill: attributes.get("fill")?.toLowerCase() ?? outer?.fill ?? "black",
      rule: attributes.get("fill-rule") ?? outer?.rule ?? "nonzero",
      isHidden:
        outer?.isHidden ||
        unseen.includes(tag) ||
        attributes.get("display") === "none" ||
        attributes.get("visibility") === "hidden",
    };
    if (!rest.endsWith("/")) open.push({ ...own, tag, line });
    // A white rectangle that covers the page is only its background.
    if (own.isHidden || (tag === "rect" && attributes.get("width") === "100%")) continue;
    if (unread.includes(tag))
      notes.add(`left out <${tag}>, which is not read: convert it to paths`);
    const path = pathOf(tag, attributes, line);
    if (path) drawn.push({ ...own, line, outlines: outlinesOf(path, own.transform, line) });
  }
  if (open.length > 0)
    throw new LineError(
      open[open.length - 1].line,
      `This <${open[open.length - 1].tag}> is never closed, so the file is cut short.`,
    );
  return drawn.filter(({ outlines }) => outlines.length > 0);
}

function filled({ outlines, rule, line }: Drawn): Solid {
  const rings = outlines.map(({ ring }) => ring);
  const turns = rings.map((ring) => Math.sign(areaWithin(ring)));
  const isUnwound = (inner: number, around: readonly number[]): boolean =>
    around.reduce((sum, i) => sum + turns[i], turns[inner]) === 0;
  try {
    return solidWithin(rings, [], rule === "evenodd" ? undefined : isUnwound);
  } catch (error) {
    throw error instanceof GeometryError ? new LineError(line, error.message) : error;
  }
}

/** Each filled element paints over the earlier ones, and a white one erases. Without any, closed outlines count. */
export function parseSvg(text: string): Solid {
  const notes = new Set<string>();
  const drawn = drawnIn(text, notes);
  const isFilled = ({ fill }: Drawn): boolean => fill !== "none" && fill !== "transparent";
  const isWhite = ({ fill }: Drawn): boolean =>
    /^(white|#fff|#ffffff|rgb\(255,\s*255,\s*255\))$/.test(fill);
  const first = drawn.findIndex((each) => isFilled(each) && !isWhite(each));
  if (first < 0) {
    const outlines = drawn.flatMap(({ outlines, line }) =>
      outlines.map((outline) => ({ ...outline, line })),
    );
    const open = outlines.find(({ isClosed }) => !isClosed);
    if (open)
      throw new LineError(
        open.line,
        `This outline is open at ${formatPoint(open.ring[0])}, and is not filled: join its ends.`,
      );
    if (outlines.length === 0)
      throw new GeometryError(
        `It draws no closed outline${notes.size > 0 ? `; ${[...notes].join("; ")}` : ""}.`,
      );
    return solidWithin(
      outlines.map(({ ring }) => ring),
      [...notes],
    );
  }
  if (!drawn.every(isFilled)) notes.add("left out the outlines that are not filled");
  const layers = drawn
    .slice(first)
    .filter(isFilled)
    .map((each) => ({ ...filled(each), erases: isWhite(each) }));
  let painted: Shape[] = [];
  for (const { shape, erases } of layers) {
    if (erases)
      painted = [
        {
          kind: "intersect",
          shapes: [
            { kind: "union", shapes: painted },
            { kind: "not", shape },
          ],
        },
      ];
    else painted.push(shape);
  }
  const vertices = Float64Array.from(
    layers.flatMap((layer) => (layer.erases ? [] : [...layer.vertices])),
  );
  return {
    dim: 2,
    shape: { kind: "union", shapes: painted },
    vertices,
    bounds: boundsOf(2, vertices),
    notes: notes.size > 0 ? [`${[...notes].join("; ")}.`] : [],
  };
}
