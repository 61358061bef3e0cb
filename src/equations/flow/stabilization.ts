// What a flow adds to its equation: the scales in its weights, terms that vanish for the exact
// solution, and its start.
import {
  inflowRate,
  type InitialProblem,
  integrateEach,
  isZero,
  ModelError,
  type Physics,
  sampleTimes,
  sizeAtCut,
  stepLength,
  type Supplement,
  type Tensor,
  whileSame,
} from "../../toolkit.js";
import { stablePeclet, unresolvedSpeed } from "../convection.js";
import { extrapolationGrowth } from "../extrapolation.js";
import { backflowGuard } from "./backflow.js";
import { type FlowFamily, interiorPenalty, needsInteriorPenalty, orderFault } from "./elements.js";
import { type FlowScales, flowScales, meanOf } from "./scales.js";

/** What the stabilization reads of a flow's options. */
interface FlowMethod {
  readonly inertia: "navier-stokes" | "stokes" | "none";
  readonly family: FlowFamily;
  readonly convection?: "auto" | "none";
  readonly startsFromStokes?: boolean;
  readonly startsSteadily?: boolean;
}

/** What keeps fluid under gravity from resting: a pressure that cannot be linear, or an outflow, which has none at any depth. */
function warnOfUnrest(
  { boundary, read, start, index, known, warn }: Physics,
  family: FlowFamily,
): void {
  const weight = read("density*gravity");
  const unfit =
    family === "p2-p0"
      ? "p2-p0 elements"
      : start.whole.cut.mesh.deformation && "Curved isoparametric cells";
  if (unfit && !isZero(weight))
    warn(
      `${unfit} cannot hold a hydrostatic pressure exactly, so gravity drives false currents. The default elements and geometry have none.`,
      "unrest",
    );
  for (const { condition, on, names } of isZero(weight) ? [] : boundary) {
    const isPlain =
      condition.kind === "free" ||
      (condition.kind === "outflow" && condition.path.at(-1) !== "pressure");
    if (!isPlain) continue;
    const texts = "[norm(weight - dot(weight, n)*n), norm(weight)]";
    const [along, whole] = integrateEach(on(start.regions[index].outline), texts, {
      ...known(0),
      weight,
    });
    if (along > 1e-6 * whole)
      warn(
        `"${names[0]}" has no pressure at any height, so gravity pours the fluid through it. If fluid at rest lies beyond it, give its weight, as in { pressure: -1000*9.81*y }.`,
        "spill",
      );
  }
}

/** The divergence of the exact velocity, unless that is zero to round-off. */
function dilationOf(physics: Physics): Tensor | undefined {
  const { exact, start, index, known, read, warn } = physics;
  if (!exact.u) return undefined;
  const [u, { inside }] = [exact.u.value, start.regions[index].cut];
  const dilates = (t: number): boolean => {
    const text = "[div(u)^2, inner(grad(u), grad(u))]";
    const [divergence, gradient] = integrateEach(inside, text, { ...known(t), u });
    return divergence > 1e-20 * gradient;
  };
  if (!sampleTimes(physics, 3, u).some(dilates)) return undefined;
  warn("exact.u is not divergence-free: its divergence is imposed as a source of mass.");
  return read("div(u)", { u });
}

/**
 * The Stokes projection of the initial values. Interpolated ones are not discretely divergence-free,
 * and would make the first pressure grow like 1/Δt. The small mass term fixes rigid motions, and the
 * viscosity is raised to the scale of the run's penalties, which would swamp a small one.
 */
const projection: InitialProblem = {
  residual: `viscosity/flowLength^2*dot(u - u0, v) + inner(2*viscosity*sym(grad(u - u0)) - (p - p0)*I, grad(v))
    + (div(u) - dilation)*(convectiveGradDiv*div(v) - q)`,
  ofChange: true,
  names: { viscosity: "viscosity + density*startSpeed*h", convectiveGradDiv: "convectiveGradDiv" },
};

/**
 * A velocity weight for convection would swamp a Stokes flow. The pressure keeps the run's weight:
 * under another constraint the first steps' pressure would grow like 1/Δt.
 */
const stokesStart: InitialProblem = {
  names: { acceleration: "0*u" },
  ghostNames: { u: { flowSpeed: "0", forceRate: "0", stepRate: "0" } },
};

