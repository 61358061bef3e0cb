// Reads the shapes of a model, and what its data and conditions ask of the cut.
import { zero } from "../../formula/expression.js";
import type { CutOptions } from "../../geometry/cut.js";
import { slitAlong } from "../../geometry/polytope/slit.js";
import type { Shape } from "../../geometry/shape.js";
import { axisFacets } from "../../mesh/axis.js";
import type { Mesh } from "../../mesh/mesh.js";
import { type FacetSet, facetSetOf } from "../../mesh/sets.js";
import { loopsOf, stackedMesh } from "../../mesh/stack.js";
import { asGiven, CaseError, type Given, type Input, type KeyPath, ModelError } from "../errors.js";
import type { Formulas } from "../formulas.js";
import { type Formula } from "../formulas.js";
import { reservedOvers } from "../integration-domains.js";
import { type PlacedBody, readBody } from "./bodies.js";
import type { Geometry, NamedShape } from "./partition.js";
import type { ShapeFiles } from "./point-shapes.js";
import { combinedShapes, partNamesOf, readShape, reservedParts, type ShapeTree } from "./shapes.js";
import { stackPartition } from "./stack.js";

import type { BodyData } from "./bodies.js";
import { nameIn } from "../records.js";

/** That part of a side, or of a cut boundary, where a shape is negative. */
export interface BoundaryPiece {
  readonly of: string;
  readonly where: ShapeTree;
}

export interface RegionShape {
  readonly where?: Input<ShapeTree>;
  /** In place of `where`: a mesh of its own, which lies over the regions that follow. */
  readonly mesh?: Input<Mesh>;
  readonly let?: Readonly<Record<string, Formula>>;
}

/** What a model says of its shapes. */
export interface ModelShapes {
  readonly mesh: Mesh;
  /** Negative inside. By default the whole mesh. */
  readonly domain?: Input<ShapeTree>;
  /** They are taken out of the domain, and each is a part of its boundary. */
  readonly bodies?: Readonly<Record<string, Input<BodyData>>>;
  /** The first that holds a point of the domain has it. One without `where` and `mesh` is the rest. */
  readonly regions?: Readonly<Record<string, RegionShape>>;
  /** A polygonal line in the plane, along which the domain is slit. Its faces are the part `crack`. */
  readonly crack?: readonly (readonly number[])[];
  /** More names for pieces of the boundary. */
  readonly parts?: Readonly<Record<string, Input<BoundaryPiece>>>;
  /** Whether the equation goes on beyond the domain, and a multiplier gives its value on the cut. */
  readonly isFictitious?: boolean;
  readonly files?: ShapeFiles;
}

/** Names what overlapping meshes leave of the model's own, unless a region does. */
const background = "background";

/** With the one that is the rest last. A model without regions has one, which is named `domain`. */
export function regionsOf<Region extends { readonly where?: unknown; readonly mesh?: unknown }>({
  regions = {},
}: {
  readonly regions?: Readonly<Record<string, Region>>;
}): [string, Partial<Region>][] {
  const all = Object.entries(regions);
  const rest = all.filter(([, { where, mesh }]) => where === undefined && !mesh);
  if (rest.length > 1)
    throw new ModelError(
      "regions",
      `only one can be the rest: give ${rest[0][0]} or ${rest[1][0]} a "where"`,
    );
  // A record does not keep the order of names that are numbers.
  const [odd] = all.find(([name]) => reservedOvers.includes(name) || !/^\p{L}/u.test(name)) ?? [];
  if (odd !== undefined) {
    const fault = reservedOvers.includes(odd)
      ? "has a fixed meaning"
      : "does not start with a letter";
    throw new ModelError("regions", `"${odd}" ${fault}: choose another name`);
  }
  if (rest.length === 0 && all.some(([, { mesh }]) => mesh)) {
    if (!(background in regions)) return [...all, [background, {}]];
    const reason = `"${background}" would name the rest too: add a region without "where" and "mesh"`;
    throw new ModelError("regions", reason);
  }
  return all.length > 0
    ? [...all.filter((region) => !rest.includes(region)), ...rest]
    : [["domain", {}]];
}

export function namedShape(
  input: Input<ShapeTree>,
  name: string,
  formulas: Formulas,
  files?: ShapeFiles,
): NamedShape {
  const { value, path } = asGiven(input, name);
  const solid = name === "domain" ? 1 : 0;
  return {
    ...readShape(value, path, formulas, files, solid),
    path,
    parts: partNamesOf(value, path),
  };
}

/** The domain without its bodies. */
function around(
  domain: NamedShape | undefined,
  bodies: readonly PlacedBody[],
  path: KeyPath,
): NamedShape {
  const own = bodies.flatMap(({ name, copies }) =>
    copies.map((copy): [string, string[]] => [copy.name, copy.name === name ? [] : [name]]),
  );
  return {
    ...combinedShapes("intersect", [
      ...bodies.map((body) => body.around),
      ...(domain ? [domain] : []),
    ]),
    path: domain?.path ?? path,
    parts: new Map([...(domain?.parts ?? []), ...own]),
  };
}

