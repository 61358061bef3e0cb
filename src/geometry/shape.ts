import type { Mesh } from "../mesh/mesh.js";
import { type Condition, join, negation } from "./condition.js";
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

export const everywhere: Shape = { kind: "intersect", shapes: [] };

export function subshapes(shape: Shape): readonly Shape[] {
  if (shape.kind === "levelset") return [];
  return shape.kind === "not" ? [shape.shape] : shape.shapes;
}

export const levelSetsOf = (shape: Shape): LevelSet[] =>
  shape.kind === "levelset" ? [shape.levelSet] : subshapes(shape).flatMap(levelSetsOf);

/** The same tree of other level sets, without its checks. `replace` is asked once for each. */
export function mapLevelSets(shape: Shape, replace: (levelSet: LevelSet) => LevelSet): Shape {
  const replacements = new Map([...new Set(levelSetsOf(shape))].map((own) => [own, replace(own)]));
  const convert = (node: Shape): Shape => {
    const { kind, name } = node;
    if (kind === "levelset")
      return { kind, name, levelSet: replacements.get(node.levelSet) as LevelSet };
    if (kind === "not") return { kind, name, shape: convert(node.shape) };
    return { kind, name, shapes: node.shapes.map(convert) };
  };
  return convert(shape);
}

/** The boundary that one level set gives a shape, and the names that it goes by. */
export interface ShapePart {
  readonly levelSet: LevelSet;
  readonly names: readonly string[];
}

/** Being inside a shape, and the smooth parts of its boundary. */
export function conditionOf(shape: Shape): { condition: Condition<LevelSet>; parts: ShapePart[] } {
  const parts: ShapePart[] = [];
  const numbered = new Map<LevelSet, Map<string, number>>();
  // A level set may recur in a shape; under one sign and the same names it is one part.
  const partOf = (levelSet: LevelSet, names: readonly string[], sign: number): number => {
    const known = numbered.get(levelSet) ?? new Map<string, number>();
    const key = JSON.stringify([sign, names]);
    const part = known.get(key) ?? parts.push({ levelSet, names }) - 1;
    numbered.set(levelSet, known.set(key, part));
    return part;
  };
  const convert = (node: Shape, outer: readonly string[], sign: number): Condition<LevelSet> => {
    const names = node.name === undefined ? outer : [...outer, node.name];
    if (node.kind === "levelset") {
      const part = partOf(node.levelSet, names, sign);
      return { kind: "literal", leaf: node.levelSet, sign: -1, part };
    }
    if (node.kind === "not") return negation(convert(node.shape, names, -sign));
    const terms = subshapes(node).map((member) => convert(member, names, sign));
    return join(node.kind === "union" ? "or" : "and", terms);
  };
  return { condition: convert(shape, [], -1), parts };
}

/** Every name in a shape, even of a part that no level set bounds. */
export function namesIn(shape: Shape): string[] {
  const own = shape.name === undefined ? [] : [shape.name];
  return [...new Set([...own, ...subshapes(shape).flatMap(namesIn)])];
}
