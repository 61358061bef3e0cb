import { Cache } from "../../formula/cache.js";
import { type Field, interpolate } from "../../fem/field.js";
import { nodePoints, type Space } from "../../fem/space.js";
import { apply, negate } from "../../formula/algebra.js";
import {
  coordinates,
  dependsOn,
  type Expr,
  subexpressions,
  time,
  zero,
} from "../../formula/expression.js";
import type { Tensor } from "../../formula/tensor.js";
import type { Offset } from "../../geometry/level-sets/formula-level-set.js";
import type { SolidSign } from "../../geometry/level-sets/formula-pieces.js";
import { formulaShape } from "../../geometry/level-sets/formula-shape.js";
import { probeOf } from "../../geometry/probe.js";
import type { Shape } from "../../geometry/shape.js";
import { longestSide, meshBounds } from "../../mesh/bounds.js";
import { CaseError, type KeyPath } from "../errors.js";
import type { Formulas } from "../formulas.js";
import { derive, type FormulaValue, zeroWith } from "../formulas.js";
import {
  placingKeys,
  pointKinds,
  type PointShape,
  type PointsNode,
  readPointShape,
  type ShapeFiles,
} from "./point-shapes.js";

export interface ShapeNode extends PointsNode {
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
  /** The whole tree as one formula, negative inside. It is that only if it has no `others`. */
  readonly levelSet: Expr;
  readonly moves: boolean;
  /** Each of its formulas, with the innermost name round it. */
  readonly formulas?: readonly { readonly name?: string; readonly levelSet: Expr }[];
  /** Its nodes that are no formulas. */
  readonly others?: readonly PointShape[];
}

/** For each name in a shape, the names of the nodes round it, the innermost first. */
export type PartNames = Map<string, readonly string[]>;

const nodeKinds = ["levelset", "union", "intersect", "not", ...pointKinds] as const;
export const reservedParts = ["cut", "box", "domain", "inside", "outside", "interface"];

function kindOf(node: ShapeNode, path: KeyPath): (typeof nodeKinds)[number] {
  const kinds = nodeKinds.filter((kind) => node[kind] !== undefined);
  if (kinds.length !== 1) throw new CaseError(path, `give exactly one of ${nodeKinds.join(", ")}`);
  const stray = placingKeys.find((key) => node[key] !== undefined);
  if (!stray || pointKinds.some((kind) => kind === kinds[0])) return kinds[0];
  throw new CaseError(
    [...path, stray],
    `this goes with ${pointKinds.join(", ")}: to place a formula, use "bodies"`,
  );
}

export function combinedShapes(
  kind: "union" | "intersect",
  members: readonly ShapeFormula[],
): ShapeFormula {
  const levelSets = members
    .filter(({ formulas }) => formulas?.length !== 0)
    .map(({ levelSet }) => levelSet);
  return {
    at: (t, offset) => ({ kind, shapes: members.map((member) => member.at(t, offset)) }),
    levelSet:
      levelSets.length > 0
        ? levelSets.reduce((a, b) => apply(kind === "union" ? "min" : "max", a, b))
        : zero,
    moves: members.some(({ moves }) => moves),
    formulas: members.flatMap(({ formulas = [] }) => formulas),
    others: members.flatMap(({ others = [] }) => others),
  };
}

/** Many bodies of one shape share its compiled formula. */
const compiledShapes = new Cache<string, ShapeFormula["at"]>(200);

export const shapeOfFormula = (
  levelSet: Expr,
  dim: number,
  solid: SolidSign = 0,
): ShapeFormula => ({
  at: compiledShapes.get(`${levelSet.id} in ${dim}D by ${solid}`, () =>
    formulaShape(levelSet, dim, solid),
  ),
  levelSet,
  moves: dependsOn([levelSet], time),
  formulas: [{ levelSet }],
});

/** Whether a variable in it is neither a coordinate nor the time. */
export const hasLiveParameter = (expr: Expr): boolean =>
  subexpressions([expr]).some(
    (each) => each.op === "variable" && each !== time && !coordinates.includes(each),
  );

export function readShape(
  tree: ShapeTree,
  path: KeyPath,
  formulas: Formulas,
  files?: ShapeFiles,
  solid: SolidSign = 0,
): ShapeFormula {
  const leaf = (value: FormulaValue, at: KeyPath): ShapeFormula => {
    const levelSet = formulas.scalar(value, at);
    if (hasLiveParameter(levelSet))
      throw new CaseError(
        at,
        "a shape must not depend on a live parameter: give that number under let",
      );
    return shapeOfFormula(levelSet, formulas.dim, solid);
  };
  if (typeof tree !== "object") return leaf(tree, path);
  const kind = kindOf(tree, path);
  const inner = [...path, kind];
  let shape: ShapeFormula;
  if (kind === "levelset") {
    shape = leaf(tree.levelset ?? 0, inner);
  } else if (kind === "not") {
    const own = readShape(tree.not ?? 0, inner, formulas, files, (0 - solid) as SolidSign);
    shape = {
      ...own,
      at: (t, offset) => ({ kind, shape: own.at(t, offset) }),
      levelSet: negate(own.levelSet),
    };
  } else if (kind === "union" || kind === "intersect") {
    const members = (tree[kind] ?? []).map((member, i) =>
      readShape(member, [...inner, i], formulas, files, solid),
    );
    shape = combinedShapes(kind, members);
  } else {
    const own = readPointShape(tree, kind, path, formulas, files);
    shape = {
      at: (_, offset) => own.at(offset),
      levelSet: zero,
      moves: false,
      formulas: [],
      others: [own],
    };
  }
  const { name } = tree;
  if (name === undefined) return shape;
  return {
    ...shape,
    // A union of one keeps a name that the inner shape has already.
    at: (t, offset) => ({ kind: "union", shapes: [shape.at(t, offset)], name }),
    formulas: shape.formulas?.map((formula) => ({ name, ...formula })),
  };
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

/** That of a shape's boundary. Where this is on none of its moving formulas' zero sets, it is at rest. */
export function boundaryVelocity(
  { levelSet, formulas = [], others = [] }: ShapeFormula,
  dim: number,
): Tensor {
  if (others.length === 0) return normalVelocity(levelSet, dim);
  const text = "if(abs(f) < 0.1*h*norm(grad(f)), own, rest)";
  return formulas
    .filter(({ levelSet: f }) => dependsOn([f], time))
    .reduce(
      (rest, { levelSet: f }) => derive(dim, text, { f, own: normalVelocity(f, dim), rest }),
      zeroWith(dim),
    );
}

/** A shape as a level set in a space on the whole mesh: its formula, or else about its distance. */
export function levelSetIn(space: Space, shape: ShapeFormula): Field {
  if (!shape.others?.length) return interpolate(space, shape.levelSet);
  const [{ dim }, points, probe] = [
    space.mesh,
    nodePoints(space),
    probeOf(shape.at(0), space.mesh),
  ];
  const values = new Float64Array(space.size).map((_, i) =>
    probe.evaluate(points.subarray(i * dim, (i + 1) * dim)),
  );
  const far = longestSide(meshBounds(space.mesh));
  return { space, values: values.map((value) => Math.max(-far, Math.min(far, value))) };
}
