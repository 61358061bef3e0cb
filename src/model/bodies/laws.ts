// Newton's and Euler's laws for the free bodies. The fluid's force is among the terms of their walls.
import { type Bindings, type Term, termOf } from "../../fem/integrand.js";
import { integrateEach } from "../../fem/integrate.js";
import { hubSpace, type Space } from "../../fem/space.js";
import { fieldSymbol, parameterSymbol } from "../../fem/symbols.js";
import { multiply, substitute, sum } from "../../formula/algebra.js";
import { Cache } from "../../formula/cache.js";
import { coordinates, type Expr, one } from "../../formula/expression.js";
import { entries } from "../../formula/tensor.js";
import { addScaled, scaled, type Vector } from "../../geometry/simplex.js";
import type { Mesh } from "../../mesh/mesh.js";
import { pressureOf } from "../equation.js";
import { atTime, CaseError } from "../errors.js";
import { isZero } from "../formulas.js";
import { screwOf } from "../geometry/bodies.js";
import type { Contact, Domain, Instant } from "../geometry/domain.js";
import type { Screw } from "./freedom.js";
import { aboutPosition, inertiaOf, inSpace, momentumOf } from "./inertia.js";
import { overGlobal } from "../integration-domains.js";
import type { Material } from "../material.js";
import {
  freeBodiesOf,
  type FreeBody,
  plus,
  power,
  speedsName,
  speedsTestName,
  withSpeeds,
} from "./speeds.js";
import type { Conditions } from "../conditions/flux.js";

/** A repulsion is this many times stiffer than what inertia and friction oppose to a change of speed. */
const repulsionStiffness = 1e4;

const placeNames = ["placeX_", "placeY_", "placeZ_"];

const entryName = (i: number, j: number): string => `entry ${i}, ${j} of the law`;

/** What the bodies' laws read of the fluid round them. */
class Surroundings {
  readonly point: Term["measure"];
  private readonly fluids = new Map<FreeBody, { density: number; viscosity: number }>();
  private readonly placed = new Cache<Expr, Expr>();

  constructor(readonly materials: readonly Material[]) {
    this.point = overGlobal(materials[0].mesh).on(materials[0].start);
  }

  /** The means on a body's wall at the start. */
  fluidAt(body: FreeBody): { density: number; viscosity: number } {
    const known = this.fluids.get(body);
    if (known) return known;
    const [size, density, viscosity] = this.materials
      .map(({ start, index, plain, known, equation, coefficients }) => {
        const wall = start.regions[index].outline.boundaryPart(body.name);
        const values = entries(
          plain(`[1, ${coefficients.density ? "density" : 0}, ${equation.flux?.coefficient}]`),
        );
        return integrateEach(wall, "values", { ...known(0), values });
      })
      .reduce((sums, each) => sums.map((total, i) => total + each[i]));
    const fluid = { density: density / size || 0, viscosity: viscosity / size || 0 };
    this.fluids.set(body, fluid);
    return fluid;
  }

  densityOf(body: FreeBody): number {
    return body.freedom.density ?? this.fluidAt(body).density;
  }

  valuesAt(formulas: readonly Expr[], place: Vector, numbers: Bindings): number[] {
    const moved = (leaf: Expr): Expr => {
      const axis = coordinates.findIndex((each) => each === leaf);
      return axis < 0 ? leaf : parameterSymbol(placeNames[axis]);
    };
    const values_ = formulas.map((each) =>
      this.placed.get(each, () => substitute([each], moved)[0]),
    );
    const own = Object.fromEntries(placeNames.map((name, axis) => [name, place[axis]]));
    return integrateEach(this.point, "values_", { ...numbers, ...own, values_ });
  }

  stiffnessOf({ sides }: Contact, { t, poses }: Domain): number {
    const [{ geometry, mesh }] = this.materials;
    const dim = mesh.axisymmetric ? 3 : mesh.dim;
    const resistances = freeBodiesOf(geometry)
      .filter(({ name }) => sides.some(({ body }) => body === name))
      .map((body) => {
        const [{ volume }, { density, viscosity }] = [
          inertiaOf(geometry, body),
          this.fluidAt(body),
        ];
        const weight = body.motionAt(t, poses).past?.weight ?? 0;
        return (
          weight * (this.densityOf(body) + density) * volume +
          100 * viscosity * volume ** (1 - 2 / dim)
        );
      });
    return repulsionStiffness * Math.max(...resistances);
  }
}

const known = new WeakMap<readonly Material[], Surroundings>();

export function surroundingsOf(materials: readonly Material[]): Surroundings {
  if (!known.has(materials)) known.set(materials, new Surroundings(materials));
  return known.get(materials) as Surroundings;
}

/** A row for each mode of one body: the factors of another's speeds, and then a constant. */
function linearTerm(
  { point }: Surroundings,
  body: FreeBody,
  other: FreeBody,
  rows: readonly number[][],
): Term {
  const tests = entries(fieldSymbol(speedsTestName(body), rows.length));
  const speeds = [...entries(fieldSymbol(speedsName(other), other.freedom.modes.length)), one];
  const integrand = sum(
    tests.flatMap((test, i) =>
      speeds.map((speed, j) => multiply(multiply(parameterSymbol(entryName(i, j)), speed), test)),
    ),
  );
  return termOf(
    point,
    integrand,
    Object.fromEntries(rows.flatMap((row, i) => row.map((entry, j) => [entryName(i, j), entry]))),
  );
}

