// A solution as plain data, from which its system rebuilds it with nothing solved.
import type { Domain } from "./geometry/domain.js";
import type { TimeLevel } from "./history.js";
import type { Kinematics } from "./motion.js";
import type { Solution } from "./solution.js";

export interface StoredSolution {
  readonly motion: unknown;
  readonly level: TimeLevel;
  readonly vector: Float64Array;
  /** The path of a crack that grows. */
  readonly crack?: readonly (readonly number[])[];
  readonly parameters: Readonly<Record<string, number>>;
  /** How the model's mesh was bisected, if it was. */
  readonly forest?: Int32Array;
}

/** By a domain's regions, which the instants that are made of it share. */
const origins = new WeakMap<Domain["regions"], Pick<StoredSolution, "motion" | "level">>();

/** Makes a motion note the arguments that each of its domains comes from. */
export function notingOrigins(kinematics: Kinematics): Kinematics {
  const domainOf = kinematics.domain.bind(kinematics);
  kinematics.domain = (motion, level) => {
    const domain = domainOf(motion, level);
    origins.set(domain.regions, { motion, level });
    return domain;
  };
  return kinematics;
}

/** Absent if the solution's domain is not one of its motion's own. */
export function storedSolution(
  { instant, vector }: Solution,
  parameters: StoredSolution["parameters"],
): StoredSolution | undefined {
  const origin = origins.get(instant.regions);
  return origin && { ...origin, level: { ...origin.level, t: instant.t }, vector, parameters };
}
