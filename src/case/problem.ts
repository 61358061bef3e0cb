// What the runner knows of a case's `problem`.
import type * as z from "zod";
import type { Solid } from "../geometry/polytope/solid.js";
import type { Mesh } from "../mesh/mesh.js";
import type { KeyPath } from "../model/errors.js";
import type { Inspection } from "../model/inspection.js";
import type { Frame, Resume, Table } from "../model/loop.js";
import type { Solution } from "../model/solution.js";
import type { StoredSolution } from "../model/stored-solution.js";
import type { Surroundings } from "../model/system.js";
import type { CommonCase } from "./schema.js";

/** Readers for the files that a case names. The solver itself opens none. */
export interface InputFiles {
  /** `warn` hears of what the file says and the mesh leaves out. */
  mesh(file: string, warn?: (message: string) => void): Mesh;
  table(file: string): Table;
  /** For a geometry file in a shape. */
  shape?(file: string): Solid;
}

export interface Context extends Surroundings {
  readonly files: InputFiles;
  readonly resume?: Resume;
}

export interface RunSize {
  readonly nonzeros: number;
  readonly bytes: number;
}

/** For pictures: what tells a flow from round-off. */
export interface Fluid {
  /** The largest, if there are several. */
  readonly viscosity: number;
  readonly hasInertia: boolean;
  /** The largest; 1 if absent. */
  readonly density?: number;
  /** Whether gravity acts. The pressure that balances it drives no flow. */
  readonly hasWeight?: boolean;
}

/**
 * Its functions throw `CaseError` for a fault in the case, before any long work where they can, and
 * `SolveError` when a sound case cannot be solved.
 */
export interface Problem<Case extends CommonCase = CommonCase> {
  /** Strict about keys, fills in defaults, and accepts its own output unchanged. */
  readonly schema: z.ZodType<Case>;
  /** Its own keys that may change before a run is resumed, since no finished step depends on them. */
  readonly freeKeys?: readonly KeyPath[];
  /** Its metrics beside errors that tend to zero on a finer mesh, so that they have rates. */
  readonly vanishing?: readonly string[];
  /** The names of the metrics that a run of the case reports. */
  metricNames(spec: Case): string[];
  /** A generous guess from the mesh alone. `inspect` can take as long as a steady solve; this does not. */
  roughSize?(spec: Case, files: InputFiles): RunSize;
  /** Refuses at once a case that passes `limits.cells`, or cannot fit into so many bytes. */
  checkSize?(spec: Case, files: InputFiles, memory: number): void;
  fluid?(spec: Case): Fluid | undefined;
  inspect(spec: Case, context: Context): Inspection;
  /** The fields that it solves for, but for global unknowns. */
  fieldNames?(spec: Case): string[];
  /** Rebuilds a stored solution, or else gives zero at the start. Absent if the vector does not fit. */
  restore?(spec: Case, context: Context, stored?: StoredSolution): Solution | undefined;
  solve(spec: Case, context: Context): Generator<Frame, void>;
}
