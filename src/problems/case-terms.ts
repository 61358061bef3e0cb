// The terms that a case adds to its weak form under `terms`.
import { weakForm } from "../fem/form.js";
import type { Term } from "../fem/integrand.js";
import { split as splitIntegrand } from "../fem/split.js";
import {
  geometricFunctions,
  geometricSymbols,
  hasTwoSides,
  parameterSymbol,
} from "../fem/symbols.js";
import { diffInTime, evolvingIn, rateBindings } from "../fem/time-derivative.js";
import { fieldsOf } from "../fem/compiled.js";
import { fieldsOfVector, layoutOf } from "../fem/layout.js";
import { multiply, substitute, sum } from "../formula/algebra.js";
import { FormulaError } from "../formula/errors.js";
import { constant, coordinates, type Expr, time } from "../formula/expression.js";
import { noPieces } from "../geometry/measure.js";
import type { Equation, Stage } from "./equation.js";
import { CaseError, type KeyPath } from "./errors.js";
import { formPlaces, type Place, placeNamed } from "./places.js";
import type { Setting } from "./setting.js";

export interface CaseTerm {
  readonly path: KeyPath;
  readonly integrand: Expr;
  readonly place: Place;
}

type Spaces = Pick<Equation, "unknowns" | "tests" | "phases">;

/** Lets the form compiler find a term's faults now, while its key is known. */
function checkTerm({ mesh }: Setting, { unknowns, tests }: Spaces, term: CaseTerm): void {
  const measure = { kind: term.place.kind, mesh, whole: new Int32Array(0), pieces: noPieces };
  try {
    weakForm(unknowns, tests).add(measure, "integrand", { integrand: term.integrand, t: 0 });
  } catch (error) {
    throw error instanceof FormulaError ? new CaseError(term.path, error.reason) : error;
  }
}

/** `evolving` are the unknowns that may have a time derivative. */
export function readCaseTerms(
  setting: Setting,
  spaces: Spaces,
  evolving: readonly string[],
): CaseTerm[] {
  const { spec, formulas, schedule } = setting;
  const places = formPlaces(setting, spaces);
  return Object.entries(spec.terms).flatMap(([name, { integral, over }]) =>
    placeNamed(places, over, ["terms", name, "over"]).map((place) => {
      const path = ["terms", name, "integral"];
      const integrand = formulas.scalar(integral, path, {
        symbols: geometricSymbols(formulas.dim, place.kind).set(
          "layers",
          parameterSymbol("layers"),
        ),
        functions: geometricFunctions(place.kind).set("diff", diffInTime(evolving, !schedule)),
        fields: place.names,
      });
      const term = { path, integrand, place };
      checkTerm(setting, spaces, term);
      return term;
    }),
  );
}

/** The integrand with a number in place of each field and parameter: what is left is its data. */
function dataIn(integrand: Expr): Expr {
  const isData = (leaf: Expr): boolean =>
    leaf.op === "constant" || leaf === time || coordinates.includes(leaf);
  return substitute([integrand], (leaf) => (isData(leaf) ? leaf : constant(0.37)))[0];
}

/** The integrand with its nonlinear part multiplied by the parameter `nonlinearity`. */
function weakened(integrand: Expr, { unknowns, tests }: Spaces): Expr {
  const parts = splitIntegrand(integrand, Object.keys(unknowns), Object.keys(tests));
  const nonlinear = multiply(parameterSymbol("nonlinearity"), parts.nonlinear);
  return sum([parts.uniform, parts.varying, parts.source, nonlinear]);
}

/** The equation with the case's own terms added. */
export function withCaseTerms(setting: Setting, equation: Equation): Equation {
  if (Object.keys(setting.spec.terms).length === 0) return equation;
  const { evolution } = equation;
  const evolving = evolution?.unknowns ?? [];
  const unknowns = Object.keys(equation.unknowns);
  const all = readCaseTerms(setting, equation, setting.schedule ? evolving : unknowns);
  const penalties = all.filter(({ place }) => hasTwoSides(place.kind));
  const others = all.filter((term) => !penalties.includes(term));
  const timed = all.find(({ integrand }) => evolvingIn(integrand, unknowns).length > 0);

  function at(stage: Stage, terms: readonly CaseTerm[]): Term[] {
    const { t, layers, nonlinearity = 1 } = stage;
    // A start, which has no earlier state, has no rate of change either.
    const layout = layoutOf(equation.unknowns);
    const rate =
      stage.rate ??
      (timed && { weight: 0, history: fieldsOfVector(layout, new Float64Array(layout.size)) });
    return terms.map(({ integrand, place }) => {
      // Only the fields that later steps read reach as far as the lasting extension.
      const lasts = fieldsOf(integrand).every((f) => evolving.includes(f) || !unknowns.includes(f));
      return {
        measure: place.on(lasts ? stage : { ...stage, lasting: stage.present }),
        text: "integrand",
        bindings: {
          integrand: nonlinearity < 1 ? weakened(integrand, equation) : integrand,
          t,
          layers,
          nonlinearity,
          ...(rate && rateBindings(rate)),
        },
      };
    });
  }

  const split = evolution?.split?.bind(evolution);
  return {
    ...equation,
    terms: (stage) => [...equation.terms(stage), ...at(stage, all)],
    data: (stage) => [
      ...equation.data(stage),
      ...all.map(({ path, integrand, place }) => ({
        path,
        value: dataIn(integrand),
        measure: place.on(stage),
      })),
    ],
    evolution: evolution && {
      ...evolution,
      start(stage) {
        const start = evolution.start(stage);
        return Array.isArray(start) ? [...start, ...at(stage, penalties)] : start;
      },
      split:
        split &&
        ((stage) => {
          if (timed) throw new CaseError(timed.path, "a time derivative here needs a bdf scheme");
          const { inertia, operator } = split(stage);
          return {
            inertia: [...inertia, ...at(stage, penalties)],
            operator: [...operator, ...at(stage, others)],
          };
        }),
    },
  };
}