function lawOf(
  around: Surroundings,
  body: FreeBody,
  { t, poses }: Instant,
  numbers: Bindings,
): number[][] {
  const [{ geometry, plain, coefficients }] = around.materials;
  const { modes, stiffness, damping, load, path } = body.freedom;
  const [pose, inertia, density] = [
    body.motionAt(t, poses),
    inertiaOf(geometry, body),
    around.densityOf(body),
  ];
  const none = [0, 0, 0, 0, 0, 0];
  const { weight = 0, momentum = none, travel = none } = pose.past ?? {};
  const gravity = coefficients.gravity ? entries(plain("gravity")) : [];
  const centroid = addScaled(pose.position, inSpace(pose.axes, inertia.centroid), 1);
  const g = gravity.length > 0 ? around.valuesAt(gravity, centroid, numbers) : [];
  const further = around.valuesAt(load, pose.position, numbers);
  if (!further.every(Number.isFinite))
    throw new CaseError(path, `its force or torque is not finite${atTime(t)}`);

  const inertial = (motion: Screw, rest: Screw = none): Screw =>
    aboutPosition(inertia, pose, plus(rest, momentumOf(inertia, pose, motion), weight)).map(
      (entry) => density * entry,
    );
  const falling = [...scaled([...g, 0, 0, 0], inertia.volume), 0, 0, 0];
  const given = plus(
    inertial(withSpeeds(body.freedom, screwOf(pose)), plus(momentum, falling, -1)),
    further,
    -1,
  );
  const responses = modes.map((mode) => inertial(mode));
  // The way since the start is (speed − travel)/weight.
  const springs = stiffness.map((each) => (weight > 0 ? each / weight : 0));
  return modes.map((mode, i) => [
    ...responses.map(
      (response, j) => power(mode, response) + (i === j ? springs[i] + damping[i] : 0),
    ),
    power(mode, given) - springs[i] * power(mode, travel),
  ]);
}

function repulsionTerms(
  around: Surroundings,
  bodies: readonly FreeBody[],
  instant: Instant,
): Term[] {
  return (instant.contacts ?? []).flatMap((contact) => {
    const stiffness = around.stiffnessOf(contact, instant);
    const sides = contact.sides.map(({ body: name, direction }) => {
      const body = bodies.find((each) => each.name === name) as FreeBody;
      const given = withSpeeds(body.freedom, screwOf(body.motionAt(instant.t, instant.poses)));
      return {
        body,
        given: power(direction, given),
        shares: body.freedom.modes.map((mode) => power(mode, direction)),
      };
    });
    const excess = sides.reduce((total, { given }) => total + given, -contact.least);
    return sides.flatMap((side) =>
      sides.map((other) => {
        const factors = [...other.shares, other === side ? excess : 0];
        const rows = side.shares.map((share) =>
          factors.map((factor) => stiffness * share * factor),
        );
        return linearTerm(around, side.body, other.body, rows);
      }),
    );
  });
}

/** At the start of a run in time, a body has its given speeds, unless neither it nor the fluid has inertia. */
export function isHeld(
  materials: readonly Material[],
  body: FreeBody,
  { t, poses }: Domain,
): boolean {
  if (!materials[0].schedule || body.motionAt(t, poses).past) return false;
  const around = surroundingsOf(materials);
  return around.densityOf(body) > 0 || around.fluidAt(body).density > 0;
}

function checkCombination(
  { equation, schedule, start }: Material,
  { freedom: { path } }: FreeBody,
): void {
  const reason = !pressureOf(equation)
    ? `only a flow moves a body, and ${equation.name} is none`
    : schedule &&
      !start.poses &&
      "a free body does not combine with another motion of the domain or its regions that the solution decides";
  if (reason) throw new CaseError([...path, "free"], reason);
}

/** Nothing if no body is free. */
export function bodyLaws(materials: readonly Material[], mesh: Mesh): Conditions[] {
  const [{ geometry }] = materials;
  const bodies = freeBodiesOf(geometry);
  if (bodies.length === 0) return [];
  checkCombination(materials[0], bodies[0]);
  const [{ plain, coefficients, warn }] = materials;
  if (
    geometry.options.method === "linear" &&
    coefficients.gravity &&
    !isZero(plain("density*gravity"))
  )
    warn(
      "A straight cut displaces less or more fluid than a body's shape, which gives its mass. So the buoyancy errs, and with it the motion, most at like densities. The default geometry has no such error.",
      "buoyancy",
    );
  const around = surroundingsOf(materials);
  const spaces = new Cache<number, Space>();
  const spaceOf = ({ freedom: { modes } }: FreeBody): Space =>
    spaces.get(modes.length, () => hubSpace(mesh, modes.length));
  const unknowns = Object.fromEntries(bodies.map((body) => [speedsName(body), spaceOf(body)]));
  function heldAt(body: FreeBody, { t, poses }: Domain): number[][] {
    const { modes } = body.freedom;
    const screw = screwOf(body.motionAt(t, poses));
    return modes.map((mode, i) => [...modes.map((_, j) => Number(i === j)), -power(mode, screw)]);
  }
  const laws: Conditions = {
    unknowns,
    tests: Object.fromEntries(bodies.map((body) => [speedsTestName(body), spaceOf(body)])),
    activeCells: (_, name) => unknowns[name]?.cells,
    cutOf: ({ whole }) => whole.cut,
    terms: (instant, numbers) => [
      ...bodies.map((body) =>
        linearTerm(
          around,
          body,
          body,
          isHeld(materials, body, instant)
            ? heldAt(body, instant)
            : lawOf(around, body, instant, numbers),
        ),
      ),
      ...repulsionTerms(around, bodies, instant),
    ],
    fluxes: () => [],
  };
  return [laws];
}
