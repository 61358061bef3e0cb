import { apply, negate } from "../formula/algebra.js";
import { dependsOn, type Expr, time } from "../formula/expression.js";
import type { Offset } from "../geometry/level-sets/formula-level-set.js";
import { formulaShape } from "../geometry/level-sets/formula-shape.js";
import type { Shape } from "../geometry/shape.js";
import { CaseError, type KeyPath } from "./errors.js";
import { CaseFormulas } from "./formulas.js";
import type { ShapeNode, ShapeSpec } from "./keys.js";
import type { CommonCase } from "./schema.js";

/** A domain or region of a case. */
export interface CaseShape {
  at(t: number, offset?: Offset): Shape;
  /** The whole tree as one formula, negative inside. */
  readonly levelSet: Expr;
  readonly moves: boolean;
}

/** For each name in a shape, the names of the nodes round it, the innermost first. */
export type PartNames = Map<string, readonly string[]>;

const nodeKinds = ["levelset", "union", "intersect", "not"] as const;
const reservedParts = ["cut", "box", "domain", "inside", "outside", "interface"];

/** The key that holds a case's shape. */
export const shapeKey = (spec: { interface?: ShapeSpec }): "domain" | "interface" =>
  spec.interface === undefined ? "domain" : "interface";

function kindOf(node: ShapeNode, path: KeyPath): (typeof nodeKinds)[number] {
  const kinds = nodeKinds.filter((kind) => node[kind] !== undefined);
  if (kinds.length === 1) return kinds[0];
  throw new CaseError(path, `give exactly one of ${nodeKinds.join(", ")}`);
}

export function readShape(spec: ShapeSpec, path: KeyPath, formulas: CaseFormulas): CaseShape {
  const leaf = (levelSet: Expr): CaseShape => ({
    at: formulaShape(levelSet, formulas.dim),
    levelSet,
    moves: dependsOn([levelSet], time),
  });
  if (typeof spec !== "object") return leaf(formulas.scalar(spec, path));
  const kind = kindOf(spec, path);
  const inner = [...path, kind];
  let shape: CaseShape;
  if (kind === "levelset") {
    shape = leaf(formulas.scalar(spec.levelset ?? 0, inner));
  } else if (kind === "not") {
    const { at, levelSet, moves } = readShape(spec.not ?? 0, inner, formulas);
    shape = {
      at: (t, offset) => ({ kind, shape: at(t, offset) }),
      levelSet: negate(levelSet),
      moves,
    };
  } else {
    const members = (spec[kind] ?? []).map((member, i) =>
      readShape(member, [...inner, i], formulas),
    );
    shape = {
      at: (t, offset) => ({ kind, shapes: members.map((member) => member.at(t, offset)) }),
      levelSet: members
        .map(({ levelSet }) => levelSet)
        .reduce((a, b) => apply(kind === "union" ? "min" : "max", a, b)),
      moves: members.some(({ moves }) => moves),
    };
  }
  const { name } = spec;
  // A union of one keeps a name that the inner shape has already.
  return name === undefined
    ? shape
    : { ...shape, at: (t, offset) => ({ kind: "union", shapes: [shape.at(t, offset)], name }) };
}

export function partNamesOf(spec: ShapeSpec | undefined, path: KeyPath): PartNames {
  const names: PartNames = new Map();
  const visit = (
    node: ShapeSpec | undefined,
    here: KeyPath,
    enclosing: readonly string[],
  ): void => {
    if (typeof node !== "object") return;
    const { name } = node;
    if (name !== undefined) {
      if (reservedParts.includes(name)) {
        throw new CaseError(
          [...here, "name"],
          `"${name}" has a fixed meaning: choose another name`,
        );
      }
      if (String(names.get(name) ?? enclosing) !== String(enclosing)) {
        throw new CaseError(
          [...here, "name"],
          `"${name}" is also used inside other named parts: choose another name`,
        );
      }
      names.set(name, enclosing);
    }
    const around = name === undefined ? enclosing : [name, ...enclosing];
    visit(node.not, [...here, "not"], around);
    for (const kind of ["union", "intersect"] as const) {
      node[kind]?.forEach((member, i) => visit(member, [...here, kind, i], around));
    }
  };
  visit(spec, path, []);
  return names;
}

/** Whether a shape moves. A faulty one does not: its fault is reported when the case is run. */
export function mentionsTime(spec: ShapeSpec | undefined, definitions: CommonCase["let"]): boolean {
  const movesIn = (dim: number): boolean => {
    try {
      return spec !== undefined && readShape(spec, [], new CaseFormulas(definitions, dim)).moves;
    } catch (error) {
      if (error instanceof CaseError) return false;
      throw error;
    }
  };
  return movesIn(2) || movesIn(3);
}
