// The terms of every equation's boundary conditions, and the fluxes that they imply.
import { type Bindings, type Term, termOf } from "../../fem/integrand.js";
import { parameterSymbol } from "../../fem/symbols.js";
import { Cache } from "../../formula/cache.js";
import { constant, type Expr, zero } from "../../formula/expression.js";
import type { Tensor } from "../../formula/tensor.js";
import { closingNormals } from "../../geometry/closure.js";
import type { Cut } from "../../geometry/cut.js";
import type { Measure } from "../../geometry/measure.js";
import { impose, unknownsOfAll } from "../../methods/imposition.js";
import { type ImposedValue, inflowRate, normalComponent } from "../../methods/nitsche.js";
import { penaltyOn } from "../../methods/stretch.js";
import { type BoundaryAddition, type Flux, type InitialProblem, pressureOf } from "../equation.js";
import { derive, zeroWith } from "../formulas.js";
import type { Domain, Instant } from "../geometry/domain.js";
import type { Material } from "../material.js";
import { mapValues } from "../records.js";
import { isHeld } from "../bodies/laws.js";
import { freed } from "../bodies/speeds.js";
import { type BoundaryPart, isEssential } from "./boundary.js";
import { type Conditions, impositionFor, namedFlux, type NamedFlux } from "./flux.js";

/**
 * The normal of the wall that a part stands for. No smooth flow slips past the corners of a polygon,
 * so with the polygon's normals a curved wall would hold the fluid back (Babuška's paradox).
 * Beside a true corner the level set's slope may be that of the other face.
 */
function wallNormal({ geometry, mesh }: Material, { condition, facets }: BoundaryPart): Tensor {
  const [{ domain }, { method = "curved" }] = [geometry, geometry.options];
  if (
    !domain ||
    domain.others?.length ||
    method === "curved" ||
    facets ||
    condition.kind !== "slip"
  )
    return derive(mesh.dim, "n", {});
  const text = "if(dot(grad(f), n) > 0.8*norm(grad(f)), grad(f)/norm(grad(f)), n)";
  return derive(mesh.dim, text, { f: domain.levelSet });
}

/**
 * The flux that stands for rate × (value − u), and its mirror image in the weak form. They turn into
 * Nitsche's as the rate grows, so that no rate locks a cut cell (Juntunen and Stenberg, "Nitsche's
 * method for general boundary conditions").
 */
function robinTerms(
  material: Material,
  { value, rate, penalty }: { value: Tensor; rate: Tensor; penalty: number | Expr },
): Record<"flux" | "mirror", Tensor> {
  const { bindings, unknown, coefficient, pressure, ...own } = namedFlux(material, "a");
  const [flux, testFlux] = (["flux", "testFlux"] as const).map(
    (key) => `(${own[key]}${pressure ? ` + ${pressure[key]}` : ""})`,
  );
  const names = {
    ...bindings,
    value,
    rate,
    sigma: typeof penalty === "number" ? constant(penalty) : penalty,
  };
  const [mismatch, stiffness] = [`(${unknown} - value)`, `(${coefficient}*sigma/h)`];
  const share = `if(rate + ${stiffness} > 0, 1/(rate + ${stiffness}), 0)`;
  const read = (text: string): Tensor => derive(material.mesh.dim, text, names);
  return {
    flux: read(`rate*${share}*(${flux} - ${stiffness}*${mismatch})`),
    mirror: read(`-${share}*dot(rate*${mismatch} + ${flux}, ${testFlux})`),
  };
}

