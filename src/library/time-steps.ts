// The time loop of the shipped problems, round a program's own terms.
import type { Field } from "../fem/field.js";
import type { Term } from "../fem/integrand.js";
import type { Space } from "../fem/space.js";
import { rateBindings } from "../fem/time-derivative.js";
import type { Cut, CutOptions } from "../geometry/cut.js";
import type { Mesh } from "../mesh/mesh.js";
import type { CellSet, FacetSet } from "../mesh/sets.js";
import { customSchema, type CustomCase } from "../problems/custom/schema.js";
import {
  extensionOf,
  ownSpaces,
  ownUnknowns,
  perUnknown,
  type UnknownOptions,
} from "../problems/custom/unknowns.js";
import { problemOf } from "../problems/driver.js";
import type { Equation } from "../problems/equation.js";
import { CaseError } from "../problems/errors.js";
import { startFrom } from "../problems/evolution.js";
import type { Setting } from "../problems/setting.js";
import { Stopwatch } from "../problems/stopwatch.js";
import { validate } from "../study/validate.js";
import { explained } from "./faults.js";
import type { Region } from "./geometry.js";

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

function equationOf(problem: TimeProblem<string>, setting: Setting): Equation {
  const spaces = ownSpaces(setting, problem.spaces);
  const given = problem.initial as Record<string, string>;
  const initial = perUnknown(problem.spaces, given, ["initial"], (value, path, components) => ({
    path,
    value: setting.formulas.withComponents(components, value, path),
  }));
  const evolving = [...initial.keys()];
  const each = <Value>(valueOf: (name: string) => Value): Record<string, Value> =>
    Object.fromEntries(Object.keys(spaces.unknowns).map((name) => [name, valueOf(name)]));
  return {
    ...ownUnknowns(spaces, problem.spaces, evolving),
    terms(stage) {
      const { t, cut, layers, rate } = stage;
      const terms = problem.terms({
        t,
        cut,
        spaces: spaces.unknowns,
        activeCells: each((name) => extensionOf(stage, name, evolving).cells),
        ghostFacets: each((name) => extensionOf(stage, name, evolving).facets),
      });
      const supplied = { t, layers, ...(rate && rateBindings(rate)) };
      return terms.map((term) => ({ ...term, bindings: { ...supplied, ...term.bindings } }));
    },
    evolution: {
      unknowns: evolving,
      start: (stage) =>
        Object.fromEntries(
          [...initial].map(([name, datum]) => [
            name,
            startFrom(spaces.unknowns[name], datum, stage),
          ]),
        ),
    },
    data: () => [],
    metrics: () => ({}),
  };
}

function caseOf({ domain, time, spaces, geometry, ghostFacets }: TimeProblem<string>): CustomCase {
  return validate(customSchema, {
    problem: "custom",
    mesh: { file: "the program's own" },
    element: { order: Math.max(1, ...Object.values(spaces).map(({ order }) => order)) },
    spaces,
    time,
    ...(domain !== undefined && { domain }),
    geometry: geometry ?? {},
    stabilization: { ghost: { facets: ghostFacets ?? "band" } },
  });
}

function refuseWarning(message: string): never {
  throw new CaseError([], `${message} To go on regardless, pass onWarning.`);
}

/** Steps a weak form through time, on a fixed or a moving domain. Each step is solved when asked for. */
export function* timeSteps<Unknown extends string>(
  problem: TimeProblem<Unknown>,
): Generator<TimeStep<Unknown>, void> {
  const driver = problemOf({
    schema: customSchema,
    localNames: [],
    metricNames: () => [],
    equation: (setting) => equationOf(problem, setting),
  });
  const context = {
    files: { mesh: () => problem.mesh, table: () => ({ columns: [], rows: [] }) },
    stopwatch: new Stopwatch(),
    warn: problem.onWarning ?? refuseWarning,
  };
  try {
    for (const { step, clock, solution } of driver.solve(caseOf(problem), context)) {
      yield { step, t: clock?.value, ...solution } as TimeStep<Unknown>;
    }
  } catch (error) {
    throw explained(error);
  }
}
