import type { FreeConstant } from "../fem/constraints.js";
import type { Field } from "../fem/field.js";
import type { Spaces } from "../fem/form.js";
import type { Term } from "../fem/integrand.js";
import type { RegionFields } from "../fem/sample.js";
import type { Rate } from "../fem/time-derivative.js";
import type { Tensor } from "../formula/tensor.js";
import type { Side } from "../geometry/cut.js";
import type { Measure } from "../geometry/measure.js";
import type { CellSet } from "../mesh/sets.js";
import type { Extension, Placement } from "../methods/extension.js";
import type { KeyPath } from "./errors.js";
import type { Metrics } from "./problem.js";

export type Fields = Readonly<Record<string, Field>>;

/** The moment that one solve belongs to. */
export interface Stage extends Placement {
  /** Given in a time step. */
  readonly rate?: Rate;
  /** Scales the nonlinear terms. It is below 1 only on the way to a steady solution. */
  readonly nonlinearity?: number;
}

/** A formula of the case, and the key to blame for it. */
export interface Given<Value extends Tensor = Tensor> {
  readonly path: KeyPath;
  readonly value: Value;
}

/** A formula of the case, and where the weak form evaluates it. */
export interface Datum extends Given {
  readonly measure: Measure;
}

/** One side of the cut, and what the names of fields mean there. */
export interface Phase {
  readonly side: Side;
  readonly names: ReadonlyMap<string, Tensor>;
}

/** The outward flux that the discrete equations imply, as an integrand on some of the boundary. */
export interface BoundaryFlux extends Term {
  /** Those of its piece of the boundary. */
  readonly parts: readonly string[];
  /** Given on the mesh's boundary if there are two materials. */
  readonly side?: Side;
  /** Whether the whole value is prescribed there, so that a boundary layer can form. */
  readonly isImposed?: boolean;
}

export interface Evolution {
  /** Those that have a time derivative. */
  readonly unknowns: readonly string[];
  /** The state at t = 0: fields, or the terms of a problem that it solves. */
  start(stage: Stage): Fields | Term[];
  /**
   * The equation's terms in two parts. Only the schemes with an explicit part ask for them: they
   * apply the `operator` to a known state, and solve with the `inertia`, which is the time
   * derivative and the penalties on facets.
   */
  split?(stage: Stage): { inertia: Term[]; operator: Term[] };
}

/** What a driver states. The files in `loops/` do the rest. */
export interface Equation {
  readonly unknowns: Spaces;
  readonly tests: Spaces;
  /** Absent if there is one material, whose fields are the unknowns. */
  readonly phases?: readonly Phase[];
  /** Whether the one material goes on beyond the cut, as in a fictitious domain. */
  readonly fillsMesh?: boolean;
  /** Absent if the problem is always steady. */
  readonly evolution?: Evolution;
  /** Where Newton's method starts in a steady problem whose terms ignore `nonlinearity`. */
  guess?(): Fields;
  activeCells(stage: Stage, unknown: string): CellSet;
  /** The extension that must not join the two sides of a wall. By default the stage's `lasting`. */
  leaksThrough?(stage: Stage): Extension;
  /**
   * Where Newton's method must meet its tolerance; by default everywhere. Far beyond the domain an
   * extension is so weakly held that its round-off alone can exceed it.
   */
  judgedCells?(stage: Stage): CellSet;
  /** The weak form. It also refuses a stage on which the problem has no unique solution. */
  terms(stage: Stage): Term[];
  /** Searched for the cause when the weak form is not finite. */
  data(stage: Stage): Datum[];
  freeConstants?(stage: Stage): FreeConstant[];
  /** What measures mean by `flux`. Its terms cover the whole boundary, and any interface. */
  readonly flux?: {
    readonly components: number;
    at(stage: Stage): BoundaryFlux[];
    /** Is told of the terms that a measure reports, and warns if they are in doubt. */
    check?(reported: readonly BoundaryFlux[], stage: Stage, fields: Fields): void;
  };
  /** Errors named `error.FIELD.NORM` also get their norms in time. */
  metrics(stage: Stage, fields: Fields): Metrics;
  regions(fields: Fields): RegionFields[];
}
