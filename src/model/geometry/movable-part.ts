// One part of a geometry's boundary, which a nodal level set takes the place of.
import type { Field } from "../../fem/field.js";
import { nodePoints, type Space } from "../../fem/space.js";
import { dependsOn, time } from "../../formula/expression.js";
import { suggestion } from "../../formula/suggest.js";
import { probeOf } from "../../geometry/probe.js";
import { namesIn, type Shape, subshapes } from "../../geometry/shape.js";
import { largestCell } from "../../mesh/cell-map.js";
import { shapeOfField } from "../../methods/level-set/discrete-level-set.js";
import { CaseError, type Given } from "../errors.js";
import type { Geometry, NamedShape } from "./partition.js";

export interface MovablePart {
  /** `cut`, `interface`, a region, or a name in a shape. */
  readonly name: string;
  /** Whether it is in the domain's shape, and not in a region's. */
  readonly isOfDomain: boolean;
  /** At t = 0. */
  readonly shape: Shape;
  /** A field that is negative within that shape, and a few cells in size. */
  signsIn(space: Space): Field;
  geometryWith(levelSet: Field): Geometry;
}

const nodesNamed = (shape: Shape, name: string): Shape[] =>
  shape.name === name ? [shape] : subshapes(shape).flatMap((each) => nodesNamed(each, name));

function replaced(shape: Shape, old: Shape, by: Shape): Shape {
  if (shape === old) return { kind: "union", shapes: [by], name: shape.name };
  if (shape.kind === "levelset") return shape;
  if (shape.kind === "not") return { ...shape, shape: replaced(shape.shape, old, by) };
  return { ...shape, shapes: shape.shapes.map((each) => replaced(each, old, by)) };
}

/** By default the domain's boundary, and without a domain the interface. A body at rest may change if `takesBodies`. */
export function movablePart(
  geometry: Geometry,
  { value: given, path }: Given<string | undefined>,
  takesBodies = false,
): MovablePart {
  const { domain, regions, bodies = [] } = geometry;
  const refuse = (reason: string): never => {
    throw new CaseError(path, reason);
  };
  const wheres = regions.flatMap(({ where }) => where ?? []);
  const owners = new Map<string, NamedShape>();
  if (domain) owners.set("cut", domain);
  if (wheres.length === 1) owners.set("interface", wheres[0]);
  for (const { name, where } of regions) if (where) owners.set(name, where);
  const all = [...(domain ? [domain] : []), ...wheres];
  for (const shape of all) for (const name of shape.parts.keys()) owners.set(name, shape);
  if (owners.size === 0)
    refuse(
      'there is nothing to move: give "domain" or "interface", or name the part of a shape that moves',
    );
  const name = given ?? (domain ? "cut" : "interface");
  const owner =
    owners.get(name) ??
    refuse(`no part that can move is named "${name}": ${suggestion(name, owners.keys())}`);
  if (bodies.some((body) => (body.name === name && !takesBodies) || body.moves))
    refuse(
      '"bodies" are rigid, and stand still beside a front: write a shape that changes under "domain"',
    );

  const whole = owner.at(0);
  const isWhole = !owner.parts.has(name);
  const [shape, twice] = isWhole ? [whole] : nodesNamed(whole, name);
  if (twice) refuse(`"${name}" names several shapes: put them in one union with that name`);
  const [inner] = subshapes(shape)
    .flatMap(namesIn)
    .filter((each) => each !== shape.name);
  if (inner)
    refuse(
      `"${inner}" would lose its name within "${name}", which moves as one level set: name the part that moves with "of", or use "parts"`,
    );
  const others = all.flatMap((each) =>
    (each.formulas ?? []).filter(
      (formula) => each !== owner || !(isWhole || formula.name === name),
    ),
  );
  if (others.some(({ levelSet }) => dependsOn([levelSet], time)))
    refuse(`only "${name}" moves, so no other shape may depend on t`);

  return {
    name,
    isOfDomain: owner === domain,
    shape,
    signsIn(space) {
      const [{ dim }, points, probe] = [space.mesh, nodePoints(space), probeOf(shape, space.mesh)];
      const far = 4 * largestCell(space.mesh);
      const signAt = (_: number, i: number): number =>
        far * Math.sign(probe.evaluate(points.subarray(i * dim, (i + 1) * dim)));
      return { space, values: new Float64Array(space.size).map(signAt) };
    },
    geometryWith(levelSet) {
      const moved = replaced(whole, shape, shapeOfField(levelSet));
      const own = (each?: NamedShape): NamedShape | undefined =>
        each === owner ? { ...owner, at: () => moved } : each;
      return {
        ...geometry,
        domain: own(domain),
        regions: regions.map((region) => ({ ...region, where: own(region.where) })),
      };
    },
  };
}
