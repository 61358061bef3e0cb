// A model's equations linearized at a steady state: (Jacobian) φ = λ (mass) φ. A mode grows as exp(−λt).
// The mass has no ghost penalty. So what the penalty alone holds has an eigenvalue above those of the mesh's
// finest modes, and the smaller its cut, the higher.
import type { Term } from "../fem/integrand.js";
import { fieldsOfVector } from "../fem/layout.js";
import { factorsOf } from "../fem/matrix-kernel.js";
import type { Linearizer } from "../fem/pencil.js";
import { inertiaOf } from "../fem/time-derivative.js";
import { zero } from "../formula/expression.js";
import { entries } from "../formula/tensor.js";
import { SolveError } from "../linalg/errors.js";
import { type Complex, leftmost, type Mode, nearest, type Pencil } from "../linalg/spectrum.js";
import { freeBodiesOf } from "./bodies/speeds.js";
import { ModelError } from "./errors.js";
import type { Instant } from "./geometry/domain.js";
import type { Integrand } from "./integrands.js";
import type { Metrics } from "./solution.js";
import type { System } from "./system.js";
import { type ExtraTerm, extraIntegrands } from "./weak-form.js";

export interface EigenvalueOptions {
  /** 6 by default. */
  readonly count?: number;
  /** A number, or its real and imaginary part. By default those of least real part are found. */
  readonly near?: number | readonly [real: number, imag: number];
  /** Linearized as the terms are. By default the time derivatives, or without any ∫uv. */
  readonly mass?: ExtraTerm;
}

/** Some modes as they are `listed`, and what they come from. */
export interface Spectrum {
  readonly pencil: Pencil;
  readonly modes: readonly Mode[];
  readonly options: EigenvalueOptions;
}

/** The fields of ∫uv: those that are no multipliers, of which a field that never meets its own test function is one. */
function weighedFields({ formulation, setup }: System): string[] {
  const local = formulation.unknowns.filter(
    ({ isGlobal, declaration }) => !isGlobal && !declaration.pressure,
  );
  const own = local.filter(
    ({ name, test, declaration }) =>
      !declaration.zeroMean &&
      formulation.integrands.some(({ expr }) =>
        factorsOf(expr, [test]).some(([, factor]) => factorsOf(factor, [name]).length > 0),
      ),
  );
  const [all, chosen] = [local, own].map((some) => [...new Set(some.map(({ field }) => field))]);
  if (all.length < 2) return all;
  const fields = all.includes("u") && !chosen.includes("u") ? ["u"] : chosen;
  if (fields.join() !== "u")
    setup.warn(
      `No term has a time derivative, so the eigenvalues' mass is the L² product of ${fields.join(" and ")}. Give eigenvalues.mass to choose it.`,
      "mass",
    );
  return fields;
}

/** A solid's vibration has its density in the mass, and ∫uv has not. */
function warnOfDensity({ formulation, setup }: System): void {
  const isDense = formulation.materials.some(({ coefficients: { density } }) =>
    entries(density?.value ?? zero).some(
      (each) => !(each.op === "constant" && [0, 1].includes(each.value)),
    ),
  );
  if (isDense)
    setup.warn(
      'The equation has no time derivative, so the eigenvalues\' mass is ∫u·v, without the density. For squared angular frequencies give mass: { integral: "density*dot(u, v)" }.',
      "density",
    );
}

const hasFreeBody = ({ setup }: System): boolean => freeBodiesOf(setup.geometry).length > 0;

function readMass(system: System, { mass }: EigenvalueOptions): Integrand[] {
  const { materials, unknowns, evolving, integrands } = system.formulation;
  if (system.formulation.readsPrevious)
    throw new ModelError(
      "terms",
      "previous(…) hides a part of the equations from their derivative, which eigenvalues and continuation need: write the unknown itself",
    );
  if (hasFreeBody(system))
    system.setup.warn("The index leaves out the inertia and the displacement of the free bodies.");
  if (mass) return extraIntegrands(materials, unknowns, mass);
  if (evolving.length > 0)
    return integrands
      .map((each) => ({ ...each, expr: inertiaOf(each.expr, evolving) }))
      .filter(({ expr }) => expr !== zero);
  return weighedFields(system).flatMap((field) => {
    const { test, on: over = "domain" } = system.model.equation.fields[field];
    return extraIntegrands(materials, unknowns, { integral: `dot(${field}, ${test})`, over });
  });
}

