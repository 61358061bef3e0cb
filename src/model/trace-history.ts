// Unknowns on a surface that moves have other cells at each level, and so other vectors.
import type { Field } from "../fem/field.js";
import { fieldsOfVector, layoutOf, vectorOfFields } from "../fem/layout.js";
import type { Space } from "../fem/space.js";
import { endsOnMesh } from "../geometry/boundary/open-ends.js";
import { DisjointSets } from "../mesh/disjoint-sets.js";
import { extendedAlongNormals } from "../methods/trace.js";
import { atMoment } from "./errors.js";
import type { Formulation } from "./formulation.js";
import type { Domain } from "./geometry/domain.js";
import type { Setup } from "./setup.js";
import type { Surface } from "./surfaces.js";

/** The sets of cells that share no node with each other. */
function countPieces({ cells, cellNodes, element, nodeCount }: Space): number {
  const sets = new DisjointSets(nodeCount);
  for (const cell of cells.indices)
    for (let i = cell * element.size + 1; i < (cell + 1) * element.size; i++)
      sets.join(cellNodes[i], cellNodes[i - 1]);
  return new Set(Array.from({ length: nodeCount }, (_, node) => sets.rootOf(node))).size;
}

const isOpen = ({ cuts, space }: Surface): boolean =>
  cuts.some((cut) => endsOnMesh(cut, space.cells));

function warnOfLosses(
  { warn }: Setup,
  name: string,
  earlier: Surface,
  later: Surface,
  t: number,
): void {
  const say = (kind: string, fault: string): void =>
    warn(atMoment(t, `The surface of ${name} ${fault}.`), kind);
  if (countPieces(earlier.space) !== countPieces(later.space))
    say(
      "pieces",
      `has split, merged or lost a piece. No mesh resolves that, so check that the amount of ${name} has stayed`,
    );
  if (isOpen(later) && !isOpen(earlier))
    say(
      "front boundary",
      "has reached the mesh's boundary, and what passes that is lost. If that is no wall, enlarge the mesh",
    );
}

/** A vector of one domain in the spaces of another. Values on surfaces are constant along the first's normals. */
export function carriedTo(
  formulation: Formulation,
  values: Float64Array,
  from: Domain,
  to: Domain,
): Float64Array {
  const { traces, unknowns } = formulation;
  if (traces.length === 0 || from.regions === to.regions) return values;
  const { layout, unknowns: spaces } = formulation.spaces(to);
  const before = Object.fromEntries(unknowns.map(({ name }) => [name, spaces[name]]));
  for (const unknown of traces) before[unknown.name] = formulation.surfaceOf(from, unknown).space;
  // No step reads an earlier multiplier.
  const fields: Record<string, Field> = fieldsOfVector(layoutOf(before), values);
  for (const unknown of traces) {
    const { name } = unknown;
    const [earlier, later] = [from, to].map((domain) => formulation.surfaceOf(domain, unknown));
    if (formulation.evolving.includes(name))
      warnOfLosses(formulation.setup, name, earlier, later, to.t);
    const feet = earlier.feet();
    fields[name] = extendedAlongNormals(fields[name], feet, spaces[name]);
  }
  return vectorOfFields(layout, fields);
}
