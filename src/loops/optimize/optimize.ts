// Lowers a metric over a free shape or some of a model's numbers, under constraints on other metrics.
import {
  Analyst,
  type AnalystOptions,
  carrier,
  type DesignOptions,
  type DesignSpace,
  eigenvalueNames,
  type Frame,
  frameOf,
  type Loop,
  type Remeshing,
  type Resume,
  type Solution,
  type System,
} from "../../toolkit.js";
import { foundShape } from "./found-shape.js";
import type { Method, Objective, Report } from "./problem.js";

export interface OptimizeOptions<Designs extends DesignSpace>
  extends Objective, Pick<AnalystOptions, "eigenvalues" | "cures"> {
  designs(system: System, options: DesignOptions): Designs;
  /** It may change the mesh at each iterate. */
  readonly remeshing?: Remeshing;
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
  readonly mesh?: unknown;
  /** Given if it was the remeshing that has ended the run: whether for good. */
  readonly isOver?: boolean;
}

function* frames<Designs extends DesignSpace>(
  options: OptimizeOptions<Designs>,
  system: System,
  resume?: Resume,
): Generator<Frame, void> {
  const { cost, constraints: given = [], eigenvalues, cures, method } = options;
  const reading = { goals: [{ ...cost, side: "max" as const }, ...given], eigenvalues, cures };
  const saved = resume?.state.memory as Memory | undefined;
  if (saved?.isOver) return;
  const designsOf = (own: DesignOptions): Designs => options.designs(system, own);
  const remesher = options.remeshing?.start(system, reading, designsOf, saved?.mesh);
  const onMesh = (): [Designs, Analyst] => [
    designsOf({ ...reading, remodel: remesher?.remodel }),
    new Analyst(reading),
  ];
  let [designs, analyst] = onMesh();
  let [design, bounds, nearby]: [Float64Array, Memory["bounds"]?, Solution?] = [
    saved?.design ?? designs.start,
    saved?.bounds,
  ];
  let resumed: Parameters<Method>[2] = resume && { step: resume.step, memory: saved?.method };
  // An iterate that lacked a finer mesh may now get one.
  if (resumed && saved?.isOver === false)
    resumed = { ...resumed, step: resumed.step + 1, isRepeated: true };

  /** Up to the end, or to an iterate at which the mesh changes, which it returns. */
  function* framesOnMesh(): Generator<Frame, Report | undefined> {
    const first = { design, analysis: analyst.analyse(designs.place(design), nearby) };
    const held = (bounds ??= given.map(({ bound }, i) =>
      bound === "start" ? first.analysis.values[i + 1] : bound,
    ));
    const constraints = given.map((constraint, i) => ({ ...constraint, bound: held[i] }));
    for (const report of method({ designs, analyst, constraints }, first, resumed)) {
      const verdict = remesher?.review({ ...report, designs, analyst });
      if (remesher && !verdict) return report;
      const { design, step, clock, memory } = report;
      const stopped = verdict?.stopped ?? report.stopped;
      // Only the result is solved with all checks, since the designs on the way to it do not matter.
      const analysis = stopped
        ? analyst.analyse(designs.place(design, true), report.analysis.solution, true)
        : report.analysis;
      const isOver = report.stopped ? undefined : stopped?.converged;
      const outline = stopped && designs.outlineOf?.(design);
      const frame: Frame = {
        ...{ step, steps: stopped ? step : report.steps, clock, stopped },
        metrics: {
          cost: analysis.values[0],
          ...{ ...report.metrics, ...verdict?.metrics, ...analysis.metrics },
        },
        found: outline && foundShape(outline.cut),
        ...frameOf(analysis.system, analysis.solution, () =>
          analysis.modes.map(({ shape }) => shape()),
        ),
        ...(memory !== undefined && {
          save: () => ({
            memory: { design, bounds, method: memory, mesh: remesher?.save(), isOver },
          }),
        }),
      };
      yield verdict?.withMesh(frame, analysis) ?? frame;
      if (stopped) break;
    }
    return undefined;
  }

  try {
    for (let left = yield* framesOnMesh(); left; left = yield* framesOnMesh()) {
      const [old, { step, carried, memory }] = [designs, left];
      for (const each of [analyst, designs]) each.dispose();
      [designs, analyst] = onMesh();
      const carry = carrier(old, designs);
      // The first design is read anew, since a finer mesh shows more of it.
      [design, bounds] = step > 0 ? [carry.design(left.design), bounds] : [designs.start];
      nearby = left.analysis.solution;
      resumed =
        step > 0 ? { step, memory: carried?.(carry) ?? memory, isRepeated: true } : undefined;
    }
  } finally {
    for (const each of [analyst, designs, remesher]) each?.dispose();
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
      ...(options.remeshing?.metrics ?? []),
      ...(options.eigenvalues ? eigenvalueNames(options.eigenvalues) : []),
    ].filter((name) => !others.includes(name)),
  frames: (system, resume) => frames(options, system, resume),
});