/** The domain without its crack. */
function slit(
  domain: NamedShape | undefined,
  { value, path }: Given<NonNullable<ModelShapes["crack"]>>,
  mesh: Mesh,
): NamedShape {
  const own = slitAlong(value, mesh);
  const at = (): Shape => ({ kind: "not", shape: own, name: "crack" });
  const rest = { at, levelSet: zero, moves: false, formulas: [], others: [{ at, notes: [] }] };
  return {
    ...combinedShapes("intersect", [rest, ...(domain ? [domain] : [])]),
    path: domain?.path ?? path,
    parts: new Map([...(domain?.parts ?? []), ["crack", []]]),
  };
}

/** The names that a body or a part must leave to others, and to their metrics. */
const fixedNames = [...reservedParts, ...reservedOvers, "force", "torque", "error"];

/** The model's mesh under those of its regions. The holes of a region `wing` are named `wall` and `wallWing`. */
function wholeMesh(model: ModelShapes): Mesh {
  const { mesh: base } = model;
  const meshes = regionsOf(model).flatMap(([name, { mesh: input, where }]) => {
    if (!input) return [];
    const { value: mesh, path } = asGiven(input, name);
    const fault =
      (where !== undefined &&
        'a region has either "where" or a mesh: list one with that "where" before this') ||
      ((mesh.dim === 3 || base.dim === 3) && "meshes overlap in 2D alone") ||
      (base.seams && "overlapping meshes do not combine with a periodic mesh") ||
      (model.isFictitious && "overlapping meshes do not combine with a fictitious domain");
    if (fault) throw new CaseError(path, fault);
    const holes = Int32Array.from(loopsOf(mesh).holes.flatMap(({ facets }) => facets)).sort();
    const boundaries = new Map([
      ["wall", holes],
      ...mesh.boundaries,
      [nameIn(name, "wall"), holes],
    ]);
    return [{ ...mesh, boundaries, axisymmetric: base.axisymmetric }];
  });
  return meshes.length > 0 ? stackedMesh([...meshes, base]) : base;
}

export function geometryOf(model: ModelShapes, formulas: Formulas, options: CutOptions): Geometry {
  const [{ isFictitious, files }, mesh] = [model, wholeMesh(model)];
  const given =
    model.domain === undefined ? undefined : namedShape(model.domain, "domain", formulas, files);
  const regions = regionsOf(model).map(([name, { where, let: own }]) => ({
    name,
    where: where === undefined ? undefined : namedShape(where, name, formulas.with(own), files),
  }));
  for (const { where } of regions) {
    const twice = [...(where?.parts.keys() ?? [])].find((name) => given?.parts.has(name));
    if (where && twice)
      throw new CaseError(
        where.path,
        `"${twice}" also names a part of the domain's boundary: choose another name`,
      );
  }
  if (isFictitious && regions[0].where)
    throw new ModelError("regions", "a fictitious domain takes no regions");

  const shapes = [given, ...regions.map(({ where }) => where)];
  const taken = new Set([
    ...regions.map(({ name }) => name),
    ...shapes.flatMap((shape) => [...(shape?.parts.keys() ?? [])]),
  ]);
  function claim<Value>(name: string, input: Input<Value>): Given<Value> {
    const own = asGiven(input, name);
    const fault = fixedNames.includes(name)
      ? "has a fixed meaning"
      : (taken.has(name) || mesh.boundaries.has(name)) &&
        "already names a part, a side or a region";
    if (fault) throw new CaseError(own.path, `"${name}" ${fault}: choose another name`);
    taken.add(name);
    return own;
  }
  const claimed = Object.entries(model.bodies ?? {}).map(
    ([name, input]) => [name, claim(name, input)] as const,
  );
  const bodies = claimed.map(([name, body]) => readBody(name, body, mesh, formulas, files));
  const pieces = Object.entries(model.parts ?? {}).map(([name, input]) => {
    const { value, path } = claim(name, input);
    return {
      name,
      of: value.of,
      path,
      where: readShape(value.where, [...path, "where"], formulas, files),
    };
  });
  const solid = bodies.length > 0 ? around(given, bodies, claimed[0][1].path.slice(0, -1)) : given;
  const crack = model.crack && claim("crack", model.crack);
  const domain = crack ? slit(solid, crack, mesh) : solid;
  const geometry = { mesh, options, domain, regions, isFictitious, bodies, pieces, files };
  return { ...geometry, container: given, ...(mesh.stack && { divide: stackPartition }) };
}

/** The facets of the sides that have conditions, and of the axis. A face of a shape that lies there is theirs. */
export function listedFacets(
  { mesh, domain, regions, pieces = [] }: Geometry,
  listed: readonly string[],
): FacetSet {
  const sides = listed
    .map((name) => pieces.find((piece) => piece.name === name)?.of ?? name)
    .filter(
      (name) =>
        ![domain, ...regions.map(({ where }) => where)].some((shape) => shape?.parts.has(name)),
    );
  return facetSetOf(mesh, [
    ...axisFacets(mesh).indices,
    ...sides.flatMap((name) => [...(mesh.boundaries.get(name) ?? [])]),
  ]);
}
