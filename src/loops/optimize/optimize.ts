// Lowers a metric over a free shape or some of a model's numbers, under constraints on other metrics.
import {
  Analyst,
  type AnalystOptions,
  type DesignSpace,
  eigenvalueNames,
  type Frame,
  frameOf,
  type Loop,
  type Resume,
  type System,
} from "../../toolkit.js";
import { foundShape } from "./found-shape.js";
import type { Method, Objective } from "./problem.js";

export interface OptimizeOptions<Designs extends DesignSpace>
  extends Objective, Pick<AnalystOptions, "eigenvalues" | "cures"> {
  designs(system: System, options: AnalystOptions): Designs;
  readonly method: Method<Designs>;
  /** Those that the method adds. */
  readonly metrics: readonly string[];
  readonly isOfShape: boolean;
}

interface Memory {
  readonly design: Float64Array;
  /** Of the constraints. */
  readonly bounds: readonly number[];
  readonly method: unknown;
}

function* frames<Designs extends DesignSpace>(
  options: OptimizeOptions<Designs>,
  system: System,
  resume?: Resume,
): Generator<Frame, void> {
  const { cost, constraints: given = [], eigenvalues, cures, method } = options;
  const reading = { goals: [{ ...cost, side: "max" as const }, ...given], eigenvalues, cures };
  const [designs, analyst] = [options.designs(system, reading), new Analyst(reading)];
  const saved = resume?.state.memory as Memory | undefined;
  try {
    const design = saved?.design ?? designs.start;
    const first = { design, analysis: analyst.analyse(designs.place(design)) };
    const bounds =
      saved?.bounds ??
      given.map(({ bound }, i) => (bound === "start" ? first.analysis.values[i + 1] : bound));
    const constraints = given.map((constraint, i) => ({ ...constraint, bound: bounds[i] }));
    const resumed = resume && { step: resume.step, memory: saved?.method };
    for (const report of method({ designs, analyst, constraints }, first, resumed)) {
      const { design, step, steps, clock, stopped, memory } = report;
      // Only the result is solved with all checks, since the designs on the way to it do not matter.
      const analysis = stopped
        ? analyst.analyse(designs.place(design, true), report.analysis.solution, true)
        : report.analysis;
      const outline = stopped && designs.outlineOf?.(design);
      yield {
        ...{ step, steps, clock, stopped },
        metrics: { cost: analysis.values[0], ...report.metrics, ...analysis.metrics },
        found: outline && foundShape(outline.cut),
        ...frameOf(analysis.system, analysis.solution, () =>
          analysis.modes.map(({ shape }) => shape()),
        ),
        ...(memory !== undefined && {
          save: () => ({ memory: { design, bounds, method: memory } }),
        }),
      };
    }
  } finally {
    analyst.dispose();
    designs.dispose();
  }
}

export const optimize = <Designs extends DesignSpace>(options: OptimizeOptions<Designs>): Loop => ({
  name: "optimisation",
  needs: [options.isOfShape ? "a shape that is free" : "a domain at rest"],
  gives: ["a cost to lower"],
  metricNames: (others) =>
    [
      "cost",
      ...options.metrics,
      ...(options.eigenvalues ? eigenvalueNames(options.eigenvalues) : []),
    ].filter((name) => !others.includes(name)),
  frames: (system, resume) => frames(options, system, resume),
});
