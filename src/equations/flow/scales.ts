// The scales of a flow, which make its weights independent of units.
import {
  axesOf,
  type Bindings,
  cellsOf,
  cutMesh,
  entries,
  type Given,
  type Instant,
  integrate,
  integrateByCell,
  integrateEach,
  isZero,
  type Measure,
  type Physics,
  type Rate,
  rateBindings,
  sampleTimes,
  totalWeight,
} from "../../toolkit.js";

export interface FlowScales {
  /** The greatest speed of the moving boundary and, with convection, of the boundary and initial data. */
  readonly referenceSpeed: number;
  /** The speed of the flow, as far as its data give it. */
  readonly givenSpeed: number;
  /** The same, unless forces drive the flow: then it is measured at each step. */
  readonly speed: number | ((instant: Instant) => number);
  /** No `speed` of the run is greater. */
  readonly topSpeed: number;
  /** The side of a square or cube as large as the fluid. */
  readonly length: number;
  /** The rate at which a force that varies in space would stir the fluid, as a buoyancy frequency does. */
  readonly forceRate: number;
}

/** The least and the greatest mean of a scalar on any one cell's part of a measure. */
function rangeOf(measure: Measure, text: string, bindings: Bindings): number[] {
  const totals = integrateByCell(measure, text, bindings);
  const range = [Infinity, -Infinity];
  const sizes = integrateByCell(measure, "1");
  for (const cell of cellsOf(measure).indices) {
    if (!(sizes[cell] > 0) || Number.isNaN(totals[cell])) continue;
    range[0] = Math.min(range[0], totals[cell] / sizes[cell]);
    range[1] = Math.max(range[1], totals[cell] / sizes[cell]);
  }
  return range;
}

const greatestNorm = (measure: Measure, text: string, bindings: Bindings): number =>
  Math.sqrt(Math.max(0, rangeOf(measure, `dot(${text}, ${text})`, bindings)[1]));

/** Of a coefficient over the region, at the start. */
export function meanOf({ start, index, known, read }: Physics, name: string): number {
  const value = entries(read(name))[0];
  if (value.op === "constant") return value.value;
  const [size, total] = integrateEach(start.regions[index].cut.inside, "[1, value]", {
    ...known(0),
    value,
  });
  return total / size || 0;
}

/** The greatest speed of a field in the region, at the start. */
function speedIn({ start, index, known }: Physics, u?: Given): number {
  return u
    ? greatestNorm(start.regions[index].cut.inside, "value", { ...known(0), value: u.value })
    : 0;
}

function wallSpeed(physics: Physics): number {
  const speeds = physics.boundary.flatMap(({ condition: { kind, value }, on, moves, body }) =>
    kind === "dirichlet" && !isZero(value)
      ? (moves ? [0] : sampleTimes(physics, 32, value)).map((t) =>
          greatestNorm(on(physics.start.whole.outline), "value", {
            ...physics.known(t),
            ...body?.numbersAt(t),
            value,
          }),
        )
      : [],
  );
  return Math.max(0, ...speeds);
}

/** The greatest speed that moving walls reach later on. One that spins hardly moves the boundary. */
function laterWallSpeed(physics: Physics): number {
  const { mesh, geometry, boundary, known } = physics;
  const walls = boundary.filter(({ condition, moves }) => moves && condition.kind === "dirichlet");
  const data = walls.map(({ condition }) => condition.value);
  const speeds = sampleTimes(physics, 7, walls.some(({ body }) => body) ? physics.read("t") : data)
    .slice(1)
    .flatMap((t) => {
      const cut = cutMesh(mesh, geometry.domain?.at(t), { method: "linear", order: 2 });
      return walls.map(({ on, body }, i) =>
        greatestNorm(on(cut), "value", { ...known(t), ...body?.numbersAt(t), value: data[i] }),
      );
    });
  return Math.max(0, ...speeds);
}

/**
 * The pressure differences, over the density, that may drive the flow: that of the force's `uneven`
 * part, and that of the tractions on `open` boundaries. The uniform part of the force counts only as
 * far as they do not balance it, so neither a constant nor a hydrostatic pressure changes a weight.
 */
