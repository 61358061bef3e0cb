import { apply, negate } from "../../formula/algebra.js";
import {
  coordinates,
  dependsOn,
  type Expr,
  subexpressions,
  time,
} from "../../formula/expression.js";
import type { Tensor } from "../../formula/tensor.js";
import type { Offset } from "../../geometry/level-sets/formula-level-set.js";
import { formulaShape } from "../../geometry/level-sets/formula-shape.js";
import type { Shape } from "../../geometry/shape.js";
import { CaseError, type KeyPath } from "../errors.js";
import { derive, type Formulas, type FormulaValue } from "../formulas.js";

export interface ShapeNode {
  name?: string;
  levelset?: FormulaValue;
  union?: ShapeTree[];
  intersect?: ShapeTree[];
  not?: ShapeTree;
}

/** A formula that is negative inside, or a tree of them. */
export type ShapeTree = number | string | ShapeNode;

/** A shape that has been read. */
export interface ShapeFormula {
  at(t: number, offset?: Offset): Shape;
  /** The whole tree as one formula, negative inside. */
  readonly levelSet: Expr;
  readonly moves: boolean;
}

/** For each name in a shape, the names of the nodes round it, the innermost first. */
export type PartNames = Map<string, readonly string[]>;

const nodeKinds = ["levelset", "union", "intersect", "not"] as const;
const reservedParts = ["cut", "box", "domain", "inside", "outside", "interface"];

function kindOf(node: ShapeNode, path: KeyPath): (typeof nodeKinds)[number] {
  const kinds = nodeKinds.filter((kind) => node[kind] !== undefined);
  if (kinds.length === 1) return kinds[0];
  throw new CaseError(path, `give exactly one of ${nodeKinds.join(", ")}`);
}

export function readShape(tree: ShapeTree, path: KeyPath, formulas: Formulas): ShapeFormula {
  const leaf = (value: FormulaValue, at: KeyPath): ShapeFormula => {
    const levelSet = formulas.scalar(value, at);
    const isLive = (expr: Expr): boolean =>
      expr.op === "variable" && expr !== time && !coordinates.includes(expr);
    if (subexpressions([levelSet]).some(isLive))
      throw new CaseError(
        at,
        "a shape must not depend on a live parameter: give that number under let",
      );
    const moves = dependsOn([levelSet], time);
    return { at: formulaShape(levelSet, formulas.dim), levelSet, moves };
  };
  if (typeof tree !== "object") return leaf(tree, path);
  const kind = kindOf(tree, path);
  const inner = [...path, kind];
  let shape: ShapeFormula;
  if (kind === "levelset") {
    shape = leaf(tree.levelset ?? 0, inner);
  } else if (kind === "not") {
    const { at, levelSet, moves } = readShape(tree.not ?? 0, inner, formulas);
    shape = {
      at: (t, offset) => ({ kind, shape: at(t, offset) }),
      levelSet: negate(levelSet),
      moves,
    };
  } else {
    const members = (tree[kind] ?? []).map((member, i) =>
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
  const { name } = tree;
  // A union of one keeps a name that the inner shape has already.
  return name === undefined
    ? shape
    : { ...shape, at: (t, offset) => ({ kind: "union", shapes: [shape.at(t, offset)], name }) };
}

export function partNamesOf(tree: ShapeTree | undefined, path: KeyPath): PartNames {
  const names: PartNames = new Map();
  const visit = (node: ShapeTree | undefined, here: KeyPath, enclosing: string[]): void => {
    if (typeof node !== "object") return;
    const { name } = node;
    if (name !== undefined) {
      const isAmbiguous = String(names.get(name) ?? enclosing) !== String(enclosing);
      const fault = reservedParts.includes(name)
        ? "has a fixed meaning"
        : isAmbiguous && "is also used inside other named parts";
      if (fault) throw new CaseError([...here, "name"], `"${name}" ${fault}: choose another name`);
      names.set(name, enclosing);
    }
    const around = name === undefined ? enclosing : [name, ...enclosing];
    visit(node.not, [...here, "not"], around);
    for (const kind of ["union", "intersect"] as const) {
      node[kind]?.forEach((member, i) => visit(member, [...here, kind, i], around));
    }
  };
  visit(tree, path, []);
  return names;
}

/** The velocity of the zero set of a level set, along its normal. */
export const normalVelocity = (levelSet: Expr, dim: number): Tensor =>
  derive(dim, "-if(norm(grad(f)) > 0, diff(f, t)/dot(grad(f), grad(f)), 0)*grad(f)", {
    f: levelSet,
  });
