// An optimisation as its methods see it.
import type {
  Analysis,
  Analyst,
  Carrier,
  DesignSpace,
  Goal,
  Heading,
  Metrics,
  Stopped,
} from "../../toolkit.js";

/** A bound on a goal. `start` stands for the value that the first design has. */
export interface Constraint extends Goal {
  /** As the user wrote it. */
  readonly text: string;
  readonly bound: number | "start";
}

export interface Objective {
  readonly cost: Pick<Goal, "quantity" | "path">;
  /** With the side `max` the goal stays below its bound, with `min` above, and without one on it. */
  readonly constraints?: readonly Constraint[];
}

export interface Search<Designs extends DesignSpace = DesignSpace> {
  readonly designs: Designs;
  /** Its first goal is the cost, and the constraints follow. */
  readonly analyst: Analyst;
  readonly constraints: readonly (Constraint & { readonly bound: number })[];
}

export interface Iterate {
  readonly design: Float64Array;
  readonly analysis: Analysis;
}

/** One row of the history. */
export interface Report extends Iterate {
  readonly step: number;
  readonly steps: number;
  readonly clock: { readonly name: string; readonly value: number };
  /** The method's own. */
  readonly metrics: Metrics;
  readonly stopped?: Stopped;
  /** What the method needs to go on from here. Absent if it cannot. */
  readonly memory?: unknown;
  /** The same, to go on from on another mesh. */
  carried?(carry: Carrier): unknown;
  heading?(): Heading;
}

/** Yields its iterates, from a first one or from one that it has yielded before. That one `isRepeated` on another mesh. */
export type Method<Designs extends DesignSpace = DesignSpace> = (
  search: Search<Designs>,
  first: Iterate,
  resumed?: { readonly step: number; readonly memory: unknown; readonly isRepeated?: boolean },
) => Generator<Report, void>;

/** The cost's derivatives by the parameters, as metrics. */
export const gradientMetrics = ({ names = [] }: DesignSpace, gradient: Float64Array): Metrics =>
  Object.fromEntries(names.map((name, i) => [`gradient.${name}`, gradient[i]]));
