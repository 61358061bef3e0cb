// The integrands of a model, each read once: its equation's residual, penalties, and further terms.
import { fieldsOf } from "../fem/compiled.js";
import { lagrangeElement } from "../fem/element.js";
import { faultInIntegrand } from "../fem/form.js";
import { split } from "../fem/split.js";
import { previousIn } from "../fem/previous.js";
import { evolvingIn, rateAtRest } from "../fem/time-derivative.js";
import { multiply, sum } from "../formula/algebra.js";
import { Cache } from "../formula/cache.js";
import { variation } from "../formula/differentiate.js";
import { type Expr, zero } from "../formula/expression.js";
import { scalarOf } from "../formula/tensor.js";
import type { Measure } from "../geometry/measure.js";
import { ghostIntegrand } from "../methods/ghost-penalty.js";
import { stretchOf } from "../methods/stretch.js";
import { divergenceIn } from "./conditions/by-parts.js";
import { initialValues } from "./conditions/flux.js";
import { withoutTied } from "./conditions/overlap.js";
import type { InitialProblem } from "./equation.js";
import { asGiven, CaseError, type Input, ModelError } from "./errors.js";
import type { Formula } from "./formulas.js";
import type { Domain } from "./geometry/domain.js";
import { type Integrand, readIntegrands } from "./integrands.js";
import {
  domainsNamed,
  type IntegrationDomain,
  type Over,
  overCells,
  overRegion,
} from "./integration-domains.js";
import type { Material } from "./material.js";
import { testsOf, type Unknown, unknownsIn } from "./unknowns.js";

/** A term that a model adds to its equation. It has an `integral`, an `energy` or a `rate`. */
export interface ExtraTerm {
  /** Linear in the test functions. */
  readonly integral?: Formula;
  /** A functional of the fields, whose variation is the term. */
  readonly energy?: Formula;
  /** As `integral`, but the term is the time derivative of that integral, over a domain that may move. */
  readonly rate?: Formula;
  /** `domain` by default. A program may give a measure of its own, which then lies in the first region. */
  readonly over?: Input<Over> | Measure;
}

function ghostIntegrands(material: Material, start?: InitialProblem): Integrand[] {
  const { method, mesh, index, geometry } = material;
  if (method.ghostFacets === "none") return [];
  const stretch = stretchOf(mesh);
  return Object.values(material.unknowns).flatMap(
    ({ field, declaration, space, region, isGlobal, surface }) => {
      if (surface !== undefined) return [];
      // A field that all regions share has whole cells to live on, unless a domain cuts them.
      const isUncut = isGlobal || (region === undefined && !geometry.domain);
      const ghostWeight_ = isUncut
        ? undefined
        : material.ghostWeight(field, start?.ghostNames?.[field]);
      if (!ghostWeight_) return [];
      const { test, pressure } = declaration;
      const own = overCells(method.ghostForm === "direct" ? "ghostPatches" : "ghostFacets", index);
      // Each region's weight serves the whole domain's facets beside that region.
      const beside = (domain: Domain, isExtended?: boolean): Measure => {
        const measure = (own.ofWhole as IntegrationDomain).on(domain, isExtended);
        const { mask } = domain.regions[index].extended.cells;
        const isBeside = (facet: number): boolean =>
          mask[mesh.facetCells[2 * facet]] + mask[mesh.facetCells[2 * facet + 1]] > 0;
        return { ...measure, whole: measure.whole.filter(isBeside) };
      };
      const { against } = pressure ?? {};
      const pairs = against ? { [field]: against.test, [against.trial]: test } : { [field]: test };
      return Object.entries(pairs).map(([unknown, test]) => {
        const text = ghostIntegrand({
          form: method.ghostForm,
          unknown,
          test,
          space: { ...space, element: lagrangeElement(mesh.dim, space.order, space.bubble) },
          weight: pressure ? "-ghostWeight_" : "ghostWeight_",
          norm: pressure ? "L2" : "H1",
          stretch: stretch && {
            share: "share_",
            width: "width_",
            leastHeight: "least_",
            length: "length_",
          },
        });
        const untied: typeof beside = (domain, isExtended) =>
          withoutTied(own.on(domain, isExtended), material, domain);
        const isTied = mesh.stack && field === material.equation.flux?.field;
        const over = { ...own, on: region === undefined ? beside : isTied ? untied : own.on };
        const shape = stretch && {
          share_: stretch.share,
          width_: stretch.width,
          least_: stretch.leastHeight,
          length_: stretch.length,
        };
        return {
          expr: scalarOf(material.read(text, { ghostWeight_, ...shape })),
          over,
          isPenalty: true,
        };
      });
    },
  );
}

