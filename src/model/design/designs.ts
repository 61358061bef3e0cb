// What an optimiser knows of the things that it changes.
import type { Term } from "../../fem/integrand.js";
import type { Space } from "../../fem/space.js";
import { sameNumbers } from "../../fem/transfer.js";
import type { Cut } from "../../geometry/cut.js";
import type { Mode } from "../../linalg/spectrum.js";
import type { Spectrum } from "../eigenproblem.js";
import type { Domain } from "../geometry/domain.js";
import type { Kinematics } from "../motion.js";
import type { Linearized } from "../sensitivity/adjoint.js";
import type { Metrics } from "../solution.js";
import type { System } from "../system.js";

/** Those of a motion that frees one part of a model's shapes. */
export interface FreeKinematics extends Kinematics<{ readonly levelSet: Float64Array }> {
  /** Of the level set, on the whole mesh. */
  readonly space: Space;
  /** Whether the part bounds the domain, and not a region. */
  readonly movesDomain: boolean;
  /** Given if only one of the geometry's `pieces` is free. */
  readonly piece?: number;
}

/** Where a design's equations are solved. */
export interface Placed {
  readonly system: System;
  readonly domain: Domain;
}

/** Whether one vector of degrees of freedom serves both, and the same cells are cut. */
export function haveSameUnknowns(a: Placed, b: Placed): boolean {
  const [first, second] = [a, b].map(({ system, domain }) => ({
    blocks: system.layout(domain).blocks,
    active: system.activeUnknowns(domain),
  }));
  return (
    sameNumbers(first.active, second.active) &&
    a.domain.cuts.every((cut, i) =>
      sameNumbers(cut.cutCells.indices, b.domain.cuts[i].cutCells.indices),
    ) &&
    first.blocks.length === second.blocks.length &&
    first.blocks.every(({ space }, i) =>
      sameNumbers(space.cellNodes, second.blocks[i].space.cellNodes),
    )
  );
}

/** A smooth number, of which a cost or a constraint is the greatest or the least. */
export interface Branch {
  /** The number of its goal. */
  readonly goal: number;
  readonly value: number;
  /** Those of its differential, or else the name of a metric that has none. */
  readonly terms: readonly Term[] | string;
  /** What its value takes beyond the design. */
  readonly needs: "nothing" | "solution" | "modes";
}

/** A design that has been solved. It holds until its analyst turns to another. */
export interface Analysis extends Placed, Linearized {
  readonly metrics: Metrics;
  /** Of each goal. */
  readonly values: readonly number[];
  readonly branches: readonly Branch[];
  readonly modes: readonly Mode[];
  readonly spectrum?: Spectrum;
  /** That of its analyst. */
  readonly sharpness?: number;
}

/** A design is some numbers. Steps are measured in a unit that is large for it, such as a hole's radius. */
export interface DesignSpace {
  readonly start: Float64Array;
  /** Given if the numbers are the nodal values of a field. */
  readonly space?: Space;
  /** The greatest length of a step. */
  readonly longest: number;
  /** A step that is shorter changes nothing that the discretization resolves. */
  readonly shortest: number;
  /** Given if the cost may jump, as where a neck breaks: the length of a step that gets across. */
  readonly leap?: number;
  /** The names of the numbers, if each is a metric. */
  readonly names?: readonly string[];
  /** Throws if it is no valid design. Only a design that `isReported` gives its warnings. */
  place(design: Float64Array, isReported?: boolean): Placed;
  /** Of each branch of an analysis, by the design's numbers. */
  gradients(design: Float64Array, analysis: Analysis): Float64Array[];
  /** The step that stands for a gradient in the metric. */
  stepFor(gradient: Float64Array, at: Placed): Float64Array;
  lengthOf(step: Float64Array, at: Placed): number;
  /** A design after a step of some length, put in order. */
  tidied?(design: Float64Array, length: number): Float64Array;
  /** A smooth step with no symmetry, for a test. */
  anyStep(at: Placed): Float64Array;
  /** Of a free shape. */
  outlineOf?(design: Float64Array): Outline;
  dispose(): void;
}

export interface Outline {
  /** Of the level set alone. */
  readonly cut: Cut;
  /** Whether one side of it is nowhere as thick as a cell. */
  readonly isVanishing: boolean;
  /** A point of the mesh's boundary from which it is kept, if it has come that far. */
  readonly contact?: Float64Array;
}
