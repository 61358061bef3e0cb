// The plain data that passes between the page and its workers.
import type { Simplices, Snapshot } from "../fem/snapshot.js";
import type { Stretch } from "../io/yaml.js";
import type { FoundShape } from "../model/loop.js";
import type { CommonCase } from "../case/schema.js";
import type { RunResult } from "../study/result.js";
import type { Progress } from "../study/run.js";
import type { MeshSection } from "../io/plots/mesh.js";
import type { Window } from "../io/plots/view.js";

/** A case as it stands in the editor, with the files that it may name. */
export interface Source {
  readonly name: string;
  readonly text: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

/** What `--set PATH=VALUE` would change. */
export interface Change {
  readonly path: string;
  readonly value: string;
}

export interface Fault {
  readonly message: string;
  /** Where in the case's text it lies. */
  readonly stretch?: Stretch;
  /** For a case that is too large for a tab: the command that would run it. */
  readonly command?: string;
}

/** A cut mesh, ready to be drawn. */
export interface Outline {
  readonly section: MeshSection;
  readonly closeUp?: Window;
  /** The cut boundary of a mesh in space. */
  readonly surface?: Simplices;
}

export interface Figure {
  /** The stem of its files. */
  readonly name: string;
  readonly caption: string;
  readonly svg: string;
  /** Whether it shows a surface in space. */
  readonly turns?: boolean;
}

export interface Download {
  readonly name: string;
  readonly content: string | Uint8Array;
}

/** A frame of a run. */
export interface Step extends Pick<Progress, "step" | "steps" | "clock" | "metrics" | "warnings"> {
  readonly kind: "step";
  readonly columns: readonly string[];
  /** What it adds to the history. */
  readonly rows: Progress["history"]["rows"];
  readonly snapshot?: Snapshot;
  /** Whether the command line would store the snapshot. Any other serves until the next one. */
  readonly isStored: boolean;
  readonly found?: FoundShape;
}

export type RunEvent =
  | { readonly kind: "start"; readonly spec: CommonCase }
  | Step
  | { readonly kind: "end"; readonly result: RunResult };

/** A run among those that a figure shows. */
export interface Shown {
  readonly id: number;
  /** Empty for a case without variants. */
  readonly label: string;
  /** The number of its colour and dashes. */
  readonly look: number;
}

export interface Request {
  readonly id: number;
  readonly method: string;
  readonly args: readonly unknown[];
}

export type Reply =
  | { readonly id: number; readonly value: unknown }
  | { readonly id: number; readonly fault: Fault }
  | { readonly event: RunEvent };
