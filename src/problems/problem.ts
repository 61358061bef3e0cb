import type * as z from "zod";
import type { Field } from "../fem/field.js";
import type { Simplices, Snapshot } from "../fem/snapshot.js";
import type { Cut } from "../geometry/cut.js";
import type { Mesh } from "../mesh/mesh.js";
import type { CellSet, FacetSet } from "../mesh/sets.js";
import type { CommonCase } from "./schema.js";
import type { Stopwatch } from "./stopwatch.js";

export type Metrics = Record<string, number>;

/** Everything that a driver needs to go on from a frame. */
export type SavedState = Record<string, Float64Array>;

/** The columns of a data file; each row has a number per column. */
export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly number[])[];
}

/** Readers for the files that a case names. The solver itself opens none. */
export interface InputFiles {
  mesh(file: string): Mesh;
  table(file: string): Table;
}

export interface Context {
  readonly files: InputFiles;
  readonly stopwatch: Stopwatch;
  warn(message: string): void;
  /** If given, the first frame to yield is the one after this step. */
  readonly resume?: { readonly step: number; readonly state: SavedState };
}

/** Why an iteration ended. */
export interface Stopped {
  /** One word, for programs. */
  readonly reason: string;
  readonly message: string;
  /** If false, the message is also among the run's warnings. */
  readonly converged: boolean;
}

/** The shape that an iteration has found, and the true one if the case gives it. */
export interface FoundShape {
  readonly dim: 2 | 3;
  readonly boundary: Table;
  readonly truth?: Simplices;
}

/** A solution that a driver has reached. Its functions hold until the driver is asked for more. */
export interface Frame {
  /** 0 for a steady solution and for a starting state. */
  readonly step: number;
  /** The last step that the driver may reach. On its last frame it equals `step`. */
  readonly steps: number;
  /** The first column of the history. A steady problem has none. */
  readonly clock?: { readonly name: "t" | "iteration"; readonly value: number };
  readonly unknowns: number;
  /** The entries that the matrix stores. */
  readonly nonzeros: number;
  /** Absent for a starting state, which has fields but no row in the history. */
  readonly metrics?: Metrics;
  /** On the last frame of an iteration. */
  readonly stopped?: Stopped;
  readonly found?: FoundShape;
  snapshot(): Snapshot;
  /** Given where the fields are those of one weak form. */
  readonly solution?: { readonly cut: Cut; readonly fields: Readonly<Record<string, Field>> };
  /** Absent where the run cannot be resumed. */
  save?(): SavedState;
}

/** The discretization that a case starts from, with nothing solved. */
export interface Inspection {
  readonly cut: Cut;
  readonly activeCells: CellSet;
  readonly ghostFacets: FacetSet;
  readonly unknowns: number;
  readonly nonzeros: number;
  /** An estimate of the peak memory of a run. */
  readonly bytes: number;
}

/**
 * A driver. It throws `CaseError` for a fault in the case, before any long work where it can, and
 * `SolveError` when a sound case cannot be solved.
 */
export interface Problem<Case extends CommonCase = CommonCase> {
  /** Strict about keys, fills in defaults, and accepts its own output unchanged. */
  readonly schema: z.ZodType<Case>;
  /** The names of the metrics that a run of the case reports. */
  metricNames(spec: Case): string[];
  inspect(spec: Case, context: Context): Inspection;
  solve(spec: Case, context: Context): Generator<Frame, void>;
}
