import type { DeadEnd, Design, Evaluation, Optimizer } from "./cost.js";

export type Stop = DeadEnd | "target" | "iterations";

export interface Iterate<Evaluated extends Evaluation> {
  readonly iteration: number;
  readonly evaluation: Evaluated;
  /** On the last iterate, why it is the last. */
  readonly stop?: Stop;
}

export interface Goal {
  /** The cost at which to stop. */
  readonly target: number;
  readonly iterations: number;
}

/**
 * The start, numbered `first`, and then an iterate per step. A step that finds no better design is
 * the last, and repeats the design before it.
 */
export function* optimize<Evaluated extends Evaluation>(
  start: Design,
  evaluate: (design: Design) => Evaluated,
  optimizer: Optimizer<Evaluated>,
  { target, iterations }: Goal,
  first = 0,
): Generator<Iterate<Evaluated>, void> {
  let evaluation = evaluate(start);
  for (let iteration = first; ; iteration++) {
    const stop =
      evaluation.cost <= target ? "target" : iteration >= iterations ? "iterations" : undefined;
    yield { iteration, evaluation, stop };
    if (stop) return;
    const next = optimizer.step(evaluation, evaluate);
    if (typeof next === "string") {
      // Rejected trials have taken the place of this design's factors.
      yield { iteration: iteration + 1, evaluation: evaluate(evaluation), stop: next };
      return;
    }
    evaluation = next;
  }
}
