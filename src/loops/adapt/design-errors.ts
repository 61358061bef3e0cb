// The errors that a descent must know of: that of its Lagrangian, and that of the slope along its next step.
import {
  type Analysis,
  Analyst,
  carrier,
  combination,
  type DesignOptions,
  type DesignSpace,
  dot,
  type Goal,
  type Heading,
  type Quantity,
  readQuantity,
  type Standing,
} from "../../toolkit.js";
import { inLayout } from "./enriched.js";
import { type Errors, errorsOf, layoutOf } from "./estimate.js";

/** The cost, with the constraints on the solution by their multipliers. Two digits of those do for an estimate. */
export function lagrangianOf(
  goals: readonly Goal[],
  { branches }: Analysis,
  heading?: Heading,
): Quantity {
  const weights = goals.map((_, goal) =>
    branches.reduce(
      (sum, branch, i) =>
        sum + (branch.goal === goal && branch.needs !== "nothing" ? (heading?.weights[i] ?? 0) : 0),
      0,
    ),
  );
  const used = [...goals.keys()].filter((goal) => goal === 0 || weights[goal] !== 0);
  const parts = used.map((goal) => goals[goal].quantity);
  const text = used.map((goal) => `(${goal ? weights[goal].toPrecision(2) : 1})*g${goal}`);
  const sum = readQuantity(
    text.join(" + "),
    used.map((goal) => `g${goal}`),
    [],
  );
  const byPart = <Value>(values: Value[]): Value[][] =>
    parts.map(({ names }) => values.splice(0, names.length));
  return {
    names: parts.flatMap(({ names }) => names),
    evaluate: (...values) =>
      sum.evaluate(...byPart(values).map((own, i) => parts[i].evaluate(...own))),
    of: (...values) => sum.of(...byPart(values).map((own, i) => parts[i].of(...own))),
  };
}

/** In a design's unit. It is so short that seldom a cell changes sides, which would make a share jump. */
const increment = 1e-6;

/** Solves the designs of one mesh again, with elements of one order more. */
export class DesignErrors {
  private readonly designs: DesignSpace;
  private readonly analyst: Analyst;

  constructor(designsOf: (options: DesignOptions) => DesignSpace, options: DesignOptions) {
    this.designs = designsOf(options);
    this.analyst = new Analyst(options);
  }

  private solved(own: Standing): { design: Float64Array; rich: Analysis; state: Float64Array } {
    const design = carrier(own.designs, this.designs).design(own.design);
    const placed = this.designs.place(design);
    const { system, domain } = placed;
    const state = inLayout(
      system.layout(domain),
      layoutOf(own.analysis),
      own.analysis.solution.vector,
    );
    this.analyst.sharpness = own.analyst.sharpness;
    return { design, state, rich: this.analyst.analyse(placed, system.solution(domain, state)) };
  }

  ofValue(goal: Quantity, own: Standing): Errors {
    const { rich, state } = this.solved(own);
    return rich.system.setup.timer("assembly", () => errorsOf(goal, own.analysis, rich, state));
  }

  /**
   * What the richer elements add to the change along a heading, and the `slope` of their own steepest descent.
   * Its `parts` are the derivatives of the value's, by a difference quotient, which takes two more solves.
   */
  ofChange(
    goal: Quantity,
    own: Standing,
    heading: Heading,
  ): { correction: number; slope: number; parts(): Errors } {
    const { design, rich, state } = this.solved(own);
    const step = carrier(own.designs, this.designs).design(heading.step);
    const gradients = this.designs.gradients(design, rich);
    const weights = gradients.map((_, i) => heading.weights[i] ?? 0);
    const gradient = combination(gradients, weights);
    const correction = dot(gradient, step) - heading.change;
    const slope = -dot(gradient, this.designs.stepFor(gradient, rich));
    const parts = (): Errors => {
      const here = errorsOf(goal, own.analysis, rich, state);
      const share = increment / own.designs.lengthOf(heading.step, own.analysis);
      const moved = combination([own.design, heading.step], [1, share]);
      const analysis = own.analyst.analyse(own.designs.place(moved), own.analysis.solution);
      const there = this.ofValue(goal, { ...own, design: moved, analysis });
      const [ofElements, ofRules] = (["ofElements", "ofRules"] as const).map((key) =>
        combination([there[key], here[key]], [1 / share, -1 / share]),
      );
      return { correction, ofElements, ofRules, ofGoal: (there.ofGoal - here.ofGoal) / share };
    };
    return { correction, slope, parts };
  }

  dispose(): void {
    this.analyst.dispose();
    this.designs.dispose();
  }
}