const masses = new WeakMap<System, Map<EigenvalueOptions["mass"], Integrand[]>>();

/** The integrands of the mass. A fault in them shows here, before anything is solved. */
export function massOf(system: System, options: EigenvalueOptions): Integrand[] {
  const known = masses.get(system) ?? new Map<EigenvalueOptions["mass"], Integrand[]>();
  masses.set(system, known);
  if (!known.has(options.mass)) known.set(options.mass, readMass(system, options));
  return known.get(options.mass) as Integrand[];
}

/** Checks the mass of a run that reports eigenvalues. */
export function checkMass(system: System, options: EigenvalueOptions): void {
  if (hasFreeBody(system))
    throw new ModelError(
      "domain",
      'eigenvalues would leave out the inertia and the displacement of a free body: remove "free", or run the case with "time"',
    );
  massOf(system, options);
  if (!options.mass && system.formulation.evolving.length === 0) warnOfDensity(system);
}

/** The terms whose Jacobian at some degrees of freedom is the mass. There are none without options. */
export function massTerms(
  system: System,
  instant: Instant,
  vector: Float64Array,
  options?: EigenvalueOptions,
): Term[] {
  // With this rate, diff(u, t) is u less its present value: zero, with the derivative 1.
  const history = fieldsOfVector(
    system.layout(instant),
    vector.map((value) => -value),
  );
  return system.formulation.placed(options ? massOf(system, options) : [], {
    ...instant,
    rate: { weight: 1, history },
  });
}

/** The Jacobian at some degrees of freedom, with a mass if there are options for one. */
export function pencilOf(
  linearizer: Linearizer,
  system: System,
  instant: Instant,
  vector: Float64Array,
  options?: EigenvalueOptions,
): Pencil {
  const [form, mass] = [system.form(instant), massTerms(system, instant, vector, options)];
  return linearizer.pencil(
    form,
    system.form(instant, mass),
    vector,
    system.constraints(instant, form),
  );
}

/** As a frame has them. */
export function sizeOf({ jacobian: { matrix } }: Pencil): { unknowns: number; nonzeros: number } {
  return { unknowns: matrix.pattern.size, nonzeros: matrix.values.length };
}

const complexOf = (near: NonNullable<EigenvalueOptions["near"]>): Complex =>
  typeof near === "number" ? { real: near, imag: 0 } : { real: near[0], imag: near[1] };

/** By rising real part. A conjugate pair is one mode. */
export function modesOf(
  pencil: Pencil,
  { count = 6, near }: EigenvalueOptions,
  hints?: Parameters<typeof leftmost>[2],
): Mode[] {
  return near === undefined
    ? leftmost(pencil, count, hints)
    : nearest(pencil, count, complexOf(near));
}

/** The modes as they are numbered: each of a pair, unless `near` lies off the real axis. */
export function listed(modes: readonly Mode[], { count = 6, near = 0 }: EigenvalueOptions): Mode[] {
  const conjugate = ({ real, imag, shape }: Mode): Mode => ({
    real,
    imag: -imag,
    shape: () => shape().map((part, i) => (i > 0 ? part.map((value) => -value) : part)),
  });
  const side = complexOf(near).imag;
  const all = modes.flatMap((mode) => {
    if (mode.imag === 0 || side > 0) return [mode];
    return side < 0 ? [conjugate(mode)] : [mode, conjugate(mode)];
  });
  if (all.length >= count) return all.slice(0, count);
  throw new SolveError(
    `Only ${all.length} of the ${count} eigenvalues were found: the mesh has no more${side ? " on this side of the real axis" : ""}. Ask for fewer, or refine it.`,
  );
}

export const eigenvalueNames = ({ count = 6 }: EigenvalueOptions): string[] =>
  Array.from({ length: count }, (_, i) => [
    `eigenvalue.${i + 1}`,
    `eigenvalue.${i + 1}.imag`,
  ]).flat();

/** A real part below the `resolution`, relative to the largest eigenvalue, is 0: its sign would mean nothing. */
export function eigenvalueMetrics(modes: readonly Mode[], resolution = 1e-13): Metrics {
  const least = resolution * Math.max(...modes.map(({ real, imag }) => Math.hypot(real, imag)));
  const values = modes.flatMap(({ real, imag }) => [Math.abs(real) < least ? 0 : real, imag]);
  const names = eigenvalueNames({ count: modes.length });
  return Object.fromEntries(names.map((name, i) => [name, values[i]]));
}
