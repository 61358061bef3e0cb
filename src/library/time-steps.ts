// The time loop of the shipped problems, round a program's own terms.
import { formulasOf, givenUnder } from "../case/constants.js";
import { withoutNulls } from "../case/data.js";
import { readMethod } from "../case/method.js";
import { readSchedule } from "../case/steps.js";
import { customSchema } from "../case/problems/custom.js";
import { hasMovingShape, shapesOf } from "../case/regions.js";
import { checkFields } from "../case/spaces.js";
import { atItsKey } from "../case/subjects.js";
import { validate } from "../case/validate.js";
import type { Field } from "../fem/field.js";
import type { Term } from "../fem/integrand.js";
import type { Space, SpaceOptions } from "../fem/space.js";
import type { Cut, CutOptions } from "../geometry/cut.js";
import { inTime } from "../loops/time/time.js";
import type { Mesh } from "../mesh/mesh.js";
import type { CellSet, FacetSet } from "../mesh/sets.js";
import type { Equation, Supplement } from "../model/equation.js";
import { CaseError } from "../model/errors.js";
import { run } from "../model/loop.js";
import type { Model } from "../model/model.js";
import { mapValues } from "../model/records.js";
import type { Solution } from "../model/solution.js";
import { fixed } from "../motions/fixed.js";
import { prescribed } from "../motions/prescribed.js";
import { explained } from "./faults.js";
import type { Region } from "./geometry.js";

export interface UnknownOptions extends SpaceOptions {
  /** The name of its test function. */
  readonly test: string;
  /** For a scalar that the equations leave free up to a constant, such as an enclosed pressure. */
  readonly zeroMean?: boolean;
}

/** What the terms of one solve are built from. */
export interface Moment<Unknown extends string> {
  readonly t: number;
  readonly cut: Cut;
  readonly spaces: Readonly<Record<Unknown, Space>>;
  /** Where each unknown lives. One with a time derivative reaches the domains of later steps. */
  readonly activeCells: Readonly<Record<Unknown, CellSet>>;
  /** The facets on which a ghost penalty must extend each unknown over its cells. */
  readonly ghostFacets: Readonly<Record<Unknown, FacetSet>>;
}

export interface TimeProblem<Unknown extends string> {
  readonly mesh: Mesh;
  /** It may depend on t. The default is the whole mesh. */
  readonly domain?: Region;
  readonly time: {
    readonly step: number;
    readonly end: number;
    /** By default `bdf2`. */
    readonly scheme?: "bdf1" | "bdf2" | "bdf3";
  };
  readonly spaces: Readonly<Record<Unknown, UnknownOptions>>;
  /** A formula for each unknown that has a time derivative. */
  readonly initial: Readonly<Partial<Record<NoInfer<Unknown>, string>>>;
  /** Its texts may use `t`, `layers`, and time derivatives such as `diff(u, t)`. */
  terms(moment: Moment<NoInfer<Unknown>>): readonly Term[];
  /** By default `band`. */
  readonly ghostFacets?: "tapered" | "band" | "patch" | "swept" | "global";
  readonly geometry?: Omit<CutOptions, "mapOrder">;
  /** By default a warning stops the run, as an error. */
  onWarning?(message: string): void;
}

export interface TimeStep<Unknown extends string> {
  /** 0 for the initial values. */
  readonly step: number;
  readonly t: number;
  readonly cut: Cut;
  readonly fields: Readonly<Record<Unknown, Field>>;
}

function equationOf({ spaces, initial, terms }: TimeProblem<string>): Equation {
  const fields = mapValues(spaces, (options, name) => ({ ...options, evolves: name in initial }));
  const ownTerms: Supplement["terms"] = ({ t, whole: { cut, current, extended } }, own) => {
    const extensions = mapValues(fields, ({ evolves }) => (evolves ? extended : current));
    const activeCells = mapValues(extensions, ({ cells }) => cells);
    const ghostFacets = mapValues(extensions, ({ facets }) => facets);
    return terms({ t, cut, spaces: own, activeCells, ghostFacets });
  };
  return { name: "the program's terms", fields, supplement: () => ({ terms: ownTerms }) };
}

/** Its options are checked as the same keys of a case are. */
function modelOf(problem: TimeProblem<string>, warn: (message: string) => void): Model {
  const { mesh, domain, time, spaces, geometry = {}, ghostFacets: facets = "band" } = problem;
  const element = { order: Math.max(1, ...Object.values(spaces).map(({ order }) => order)) };
  const keys = { element, spaces, time, domain, geometry, stabilization: { ghost: { facets } } };
  const spec = validate(
    customSchema,
    withoutNulls({ problem: "custom", mesh: {}, ...keys, domain: domain ?? null }),
  );
  const formulas = formulasOf(spec, mesh.dim);
  const equation = equationOf(problem);
  checkFields(equation.fields, mesh.dim);
  return {
    ...shapesOf(spec),
    mesh,
    equation,
    initial: givenUnder(problem.initial, "initial"),
    motion: hasMovingShape(spec) ? prescribed : fixed,
    schedule: readSchedule(spec, warn),
    method: readMethod(spec, formulas),
  };
}

function refuseWarning(message: string): never {
  throw new CaseError([], `${message} To go on regardless, pass onWarning.`);
}

/** Steps a weak form through time, on a fixed or a moving domain. Each step is solved when asked for. */
export function* timeSteps<Unknown extends string>(
  problem: TimeProblem<Unknown>,
): Generator<TimeStep<Unknown>, void> {
  const warn = problem.onWarning ?? refuseWarning;
  try {
    for (const { step, solution } of run(modelOf(problem, warn), inTime, { warn })) {
      const { instant, fields: own } = solution as Solution;
      const [t, { cut }] = [instant.t, instant.whole];
      // An isoparametric cut has a mesh of its own at each step.
      const fields = mapValues(own, ({ space, values }) => ({
        space:
          space.mesh === cut.mesh || !cut.mesh.deformation ? space : { ...space, mesh: cut.mesh },
        values,
      }));
      yield { step, t, cut, fields } as TimeStep<Unknown>;
    }
  } catch (error) {
    throw explained(atItsKey(error));
  }
}
