// The terms of every equation's boundary conditions, and the fluxes that they imply.
import { type Bindings, termOf } from "../../fem/integrand.js";
import { parameterSymbol } from "../../fem/symbols.js";
import { Cache } from "../../formula/cache.js";
import { zero } from "../../formula/expression.js";
import type { Tensor } from "../../formula/tensor.js";
import type { Cut } from "../../geometry/cut.js";
import { impose, unknownsOfAll } from "../../methods/imposition.js";
import { type ImposedValue, inflowRate, normalComponent } from "../../methods/nitsche.js";
import type { BoundaryAddition, Flux, InitialProblem } from "../equation.js";
import { derive, zeroWith } from "../formulas.js";
import type { Domain, Instant } from "../geometry/domain.js";
import type { Material } from "../material.js";
import { mapValues } from "../records.js";
import { type BoundaryPart, isEssential } from "./boundary.js";
import { type Conditions, impositionFor, namedFlux, type NamedFlux } from "./flux.js";

/**
 * The normal of the wall that a part stands for. No smooth flow slips past the corners of a polygon,
 * so with the polygon's normals a curved wall would hold the fluid back (Babuška's paradox).
 * Beside a true corner the level set's slope may be that of the other face.
 */
function wallNormal({ geometry, mesh }: Material, { condition, facets }: BoundaryPart): Tensor {
  const {
    domain,
    options: { method = "curved" },
  } = geometry;
  if (!domain || method === "curved" || facets || condition.kind !== "slip")
    return derive(mesh.dim, "n", {});
  const text = "if(dot(grad(f), n) > 0.8*norm(grad(f)), grad(f)/norm(grad(f)), n)";
  return derive(mesh.dim, text, { f: domain.levelSet });
}

function partConditions(
  material: Material,
  part: BoundaryPart,
  name: string,
  first: Domain,
): Conditions {
  const { index, supplement, movement, mesh } = material;
  const { field, outflow = "0", drift } = material.equation.flux as Flux;
  const { space, declaration } = material.unknowns[field];
  const { kind, value } = part.condition;
  const outlineOf = (domain: Domain): Cut => domain.regions[index].outline;
  // In a fictitious domain the cut lies within the equation's domain, so no flux is left on it.
  const isWithin = material.geometry.isFictitious && !part.facets;
  const method = impositionFor(material, space);
  const choice = material.geometry.isFictitious && part.facets ? "nitsche" : method.choice;
  const imposition = isEssential(part)
    ? impose(
        { ...method, choice },
        { ...part, name, components: kind === "slip" ? 1 : space.components },
        outlineOf(first),
      )
    : undefined;

  const names = {
    value: kind === "outflow" ? `${outflow} + 0*${field}` : value,
    wallNormal: wallNormal(material, part),
    // A boundary that advances takes in values just as one that the flow enters does.
    wallVelocity: (part.moves && movement.wallVelocity) || zeroWith(mesh.dim),
  };
  const inflow =
    drift && kind === "dirichlet"
      ? [[inflowRate(`${drift} - wallVelocity`), `${field} - value`]]
      : [];
  const texts = new Cache<string, Tensor>();
  const read = (text: string, numbers: BoundaryAddition["numbers"] = {}): Tensor =>
    texts.get(text, () =>
      material.read(text, {
        ...names,
        ...mapValues(numbers, (_, key) => parameterSymbol(`${key} of the part`)),
      }),
    );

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
    const own = Object.entries(addition.numbers ?? {}).map(([key, number]) => [
      `${key} of the part`,
      number,
    ]);
    return {
      flux: read(`${given}${taken} + ${addition.reported ?? none}`, addition.numbers),
      integrand: read(
        `-dot(${given}, ${declaration.test})${held} +  ${addition.penalty ?? 0}`,
        addition.numbers,
      ),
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
    return [
      kind === "slip" ? normalComponent(imposed, "normal_a") : imposed,
      {
        ...numbers,
        ...bindings,
        value_a: value,
        normal_a: names.wallNormal,
        penalty_a: method.penalty,
      },
    ];
  }

  return {
    ...unknownsOfAll(imposition ? [imposition] : []),
    terms(instant, given, start) {
      const cut = outlineOf(instant);
      const { integrand, numbers } = natural(instant, given, start);
      const rest = integrand === zero ? [] : [termOf(part.on(cut), integrand, numbers)];
      return [...(imposition?.terms(cut, ...essential(given, start)) ?? []), ...rest];
    },
    fluxes(instant, given) {
      const cut = outlineOf(instant);
      const { flux, numbers } = natural(instant, given);
      const about = { names: part.names, regions: [index], isOnMesh: part.facets !== undefined };
      if (!imposition) return [{ ...termOf(part.on(cut), flux, numbers), ...about }];
      const [imposed, bindings] = essential(numbers);
      const pressure = running?.pressure?.flux ?? "0*n";
      const whole = (text: string): string =>
        kind === "slip" ? `(${text} - dot(${pressure}, n))*normal_a + ${pressure}` : text;
      return imposition.flux(cut, imposed, { ...bindings, rest_a: flux }).map((term) => ({
        ...term,
        ...about,
        text: `${whole(term.text)} + rest_a`,
        isImposed: kind === "dirichlet" && !isWithin,
      }));
    },
  };
}

/** Those of one region, for the spaces of the given domain. */
export const boundaryConditions = (material: Material, first: Domain): Conditions[] =>
  material.boundary.map((part, i) =>
    partConditions(material, part, `part ${i} of region ${material.index}`, first),
  );
