// Time levels round a thin wall that moves. Each has a mesh of its own, so it is recorded piece by piece. A later
// step takes each piece's values from its own side of the wall, and continues them to where the wall has been.
import type { Field } from "../fem/field.js";
import { type Block, fieldsOfVector } from "../fem/layout.js";
import type { Space } from "../fem/space.js";
import { cellsWithGaps, fillGaps } from "../methods/extension/projection.js";
import { wholeMacroCells } from "../mesh/refine.js";
import { type CellSet, growCells, intersection } from "../mesh/sets.js";
import { pressureOf } from "./equation.js";
import { atMoment } from "./errors.js";
import type { Domain } from "./geometry/domain.js";
import type { Recorded, RecordedPieces } from "./history.js";
import { earlierPieces, placesOf } from "./piece-matching.js";
import type { System } from "./system.js";

const isOneNode = ({ isGlobal, isHub }: Space): boolean => Boolean(isGlobal || isHub);

/** No step reads an earlier multiplier. */
const blocksOf = (system: System, domain: Domain): Block[] =>
  system
    .layout(domain)
    .blocks.filter(({ space }, i) => i < system.formulation.unknowns.length || isOneNode(space));

/** Visits each value at the nodes of some cells, with its place among those of one cell. */
function forEachValue(
  { cellNodes, element: { size }, components }: Space,
  cells: ArrayLike<number>,
  visit: (unknown: number, row: number, place: number) => void,
): void {
  for (let row = 0; row < cells.length; row++) {
    for (let local = 0; local < size; local++) {
      const node = cellNodes[cells[row] * size + local];
      for (let c = 0; node >= 0 && c < components; c++)
        visit(node * components + c, row, local * components + c);
    }
  }
}

const widthOf = ({ element, components }: Space): number => element.size * components;

function valuesOn(
  system: System,
  domain: Domain,
  cells: Int32Array,
  vector: Float64Array,
): RecordedPieces["fields"] {
  const fields = blocksOf(system, domain).map(({ name, space, first }) => {
    if (isOneNode(space)) return [name, vector.slice(first, first + space.size)];
    const values = new Float64Array(cells.length * widthOf(space)).fill(NaN);
    forEachValue(space, cells, (unknown, row, place) => {
      values[row * widthOf(space) + place] = vector[first + unknown];
    });
    return [name, values];
  });
  return Object.fromEntries(fields);
}

/** A level of a domain's own layout, as it is recorded. */
export function byPieces(system: System, domain: Domain, level: Recorded): Recorded {
  const { cut } = domain.whole;
  if (!domain.unsplit || !system.kinematics.changingCells) return level;
  const fields = valuesOn(system, domain, cut.activeCells.indices, level.values);
  return { ...level, values: new Float64Array(0), pieces: { ...placesOf(cut), fields } };
}

/** A level from before the mesh was split. No wall had its two sides joined then, so all its values hold. */
function ofUnsplit(system: System, domain: Domain, { values }: Recorded): RecordedPieces {
  const cells = new Int32Array(system.setup.mesh.cellCount).map((_, cell) => cell);
  const none = new Float64Array(0);
  return { cells, centroids: none, faces: none, fields: valuesOn(system, domain, cells, values) };
}

/** Fills the gaps from the cells round them alone, which spares a solve on the whole mesh. */
function continueLocally({ space, values }: Field, cells: CellSet): void {
  const missing = cellsWithGaps({ space, values }, cells);
  if (missing.indices.length === 0) return;
  const near = intersection(growCells(missing, 2), cells);
  const { element, components } = space;
  const [cellNodes, nodes] = [
    new Int32Array(space.cellNodes.length).fill(-1),
    new Map<number, number>(),
  ];
  for (const cell of near.indices) {
    for (let i = cell * element.size; i < (cell + 1) * element.size; i++) {
      if (!nodes.has(space.cellNodes[i])) nodes.set(space.cellNodes[i], nodes.size);
      cellNodes[i] = nodes.get(space.cellNodes[i]) as number;
    }
  }
  const unknowns = [...nodes.keys()].flatMap((node) =>
    Array.from({ length: components }, (_, c) => node * components + c),
  );
  const own = { ...space, cells: near, cellNodes, nodeCount: nodes.size, size: unknowns.length };
  const local = Float64Array.from(unknowns, (unknown) => values[unknown]);
  fillGaps({ space: own, values: local }, missing, space.mesh);
  unknowns.forEach((unknown, i) => (values[unknown] = local[i]));
}

const firstEdges = new WeakMap<System, string>();

/** The fluid's momentum jumps a little whenever another cell holds the end of a plate. */
function warnOfEdges(system: System, { whole, t }: Domain): void {
  const { copies } = whole.cut.mesh;
  if (!copies || !pressureOf(system.model.equation)) return;
  const edges = String([...copies.twins.keys()].map((twin) => copies.cellOrigins[twin]));
  if (!firstEdges.has(system)) firstEdges.set(system, edges);
  if (edges === firstEdges.get(system)) return;
  const message =
    "The free edge of a thin wall crosses cells, so the forces scatter from step to step, the more the shorter the step. Their mean over a cell's crossing holds: see statistics.";
  system.setup.warn(atMoment(t, message), "moving edge");
}

/** Whether a level must be brought into a domain's layout before it can be read. */
export const isElsewhere = (system: System, domain: Domain, level: Recorded): boolean =>
  level.pieces !== undefined ||
  (domain.unsplit !== undefined &&
    (system.kinematics.changingCells !== undefined ||
      level.values.length !== system.layout(domain).size));

/** Recorded levels in the layout of a domain. Those that are `read` have no gaps in the fields that evolve. */
export function levelsOn(
  system: System,
  domain: Domain,
  levels: readonly Recorded[],
  read: readonly number[],
): Recorded[] {
  warnOfEdges(system, domain);
  const sources = levels.map((level) =>
    isElsewhere(system, domain, level)
      ? (level.pieces ?? ofUnsplit(system, domain.unsplit as Domain, level))
      : undefined,
  );
  const [{ cut }, { formulation }, layout] = [domain.whole, system, system.layout(domain)];
  return levels.map((level, i) => {
    const [source, { index, position }] = [sources[i], level];
    if (!source) return level;
    const matches = earlierPieces(cut, source);
    const [sums, counts] = [0, 1].map(() => new Float64Array(layout.size));
    for (const { name, space, first } of blocksOf(system, domain)) {
      const given = source.fields[name];
      if (isOneNode(space)) {
        sums.set(given, first);
        counts.fill(1, first, first + space.size);
      } else
        forEachValue(space, cut.activeCells.indices, (unknown, row, place) => {
          const value = matches[row] < 0 ? NaN : given[matches[row] * widthOf(space) + place];
          if (Number.isNaN(value)) return;
          sums[first + unknown] += value;
          counts[first + unknown]++;
        });
    }
    const values = sums.map((sum, unknown) => sum / counts[unknown]);
    const fields = fieldsOfVector(layout, values);
    for (const { name, isGlobal, region } of read.includes(index) ? formulation.unknowns : []) {
      const { activeCells } = (domain.regions[region ?? -1] ?? domain.whole).cut;
      if (!isGlobal && formulation.evolving.includes(name))
        continueLocally(fields[name], wholeMacroCells(activeCells));
    }
    return { index, position, values };
  });
}
