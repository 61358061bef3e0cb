// The connected parts of one fluid, each of which keeps its volume while they merge and split.
import type { Field } from "../../fem/field.js";
import { integrateByCell } from "../../fem/integrate.js";
import { forEachNode } from "../../fem/space.js";
import { connectedParts } from "../../geometry/components.js";
import type { Cut } from "../../geometry/cut.js";
import type { Measure } from "../../geometry/measure.js";
import { cellSize } from "../../mesh/cell-map.js";
import { DisjointSets } from "../../mesh/disjoint-sets.js";
import { cellAcross } from "../../mesh/mesh.js";

/** Plain data, for a motion's state. Parts that share a cell or a vertex count as one. */
export interface Drops {
  /** For each cell of the mesh its drop, or −1. */
  readonly dropOf: Int32Array;
  /** What each has, and what it should have. */
  readonly volumes: readonly number[];
  readonly targets: readonly number[];
}

/** The integral of a scalar over each drop's part of a measure. */
export function overDrops(
  { dropOf, volumes }: Pick<Drops, "dropOf" | "volumes">,
  measure: Measure,
  text: string,
  levelSet?: Field,
): number[] {
  const totals = volumes.map(() => 0);
  const byCell = integrateByCell(measure, text, levelSet && { levelSet });
  for (let cell = 0; cell < dropOf.length; cell++)
    if (dropOf[cell] >= 0) totals[dropOf[cell]] += byCell[cell];
  return totals;
}

/**
 * The drops of a cut's inside. Those that overlap `earlier` ones take over their targets, and share
 * them in proportion to their volumes.
 */
export function dropsOf({ activeCells, inside }: Cut, earlier?: Drops): Drops {
  const { partOf: dropOf, count } = connectedParts(activeCells);
  const volumes = overDrops({ dropOf, volumes: Array<number>(count).fill(0) }, inside, "1");
  if (!earlier) return { dropOf, volumes, targets: volumes };
  const families = new DisjointSets(count + earlier.targets.length);
  for (const cell of activeCells.indices)
    if (earlier.dropOf[cell] >= 0) families.join(dropOf[cell], count + earlier.dropOf[cell]);
  const [present, wanted] = [new Float64Array(families.size), new Float64Array(families.size)];
  volumes.forEach((volume, i) => (present[families.rootOf(i)] += volume));
  earlier.targets.forEach((target, i) => (wanted[families.rootOf(count + i)] += target));
  const targets = volumes.map((volume, i) => {
    const family = families.rootOf(i);
    return volume * (wanted[family] / present[family] || 1);
  });
  return { dropOf, volumes, targets };
}

/** For each cell, the drop whose interface the fewest facets separate it from. */
function nearestDrops({ dropOf }: Drops, { mesh, cutCells }: Cut): Int32Array {
  const { dim, cellFacets } = mesh;
  const nearest = new Int32Array(mesh.cellCount).fill(-1);
  const queue = [...cutCells.indices].filter((cell) => dropOf[cell] >= 0);
  for (const cell of queue) nearest[cell] = dropOf[cell];
  for (const cell of queue) {
    for (let at = cell * (dim + 1); at < (cell + 1) * (dim + 1); at++) {
      const next = cellAcross(mesh, cellFacets[at], cell);
      if (next < 0 || nearest[next] >= 0) continue;
      nearest[next] = nearest[cell];
      queue.push(next);
    }
  }
  return nearest;
}

/** In cells. A drop that needs more than this is beyond saving. */
const longestShift = 0.25;

/**
 * What to add to a level set so that its drops have their targets, by a step of Newton's method: a
 * constant round each. The `interface` cut is that of the level set, and `sign` its sign in the drops.
 */
export function restoringShift(
  drops: Drops,
  levelSet: Field,
  cut: Cut,
  sign: number,
): Float64Array {
  const { space } = levelSet;
  const values = new Float64Array(space.size);
  if (cut.cutCells.indices.length === 0) return values;
  const rates = overDrops(drops, cut.boundary, "1/norm(grad(levelSet))", levelSet);
  const limit = longestShift * cellSize(cut.mesh, cut.cutCells.indices[0]);
  const shifts = rates.map((rate, i) => {
    const shift = rate > 0 ? (sign * (drops.targets[i] - drops.volumes[i])) / rate : 0;
    return Math.max(-limit, Math.min(limit, shift));
  });
  if (shifts.length === 1) return values.fill(shifts[0]);
  const nearest = nearestDrops(drops, cut);
  for (const cells of [space.cells, cut.cutCells])
    forEachNode(space, (node, cell) => (values[node] = shifts[nearest[cell]] ?? 0), cells);
  return values;
}