export function flowStabilization(physics: Physics, options: FlowMethod): Supplement {
  const { inertia, family, convection = "auto" } = options;
  const { schedule, method, movement, mesh } = physics;
  const { order } = method;
  const fault = orderFault(family, order, mesh.dim);
  if (fault) throw new ModelError("order", fault);
  const convects = inertia === "navier-stokes";
  const steps = schedule !== undefined && inertia !== "none";
  const scales = flowScales(physics, convects, steps ? (movement.speed ?? 0) : 0);
  const { length, forceRate } = scales;
  // Along a branch the scales follow the parameter, so each point is what a solve of its own would give.
  const follows = convects && physics.varying().length > 0;
  const latest = whileSame<FlowScales>();
  const present = (of: (scales: FlowScales) => number): FlowScales["speed"] =>
    follows ? () => of(latest(physics.varying(), () => flowScales(physics, true, 0))) : of(scales);
  const speed = follows ? present(({ givenSpeed }) => givenSpeed) : scales.speed;
  const growth = extrapolationGrowth(steps ? physics : { ...physics, movement: {} }, "kinematic");
  const dilation = dilationOf(physics);
  const [density, viscosity] = ["density", "viscosity"].map((name) =>
    Math.abs(meanOf(physics, name)),
  );
  const h = sizeAtCut(physics.start);
  const isContinuous = family !== "p2-p0" && family !== "scott-vogelius";
  warnOfUnrest(physics, family);
  const pushes = physics.boundary.some(
    ({ condition: { kind, value } }) => kind !== "dirichlet" && kind !== "slip" && !isZero(value),
  );
  const mayHaveLevel = !physics.exact.u && (pushes || !isZero(physics.read("bodyForce")));
  const perSpeed = (100 * viscosity) / h + (steps ? (density * length) / schedule.step : 0);

  // div u div v in the domain and (u·n)(v·n) on walls vanish only weakly, and through both
  // convection would make kinetic energy. They are penalized where these speeds are not resolved.
  const speeds = [
    // A force that is a gradient moves the fluid by its divergence alone, even where it should rest.
    ...(scales.topSpeed > 0 || forceRate > 0 || follows
      ? ["max(speed, forcedRate*flowLength)"]
      : []),
    // A constant pressure holds only each cell's mean divergence, and inertia frees the rest.
    ...(family === "p2-p0" && steps ? ["(perStep*h)"] : []),
  ];
  const unresolved = (convection === "auto" ? speeds : []).map((each) =>
    unresolvedSpeed(each, "kinematic", stablePeclet.flow(order)),
  );

  const onBoundary: Supplement["onBoundary"] = (part, instant, numbers) => {
    const { kind } = part.condition;
    if (kind !== "dirichlet" && kind !== "slip")
      return convection === "auto" ? backflowGuard(physics, part, instant, numbers) : undefined;
    // These hold a wall's value however small the viscosity is: in full where the given flow enters,
    // and elsewhere along the normal.
    const entering = kind === "dirichlet" && !part.moves ? inflowRate("nonlinearity*value") : "0";
    // A sliding contact line pulls at the wall, which a slow fluid of little viscosity would let through.
    const bearing =
      kind === "slip" && movement.isCarried ? `${method.nitsche * order ** 2}*stepRate*h` : "0";
    return {
      restraints: [
        [`density*${entering}`, "u - value"],
        [`(normalPenalty + ${bearing})`, "dot(u - value, wallNormal)*wallNormal"],
      ],
    };
  };

  return {
    numbers: {
      ...growth.numbers,
      speed,
      wallSpeed: present(({ referenceSpeed }) => referenceSpeed),
      startSpeed: Math.max(scales.givenSpeed, forceRate * length),
      forcedRate: present(({ forceRate }) => forceRate),
      perStep: steps ? stepLength(schedule, (step) => 1 / step) : 0,
      flowLength: length,
    },
    definitions: {
      ...growth.definitions,
      ...(dilation && { dilation }),
      kinematic: "viscosity/density",
      // The names for weights have the density in them, so that flowSpeed*h is a viscosity.
      flowSpeed: "density*speed",
      referenceSpeed: "density*wallSpeed",
      forceRate: "density*forcedRate",
      stepRate: "density*perStep",
      unresolved: `density*(${unresolved.join(" + ") || 0})`,
      // Few linear velocities are free of divergence, so the full weight would lock them.
      convectiveGradDiv: order === 1 ? "0.1*h*unresolved" : "h*unresolved",
      normalPenalty: `${order}^2*unresolved`,
    },
    residual: "convectiveGradDiv*(div(u) - dilation)*div(v)",
    penalties: [
      ...(needsInteriorPenalty(family, mesh.dim)
        ? [{ integral: interiorPenalty(family, order), over: "activeFacets" }]
        : []),
      // On whole cells, so that the velocity is nearly divergence-free where later steps read it too.
      { integral: "gradDiv*(div(u) - dilation)*div(v)", over: "activeCells" },
    ],
    onBoundary: convects ? onBoundary : undefined,
    // With q the matrix stays symmetric. Without it a discontinuous pressure still keeps each cell's mass.
    byParts: { vector: isContinuous ? "p*v + q*u" : "p*v", isContinuous },
    pressureScale: mayHaveLevel ? (U) => U * (100 * density * U + perSpeed) : undefined,
    start: options.startsSteadily ? "steady" : options.startsFromStokes ? stokesStart : projection,
    dilates: dilation !== undefined,
    range: (instant) =>
      Math.max(typeof speed === "number" ? speed : speed(instant), forceRate * length),
  };
}
