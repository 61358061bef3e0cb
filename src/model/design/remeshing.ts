// What an optimiser and a loop that changes its mesh know of each other.
import { transfer, transferTransposed } from "../../fem/transfer.js";
import { reinterpolated } from "../../fem/reinterpolation.js";
import type { Frame, Stopped } from "../loop.js";
import type { Model } from "../model.js";
import type { Metrics } from "../solution.js";
import type { System } from "../system.js";
import type { Analyst, AnalystOptions } from "./analyst.js";
import type { Analysis, DesignSpace } from "./designs.js";

/** The step that a descent is about to try. */
export interface Heading {
  readonly step: Float64Array;
  /** Of each branch, in the Lagrangian. */
  readonly weights: readonly number[];
  /** The Lagrangian's change along the step, to first order. */
  readonly change: number;
  /** The same along the step that stands for minus its gradient: minus that one's squared norm. */
  readonly slope: number;
  readonly isFeasible: boolean;
}

/** An iterate, before it is reported. */
export interface Standing {
  readonly designs: DesignSpace;
  readonly analyst: Analyst;
  readonly design: Float64Array;
  readonly analysis: Analysis;
  readonly step: number;
  readonly stopped?: Stopped;
  heading?(): Heading;
}

/** An iterate that the mesh is good enough for, or as good as it gets. */
export interface Verdict {
  readonly metrics: Metrics;
  /** In place of the descent's own. */
  readonly stopped?: Stopped;
  withMesh(frame: Frame, analysis: Analysis): Frame;
}

export interface Remesher {
  /** A model on the present mesh. */
  remodel(model: Model): Model;
  /** Nothing if it has changed the mesh, on which the iterate must then be solved again. */
  review(standing: Standing): Verdict | undefined;
  save(): unknown;
  dispose(): void;
}

export interface DesignOptions extends AnalystOptions {
  /** Gives the models that designs are solved in, such as on another mesh. */
  remodel?(model: Model): Model;
}

export interface Remeshing {
  readonly metrics: readonly string[];
  start(
    first: System,
    options: AnalystOptions,
    designsOf: (options: DesignOptions) => DesignSpace,
    memory?: unknown,
  ): Remesher;
}

/** Takes vectors from one space of designs to another. A gradient's products with steps stay what they were. */
export type Carrier = Record<"design" | "gradient", (values: Float64Array) => Float64Array>;

export function carrier({ space: from }: DesignSpace, { space: to }: DesignSpace): Carrier {
  if (!from || !to) return { design: (values) => values, gradient: (values) => values };
  const interpolated = from.mesh.cells === to.mesh.cells ? reinterpolated : transfer;
  return {
    design: (values) => interpolated({ space: from, values }, to).values,
    gradient: (values) => transferTransposed({ space: from, values }, to).values,
  };
}
