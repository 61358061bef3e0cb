// The surfaces that unknowns lie on, and the penalty that such unknowns have.
import { cellsOf } from "../fem/coverage.js";
import type { Field } from "../fem/field.js";
import type { Bindings } from "../fem/integrand.js";
import { solve } from "../fem/solve.js";
import { lagrange, type Space } from "../fem/space.js";
import { integrateEach } from "../fem/integrate.js";
import { factorsOf } from "../fem/matrix-kernel.js";
import { cellSizeSymbol, fieldSymbol } from "../fem/symbols.js";
import { rateBindings } from "../fem/time-derivative.js";
import { apply, divide, multiply, power, sum } from "../formula/algebra.js";
import { lazy } from "../formula/cache.js";
import { constant, type Expr } from "../formula/expression.js";
import { suggestion } from "../formula/suggest.js";
import { scalarOf, type Tensor } from "../formula/tensor.js";
import { feetOn } from "../geometry/boundary/closest-point.js";
import type { Cut } from "../geometry/cut.js";
import { GeometryError } from "../geometry/errors.js";
import { cellMeasure, isEmptyMeasure, type Measure, planar } from "../geometry/measure.js";
import { joined, withFacetRule } from "../geometry/restrict.js";
import { type CellSet, difference } from "../mesh/sets.js";
import { normalField, normalPenalty, traceProjection } from "../methods/trace.js";
import { forConstantFields } from "./checks.js";
import { atTime, ModelError } from "./errors.js";
import type { Domain } from "./geometry/domain.js";
import { domainsNamed, type IntegrationDomain, surfaceNames } from "./integration-domains.js";
import type { Material } from "./material.js";
import type { Unknown } from "./unknowns.js";

/** An unknown's surface at one instant. */
export interface Surface {
  readonly measure: Measure;
  /** The cuts whose boundaries hold it, unless it lies on the mesh's. */
  readonly cuts: readonly Cut[];
  /** The unknown's, on the cells that the surface crosses. */
  readonly space: Space;
  normals(): Field;
  feet(): ReturnType<typeof feetOn>;
}

interface Placed {
  readonly expr: Expr;
  readonly over: IntegrationDomain;
}

const known = new WeakMap<Domain["regions"], Map<string, Surface>>();

/** The surface of an unknown that lies on one. It is the very same for as long as the domain is. */
export function surfaceOf(
  materials: readonly Material[],
  unknown: Unknown,
  domain: Domain,
): Surface {
  const { surface: name = "", space: options } = unknown;
  const all = known.get(domain.regions) ?? new Map<string, Surface>();
  const key = JSON.stringify([name, options]);
  known.set(domain.regions, all);
  if (all.has(key)) return all.get(key) as Surface;
  const parts = domainsNamed(materials, { value: name, path: [] }, false);
  const measure = parts.map((part) => part.on(domain)).reduce(joined);
  if (isEmptyMeasure(measure)) {
    const fault = `${unknown.field} lies on "${name}", of which there is nothing in the mesh${atTime(domain.t)}`;
    throw domain.t > 0
      ? new GeometryError(`${fault}: the surface has vanished, or has left the mesh.`)
      : new ModelError("fields", fault);
  }
  const cells = cellsOf(measure);
  const surface = {
    measure,
    cuts: parts.map(({ regions: [i] }) => domain.regions[i].physical ?? domain.regions[i].cut),
    space: lagrange(cells, options),
    normals: lazy(() => normalField(measure, cells, options.order)),
    feet: lazy(() => feetOn(withFacetRule(measure, 2), true)),
  };
  all.set(key, surface);
  return surface;
}

/** Refuses an unknown on something that is no surface, or in a space that has no traces. */
export function checkSurfaces(materials: readonly Material[], unknowns: readonly Unknown[]): void {
  const [{ equation, geometry, movement }] = materials;
  for (const { field, surface, space } of unknowns) {
    if (surface === undefined) continue;
    const refuse = (reason: string): never => {
      throw new ModelError("fields", `${field} cannot lie on "${surface}": ${reason}`);
    };
    const names = surfaceNames(materials);
    if (!names.includes(surface))
      refuse(
        suggestion(
          surface,
          new Set(["domain", "global", ...materials.map(({ name }) => name), ...names]),
        ),
      );
    if (!space.continuous || space.bubble)
      refuse("a surface takes continuous elements of order 1 or more, without a bubble");
    if (equation.flux?.field === field)
      refuse("it has the flux, whose conditions are for a domain. Write them as terms");
    if (geometry.options.method === "isoparametric" && movement.speed !== 0)
      refuse("on a surface that moves, isoparametric geometry does not work. Use curved");
  }
}