function partConditions(
  material: Material,
  part: BoundaryPart,
  name: string,
  first: Domain,
  materials: readonly Material[],
): Conditions {
  const { index, supplement, mesh } = material;
  const { field, outflow = "0", drift } = material.equation.flux as Flux;
  const { space, declaration } = material.unknowns[field];
  const { kind, rate } = part.condition;
  const free = part.body?.free;
  const value = free ? freed(part.condition.value, free) : part.condition.value;
  const outlineOf = (domain: Domain): Cut => domain.regions[index].outline;
  // In a fictitious domain the cut lies within the equation's domain, so no flux is left on it.
  const isWithin = material.geometry.isFictitious && !part.facets;
  const method = impositionFor(material, space);
  const choice = material.geometry.isFictitious && part.facets ? "nitsche" : method.choice;
  const site = { ...part, name, components: kind === "slip" ? 1 : space.components };
  const imposition = isEssential(part)
    ? impose({ ...method, choice }, site, outlineOf(first))
    : undefined;

  const penalty = penaltyOn(mesh, method.penalty);
  const robin = rate && robinTerms(material, { value, rate: rate.value, penalty });
  const names = {
    value:
      kind === "outflow"
        ? material.read(`${outflow} + given_`, { given_: value })
        : (robin?.flux ?? value),
    robin_: robin?.mirror ?? zero,
    wallNormal: wallNormal(material, part),
    // A boundary that advances takes in values just as one that the flow enters does.
    wallVelocity: part.velocity ?? zeroWith(mesh.dim),
  };
  const inflow =
    drift && kind === "dirichlet"
      ? [[inflowRate(`${drift} - wallVelocity`), `${field} - value`]]
      : [];
  const texts = new Cache<string, Tensor>();
  const ofPart = (key: string): string => `${key} of the part`;
  function read(text: string, numbers: BoundaryAddition["numbers"] = {}): Tensor {
    const own = mapValues(numbers, (_, key) => parameterSymbol(ofPart(key)));
    return texts.get(text, () => material.read(text, { ...names, ...own }));
  }

  /** All but the imposition: the flux that is given or that stabilizes, and its integrand. */
  function natural(
    instant: Instant,
    numbers: Bindings,
    start?: InitialProblem,
  ): Record<"flux" | "integrand", Tensor> & { numbers: Bindings } {
    const addition = (!start && supplement.onBoundary?.(part, instant, numbers)) || {};
    const restraints = start ? [] : [...inflow, ...(addition.restraints ?? [])];
    const none = `0*${field}`;
    const given = `${imposition || start?.ofChange ? none : "value"} + ${addition.flux ?? none}`;
    // With the rate outside the product, the matrix and the load get rules of one degree.
    const held = restraints
      .map(([rate, mismatch]) => ` + ${rate}*dot(${mismatch}, ${declaration.test})`)
      .join("");
    const taken = restraints.map(([rate, mismatch]) => ` - ${rate}*(${mismatch})`).join("");
    const own = Object.entries(addition.numbers ?? {}).map(([key, value]) => [ofPart(key), value]);
    const integrand = `-dot(${given}, ${declaration.test})${held} + ${addition.penalty ?? 0}${start?.ofChange ? "" : " + robin_"}`;
    return {
      flux: read(`${given}${taken} + ${addition.reported ?? none}`, addition.numbers),
      integrand: read(integrand, addition.numbers),
      numbers: { ...numbers, ...Object.fromEntries(own) },
    };
  }

  const running = imposition && namedFlux(material, "a");
  function essential(numbers: Bindings, start?: InitialProblem): [ImposedValue, Bindings] {
    const { bindings, unknown, ...flux } = start
      ? namedFlux(material, "a", start)
      : (running as NamedFlux);
    const imposed: ImposedValue = {
      ...flux,
      ...(isWithin && { flux: `0*${unknown}`, testFlux: `0*${unknown}` }),
      mismatch: start?.ofChange ? unknown : `${unknown} - value_a`,
      penalty: `${flux.coefficient}*penalty_a/h`,
    };
    const data = { value_a: value, normal_a: names.wallNormal, penalty_a: penalty };
    const held = kind === "slip" ? normalComponent(imposed, "normal_a") : imposed;
    return [held, { ...numbers, ...bindings, ...data }];
  }

  const onWall = (instant: Instant, given: Bindings): Bindings =>
    part.body ? { ...given, ...part.body.numbersAt(instant.t, instant.poses) } : given;
  const hasPressure = pressureOf(material.equation) !== undefined && !part.facets;
  const closed = (instant: Instant, measure: Measure): Measure =>
    hasPressure ? closingNormals(instant.whole.cut)(measure) : measure;

  function implied(instant: Instant, given: Bindings): Term[] {
    const cut = outlineOf(instant);
    const { flux, numbers } = natural(instant, given);
    if (!imposition) return [termOf(part.on(cut), flux, numbers)];
    const [imposed, bindings] = essential(numbers);
    const pressure = running?.pressure?.flux ?? "0*n";
    const whole = (text: string): string =>
      kind === "slip" ? `(${text} - dot(${pressure}, n))*normal_a + ${pressure}` : text;
    return imposition
      .flux(cut, imposed, { ...bindings, rest_a: flux })
      .map((term) => ({ ...term, text: `${whole(term.text)} + rest_a` }));
  }

  const virtual = free && freed(part.condition.value, free, true);
  /** The work of the wall's traction on a free body. The pressure's is along normals that close, both ways. */
  function reaction(instant: Instant, given: Bindings): Term[] {
    if (!free || !virtual || isHeld(materials, free, instant)) return [];
    const { flux, testFlux } = running?.pressure as Record<"flux" | "testFlux", string>;
    const work = `(dot(${flux}, virtual_) + dot(${testFlux}, value_a))`;
    return implied(instant, given).flatMap(({ measure, text, bindings: own }) => {
      const bindings = { ...own, virtual_: virtual };
      return [
        { measure, text: `dot(${text}, virtual_) - ${work}`, bindings },
        { measure: closed(instant, measure), text: work, bindings },
      ];
    });
  }

  return {
    ...unknownsOfAll(imposition ? [imposition] : []),
    region: index,
    cutOf: outlineOf,
    terms(instant, common, start) {
      const [cut, given] = [outlineOf(instant), onWall(instant, common)];
      const { integrand, numbers } = natural(instant, given, start);
      const rest = integrand === zero ? [] : [termOf(part.on(cut), integrand, numbers)];
      return [
        ...(imposition?.terms(cut, ...essential(given, start)) ?? []),
        ...rest,
        ...reaction(instant, given),
      ];
    },
    fluxes: (instant, common) =>
      implied(instant, onWall(instant, common)).map((term) => ({
        ...term,
        names: part.names,
        regions: [index],
        isOnMesh: part.facets !== undefined,
        centre: part.body?.centreAt(instant.t, instant.poses),
        measure: closed(instant, term.measure),
        isImposed: kind === "dirichlet" && !isWithin,
      })),
  };
}

/** Those of one of some regions, for the spaces of the given domain. */
export const boundaryConditions = (
  material: Material,
  first: Domain,
  materials: readonly Material[],
): Conditions[] =>
  material.boundary.map((part, i) =>
    partConditions(material, part, `part ${i} of region ${material.index}`, first, materials),
  );