function heads(physics: Physics, length: number): { uneven: number; open: number } {
  const { start, boundary, read, known, mesh } = physics;
  const { inside } = start.regions[physics.index].cut;
  const density = meanOf(physics, "density");
  const force = read(`bodyForce/${density}`);
  const tractions = boundary
    .filter(({ condition }) => !["dirichlet", "slip", "robin"].includes(condition.kind))
    .map(({ condition, on }) => ({
      measure: on(start.whole.outline),
      value: read(`value/${density}`, { value: condition.value }),
    }));
  const data = [force, ...tractions.map(({ value }) => value)];
  let [uneven, open] = [0, 0];
  for (const t of isZero(data) ? [] : sampleTimes(physics, 16, data)) {
    const [size, ...totals] = [
      integrate(inside, "1"),
      ...integrateEach(inside, "force", { ...known(t), force }),
    ];
    if (!totals.every(Number.isFinite)) continue;
    const axes = axesOf(mesh.dim);
    const means = axes.map((axis, i) => [`mean_${axis}`, totals[i] / size]);
    const uniform = `[${means.map(([name]) => name)}]`;
    const bindings = { ...known(t), ...Object.fromEntries(means), force, uniform };
    const ranges = tractions.map(({ measure, value }) =>
      rangeOf(measure, `-dot(value, n) - dot(uniform, [${axes}])`, { ...bindings, value }),
    );
    const drop =
      Math.max(...ranges.map(([, high]) => high)) - Math.min(...ranges.map(([low]) => low));
    const shears = tractions.map(({ measure, value }) =>
      greatestNorm(measure, "value - dot(value, n)*n", { ...bindings, value }),
    );
    // Along a periodic axis no pressure can balance the uniform part.
    const isUnopposed = totals.some((total, axis) => total !== 0 && mesh.seams?.periods[axis]);
    open = isUnopposed ? Infinity : Math.max(open, drop, ...shears);
    uneven = Math.max(uneven, greatestNorm(inside, "force - uniform", bindings) * length);
  }
  return { uneven, open };
}

/** A mean of the last steps' speed that is near its greatest and, unlike that, smooth in time. */
function recentSpeed({ read, index }: Physics, { regions }: Instant, rate: Rate): number {
  const { inside } = regions[index].cut;
  const power = integrate(inside, "power", {
    ...rateBindings(rate),
    power: read("dot(recent(u), recent(u))^4"),
  });
  return (
    (Math.max(0, power) /
      (inside.mesh.axisymmetric ? integrate(inside, "1") : totalWeight(inside)) || 0) **
    (1 / 8)
  );
}

export function flowScales(physics: Physics, convects: boolean, boundarySpeed: number): FlowScales {
  const { start, mesh, exact, initial, schedule } = physics;
  const length = totalWeight(start.whole.cut.inside) ** (1 / mesh.dim);
  const referenceSpeed = convects
    ? Math.max(boundarySpeed, wallSpeed(physics), speedIn(physics, initial.u))
    : boundarySpeed;
  const later = convects ? (exact.u ? speedIn(physics, exact.u) : laterWallSpeed(physics)) : 0;
  const givenSpeed = Math.max(referenceSpeed, later);
  const { uneven, open } =
    convects && !exact.u && meanOf(physics, "density") > 0
      ? heads(physics, length)
      : { uneven: 0, open: 0 };
  // A head H can drive √(2H) at most. Whatever resists the flow makes it less, so that is measured.
  const topSpeed = Math.max(givenSpeed, schedule ? Math.sqrt(2 * (uneven + open)) : 0);
  const measured = new WeakMap<Rate, number>();
  function measuredSpeed(instant: Instant): number {
    const { rate } = instant;
    if (!rate) return givenSpeed;
    if (!measured.has(rate)) measured.set(rate, recentSpeed(physics, instant, rate));
    return Math.max(givenSpeed, Math.min(topSpeed, measured.get(rate) as number));
  }
  const forceRate = Math.sqrt(2 * uneven) / length;
  // Buoyancy and tension drive such a flow, at a speed that no data tell.
  if (convects && physics.movement.isCarried) {
    const speed = (instant: Instant): number => Math.max(givenSpeed, instant.speed ?? 0);
    return { referenceSpeed, givenSpeed, speed, topSpeed: Infinity, length, forceRate };
  }
  if (convects && physics.movement.findsSpeed) {
    const speed = (instant: Instant): number =>
      Math.max(topSpeed === givenSpeed ? givenSpeed : measuredSpeed(instant), instant.speed ?? 0);
    return { referenceSpeed, givenSpeed, speed, topSpeed: Infinity, length, forceRate };
  }
  const speed = topSpeed === givenSpeed ? givenSpeed : measuredSpeed;
  return { referenceSpeed, givenSpeed, speed, topSpeed, length, forceRate };
}
