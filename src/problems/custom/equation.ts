// An equation whose spaces and terms all stand in the case. `withCaseTerms` adds the terms.
import { fieldsOf } from "../../fem/compiled.js";
import { interpolate } from "../../fem/field.js";
import { meansOn } from "../../fem/free-levels.js";
import { maxOrder } from "../../fem/space.js";
import { cellSizeSymbol, parameterSymbol } from "../../fem/symbols.js";
import { evolvingIn } from "../../fem/time-derivative.js";
import { constant, type Expr, zero } from "../../formula/expression.js";
import type { Tensor } from "../../formula/tensor.js";
import { ghostPenalty } from "../../methods/ghost-penalty.js";
import { partsWithout } from "../anchoring.js";
import { readCaseTerms } from "../case-terms.js";
import type { Equation, Fields, Stage } from "../equation.js";
import { errorNorms } from "../error-norms.js";
import { CaseError, type KeyPath } from "../errors.js";
import { startFrom } from "../evolution.js";
import type { Metrics } from "../problem.js";
import type { FormulaValue } from "../schema.js";
import type { Setting } from "../setting.js";
import type { CustomCase } from "./schema.js";
import { extensionOf, ownSpaces, ownUnknowns, perUnknown, type Unknowns } from "./unknowns.js";

type CustomSetting = Setting<CustomCase>;

function readUnknowns({ spec, formulas, order }: CustomSetting): Unknowns {
  const symbols = new Map([
    ["k", constant(order)],
    ["dim", constant(formulas.dim)],
  ]);
  const entries = Object.entries(spec.spaces).map(([name, space]) => {
    const whole = (key: "order" | "components", min: number, max: number): number => {
      const path = ["spaces", name, key];
      return formulas.number(space[key] ?? order, path, { whole: true, min, max }, { symbols });
    };
    const sizes = { order: whole("order", 0, maxOrder), components: whole("components", 1, 3) };
    return [name, { ...space, ...sizes }];
  });
  return Object.fromEntries(entries);
}

/** No default suits an equation of unknown sign and scale, so a cut domain must be given them. */
function readGhostWeights(
  { spec, formulas }: CustomSetting,
  unknowns: Unknowns,
): Map<string, Expr> {
  const { weight = {}, facets } = spec.stabilization.ghost;
  const path = ["stabilization", "ghost", "weight"];
  const names = Object.keys(unknowns);
  const symbols = new Map([
    ["h", cellSizeSymbol],
    ["layers", parameterSymbol("layers")],
  ]);
  const read = (value: FormulaValue, at: KeyPath): Expr => formulas.scalar(value, at, { symbols });
  const weights =
    typeof weight === "object" && !Array.isArray(weight)
      ? perUnknown(unknowns, weight, path, read)
      : new Map(names.map((name) => [name, read(weight, path)]));
  const missing = names.find((name) => !weights.has(name));
  if (missing === undefined || spec.domain === undefined || facets === "none") return weights;
  throw new CaseError(
    path,
    `give ${missing} a ghost weight: about its diffusion coefficient, for a pressure -0.1*h^2 over the viscosity, or 0 for no penalty`,
  );
}

function readEvolving(
  setting: CustomSetting,
  spaces: Pick<Equation, "unknowns" | "tests">,
): string[] {
  const names = Object.keys(spaces.unknowns);
  const integrands = readCaseTerms(setting, spaces, names).map(({ integrand }) => integrand);
  const used = integrands.flatMap(fieldsOf);
  const idle = [...names, ...Object.keys(spaces.tests)].find((name) => !used.includes(name));
  if (idle) throw new CaseError(["terms"], `no term has ${idle} in it`);
  const evolving = [...new Set(integrands.flatMap((integrand) => evolvingIn(integrand, names)))];
  if (evolving.length > 0 || !setting.schedule) return evolving;
  throw new CaseError(["time"], `no term has a time derivative, such as diff(${names[0]}, t)`);
}

export function customEquation(setting: CustomSetting): Equation {
  const { spec, formulas } = setting;
  const [part] = Object.keys(spec.boundary);
  if (part !== undefined) {
    const reason = `a custom problem states its boundary conditions as terms, with "over: ${part}"`;
    throw new CaseError(["boundary", part], reason);
  }
  const options = readUnknowns(setting);
  const spaces = ownSpaces(setting, options);
  const evolving = readEvolving(setting, spaces);
  const weights = readGhostWeights(setting, options);
  const [exact, initial] = (["exact", "initial"] as const).map((key) =>
    perUnknown(options, spec[key] ?? {}, [key], (value, path, components) => ({
      path,
      value: formulas.withComponents(components, value, path),
    })),
  );

  function errors(name: string, value: Tensor, { cut, t }: Stage, fields: Fields): Metrics {
    const bindings = { field: fields[name], exact: value, t };
    const parts = options[name].zeroMean ? partsWithout(cut.activeCells, []) : [];
    const mean = meansOn(parts, [{ measure: cut.inside, text: "field - exact", bindings }]);
    const difference = mean === zero ? "field - exact" : "field - exact - mean";
    return errorNorms(name, cut.inside, difference, { ...bindings, mean });
  }

  return {
    ...ownUnknowns(spaces, options, evolving),
    terms: (stage) =>
      [...weights].map(([unknown, weight]) =>
        ghostPenalty(
          extensionOf(stage, unknown, evolving).facets,
          {
            form: spec.stabilization.ghost.form,
            space: spaces.unknowns[unknown],
            unknown,
            test: options[unknown].test,
            weight: "ghostWeight",
          },
          { ghostWeight: weight, layers: stage.layers, t: stage.t },
        ),
      ),
    guess: () =>
      Object.fromEntries(
        [...initial].map(([name, { value }]) => [name, interpolate(spaces.unknowns[name], value)]),
      ),
    evolution: {
      unknowns: evolving,
      start: (stage) =>
        Object.fromEntries(
          [...new Map([...exact, ...initial])]
            .filter(([name]) => evolving.includes(name) || initial.has(name))
            .map(([name, datum]) => [name, startFrom(spaces.unknowns[name], datum, stage)]),
        ),
    },
    data: ({ cut }) => [...initial.values()].map((datum) => ({ ...datum, measure: cut.inside })),
    metrics: (stage, fields) =>
      Object.assign(
        {},
        ...[...exact].map(([name, { value }]) => errors(name, value, stage, fields)),
      ),
  };
}
