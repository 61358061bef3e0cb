// The key of a case that each subject of a model's faults stands for.
import { CaseError, type KeyPath, ModelError, type Subject } from "../model/errors.js";
import type { DiscreteCase } from "./keys.js";

const keysOfSubjects: Record<Subject, KeyPath> = {
  parts: ["problem"],
  mesh: ["mesh"],
  adapt: ["adapt"],
  order: ["element", "order"],
  coefficients: ["physics"],
  domain: ["domain"],
  crack: ["crack"],
  regions: ["regions"],
  fields: ["spaces"],
  boundary: ["boundary"],
  terms: ["terms"],
  exact: ["exact"],
  step: ["time", "step"],
  scheme: ["time", "scheme"],
  motion: ["motion"],
  volume: ["time", "conserveVolume"],
  geometry: ["geometry", "method"],
  ghostFacets: ["stabilization", "ghost", "facets"],
  impose: ["stabilization", "impose"],
  fluxWeights: ["stabilization", "fluxWeights"],
};

/** A fault in a model as a fault at the key of its subject. Others pass. */
export function atItsKey(error: unknown, spec: Pick<DiscreteCase, "interface"> = {}): unknown {
  if (!(error instanceof ModelError)) return error;
  const isInterface = error.subject === "regions" && spec.interface !== undefined;
  return new CaseError(isInterface ? ["interface"] : keysOfSubjects[error.subject], error.message);
}

export function blamingKeys<Result>(spec: DiscreteCase, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw atItsKey(error, spec);
  }
}