/** The residual of a region, and then its penalties. */
export function equationIntegrands(material: Material, start?: InitialProblem): Integrand[] {
  const { equation, supplement, index, unknowns } = material;
  const initial = initialValues(material);
  const names = start && {
    ...Object.fromEntries(
      Object.values(unknowns).map(({ field, name }) => [`${field}0`, initial.get(name) ?? zero]),
    ),
    ...start.names,
  };
  const texts = start
    ? [start.residual ?? equation.residual]
    : [equation.residual, supplement.residual];
  if (!start?.ofChange) texts.push(divergenceIn(material));
  const residual = material.read(texts.filter(Boolean).join(" + ") || "0", names);
  return [
    { expr: scalarOf(residual), over: overRegion(index) },
    ...ghostIntegrands(material, start),
    ...(supplement.penalties ?? []).map(({ integral, over }) => ({
      expr: scalarOf(material.read(integral)),
      over: overCells(over, index),
      isPenalty: true,
    })),
  ];
}

export function extraIntegrands(
  materials: readonly Material[],
  unknowns: readonly Unknown[],
  term: ExtraTerm,
): Integrand[] {
  const { integral, energy, rate, over = "domain" } = term;
  const domains =
    typeof over === "object" && "pieces" in over
      ? [{ kind: over.kind, regions: [0], on: () => over }]
      : domainsNamed(materials, asGiven(over, "over"), true);
  const formula = asGiven(integral ?? energy ?? rate ?? 0, "terms");
  if ([integral, energy, rate].filter((each) => each !== undefined).length !== 1)
    throw new ModelError("terms", "each term has either an integral or an energy, or else a rate");
  const names = unknowns.map(({ name }) => name);
  const tests = unknowns.map(({ test }) => test);
  return readIntegrands(materials, formula, domains, { hasTests: true }).map((integrand) => {
    const refuse = (reason: string): never => {
      throw new CaseError(formula.path, reason);
    };
    let { expr } = integrand;
    if (energy !== undefined) {
      if (fieldsOf(expr).some((field) => tests.includes(field)))
        refuse("an energy has no test function: its variation brings that in");
      if (evolvingIn(expr, names).length > 0)
        refuse("an energy has no time derivative: put that in an integral");
      expr = variation(expr, testsOf(unknowns));
      if (expr === zero) refuse("this energy depends on no unknown");
    }
    const fault = faultInIntegrand(expr, integrand.over.kind, tests);
    if (fault) refuse(fault);
    if (rate === undefined) return { ...integrand, expr };
    if (evolvingIn(expr, names).length + previousIn(expr).length > 0)
      refuse("a rate is a time derivative already, so it holds neither diff(u, t) nor previous");
    const [{ movement, method }] = materials;
    if (movement.speed !== 0 && unknownsIn(expr, unknowns).some(({ surface }) => surface))
      refuse(
        "a rate does not work with an unknown on a surface that moves: write diff(u, t) + dot(w, grad(u)) + u*sdiv(w) in an integral",
      );
    if (movement.speed !== 0 && method.geometry.method === "isoparametric")
      refuse("a rate does not work with isoparametric geometry that moves: use curved");
    const atRest = rateAtRest(expr, names);
    if (evolvingIn(atRest, names).length === 0) refuse("this rate depends on no unknown");
    return { ...integrand, expr: atRest, content: expr };
  });
}

const weakenings = new Cache<string, Expr>();

/** An integrand with its nonlinear part multiplied by a parameter. */
export function weakened(integrand: Expr, unknowns: readonly Unknown[], by: Expr): Expr {
  const [names, tests] = [unknowns.map(({ name }) => name), unknowns.map(({ test }) => test)];
  return weakenings.get(JSON.stringify([integrand.id, names, tests]), () => {
    const { uniform, varying, source, nonlinear } = split(integrand, names, tests);
    return sum([uniform, varying, source, multiply(by, nonlinear)]);
  });
}
