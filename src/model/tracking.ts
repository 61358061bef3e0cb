// What a run that chooses its steps looks at to judge them.
import { integrateEach } from "../fem/integrate.js";
import { unknownsOn } from "../fem/layout.js";
import type { Cut } from "../geometry/cut.js";
import { planar } from "../geometry/measure.js";
import { maxNorm } from "../linalg/vector.js";
import { type CellSet, difference, growCells, intersection, union } from "../mesh/sets.js";
import { smallestSize } from "../methods/boundary-cells.js";
import { type Domain, sizeAtCut, subdomainOf } from "./geometry/domain.js";
import type { Tracked } from "./motion.js";
import { axesOf } from "./records.js";
import type { Solution } from "./solution.js";
import type { System } from "./system.js";
import type { Unknown } from "./unknowns.js";
import { onWholeMesh, wholeLayout } from "./whole-mesh-levels.js";

/** A field, with the mean of each of its components. */
export interface TrackedField extends Tracked {
  readonly means?: readonly number[];
  /** The root mean square about those. */
  readonly spread?: number;
}

/** The share of the largest unknown that round-off may change any other by. */
const roundOff = 1e-12;

/** What the mesh leaves of a cut cell's values changes as the boundary moves, whatever the step. */
function soundCells(
  { activeCells, interiorCells, cutCells, original }: Cut,
  own: CellSet,
): CellSet {
  // A node that a thin wall passes takes the other side's value at once.
  const clear = original ? difference(interiorCells, growCells(cutCells, 1)) : interiorCells;
  const whole = intersection(own, clear);
  return 4 * whole.indices.length >= own.indices.length ? whole : intersection(own, activeCells);
}

function momentsOf(
  values: Float64Array,
  components: number,
): Required<Pick<TrackedField, "size" | "means" | "spread">> {
  const sums = new Array<number>(components).fill(0);
  let [count, square, about] = [0, 0, 0];
  values.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    sums[i % components] += value;
    square += value * value;
    count++;
  });
  const means = sums.map((sum) => (components * sum) / count || 0);
  values.forEach((value, i) => (about += (value - means[i % components]) ** 2 || 0));
  return { means, size: Math.sqrt(square / count) || 0, spread: Math.sqrt(about / count) || 0 };
}

/** The fields that have a time derivative, or else all but the pressure. Their nodes count alike, so fine cells count more. */
function trackedFields(system: System, { instant, vector }: Solution): TrackedField[] {
  const { formulation, setup } = system;
  const { unknowns, evolving, hasInertia } = formulation;
  const layout = system.layout(instant);
  const isInside = unknownsOn(layout, (name) => {
    const [cells, unknown] = [
      formulation.activeCells(instant, name),
      unknowns.find((each) => each.name === name),
    ];
    return !unknown || unknown.isGlobal
      ? cells
      : soundCells(subdomainOf(instant, unknown.region).cut, cells);
  });
  const inside = vector.map((value, i) => (isInside[i] ? value : NaN));
  const { values: all } = onWholeMesh(formulation, layout, {
    index: 0,
    position: 0,
    values: inside,
  });
  const { blocks } = wholeLayout(formulation, layout);
  const counts = ({ name, declaration }: Unknown): boolean =>
    hasInertia ? evolving.includes(name) : !declaration.pressure;
  return [...new Set(unknowns.filter(counts).map(({ field }) => field))].map((field) => {
    const own = blocks.filter((_, i) => unknowns[i].field === field);
    const last = own[own.length - 1];
    const values = all.slice(own[0].first, last.first + last.space.size);
    const moments = momentsOf(values, last.space.components);
    return {
      values,
      ...moments,
      noise: roundOff * maxNorm(vector) + setup.method.tolerance * moments.size,
    };
  });
}

/** The centre of the boundary, its extent along each axis, and a length for its size. */
function trackedBoundary(domain: Domain): Tracked {
  const { boundary, mesh } = domain.interfaces[0]?.cut ?? domain.whole.cut;
  const axes = axesOf(mesh.dim);
  const [total, ...firsts] = integrateEach(planar(boundary), `[1, ${axes}]`);
  const centre = firsts.map((first) => first / total);
  const numbers = Object.fromEntries(axes.map((axis, i) => [`centre_${axis}`, centre[i]]));
  const seconds = integrateEach(
    planar(boundary),
    `[${axes.map((axis) => `(${axis} - centre_${axis})^2`)}]`,
    numbers,
  );
  const extents = seconds.map((second) => Math.sqrt(second / total));
  const radius = (total / (2 * Math.PI * (mesh.dim - 1))) ** (1 / (mesh.dim - 1));
  const h = sizeAtCut(domain);
  return {
    values: Float64Array.from([...centre, ...extents, radius]),
    size: Math.max(h, ...extents.map((each) => each || 0)),
    noise: 1e-5 * h,
  };
}

export function trackedIn(system: System, motion: unknown, solution: Solution): TrackedField[] {
  const { kinematics } = system;
  const { instant } = solution;
  const ofMotion =
    kinematics.tracked?.(motion, instant.step?.length ?? 0) ??
    (kinematics.settle ? [trackedBoundary(instant)] : []);
  return [...trackedFields(system, solution), ...ofMotion];
}

/** What the motion allows after a solution. A domain's own `speed` is a bound on the whole flow, and so counts half. */
export function longestStepOf({ kinematics }: System, motion: unknown, domain: Domain): number {
  const speed = kinematics.speed ?? (domain.speed ?? 0) / 2;
  const cells = domain.cuts.map(({ cutCells }) => cutCells).reduce(union);
  return (
    kinematics.longestStep?.(motion) ??
    (speed > 0 && cells.indices.length > 0 ? smallestSize(cells) / speed : Infinity)
  );
}