/** Whether a term or an output can read an unknown on a surface where it is integrated. */
export function reaches(
  materials: readonly Material[],
  unknown: Unknown,
  over: IntegrationDomain,
): boolean {
  if (over.kind !== "surface") return over.ofWhole !== undefined && !over.isClipped;
  const [{ start }] = materials;
  const { cells } = surfaceOf(materials, unknown, start).space;
  return difference(cellsOf(over.on(start)), cells).indices.length === 0;
}

const normalName = ({ name }: Unknown): string => `the normal of the surface of ${name}`;

/** The penalty on the normal derivative, in the cells of an unknown's surface. */
export function normalPenaltyOf(
  materials: readonly Material[],
  unknown: Unknown,
  terms: readonly Placed[],
  numbers: Bindings,
): Placed {
  const [{ read, normalWeight, mesh }] = materials;
  const names = {
    weight_: multiply(
      constant(standardFactor(materials, unknown, terms, numbers)),
      normalWeight(unknown.field),
    ),
    normal_: fieldSymbol(normalName(unknown), mesh.dim),
  };
  const text = normalPenalty(unknown.field, unknown.declaration.test, "weight_", "normal_");
  const cellsIn = (domain: Domain): CellSet => surfaceOf(materials, unknown, domain).space.cells;
  return {
    expr: scalarOf(read(text, names)),
    over: { kind: "volume", regions: [0], on: (domain) => cellMeasure(cellsIn(domain)) },
  };
}

/** What those penalties must bind. */
export function normalBindings(
  materials: readonly Material[],
  unknowns: readonly Unknown[],
  domain: Domain,
): Bindings {
  return Object.fromEntries(
    unknowns.map((each) => [normalName(each), surfaceOf(materials, each, domain).normals()]),
  );
}

/** The L² projection of a formula, which is read on the surface alone. */
export function projectedOn(
  { space, measure, normals }: Surface,
  given_: Tensor,
  bindings: Bindings,
): Field {
  const form = traceProjection(space, normals());
  return solve(form.add(measure, "dot(u_ - given_, v_)", { ...bindings, given_ })).u_;
}

/** How much stiffer, and how much softer, than an unknown's own terms its standard penalty may be. */
const [stiffest, softest] = [30, 1e-4];

/**
 * The weight 1/h suits a diffusion coefficient of about 1. Beside terms of quite another size, as
 * in SI units, the elements would lock or the matrix be singular. So it is scaled by this factor.
 */
function standardFactor(
  materials: readonly Material[],
  unknown: Unknown,
  terms: readonly Placed[],
  numbers: Bindings,
): number {
  const [{ method, start, schedule, mesh }] = materials;
  if (method.normalWeights?.[unknown.field] !== undefined) return 1;
  const onSurface = sum(terms.flatMap(({ expr, over }) => (over.kind === "surface" ? [expr] : [])));
  const diagonal = factorsOf(onSurface, [unknown.test]).flatMap(([test, residual]) =>
    factorsOf(residual, [unknown.name]).flatMap(([{ component, derivative }, factor]) => {
      if (component !== test.component || derivative !== test.derivative) return [];
      const size = apply("abs", forConstantFields(factor));
      return [
        derivative
          ? divide(size, constant(mesh.dim - 1))
          : multiply(size, power(cellSizeSymbol, constant(2))),
      ];
    }),
  );
  const rate = rateBindings({ weight: 1 / (schedule?.step ?? Infinity), history: {} });
  const { measure } = surfaceOf(materials, unknown, start);
  const [area, total] = integrateEach(planar(measure), "[1, size_]", {
    ...numbers,
    ...rate,
    size_: sum(diagonal),
  });
  const scale = total / area / unknown.space.components;
  return scale > 0 && scale < Infinity
    ? Math.min(stiffest * scale, Math.max(1, softest * scale))
    : 1;
}
