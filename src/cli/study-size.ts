import { inputFiles } from "../io/job.js";
import type { LoadedStudy } from "../io/load.js";
import { machineMemory } from "../io/machine.js";
import { describeFault } from "../io/sources.js";
import type { Task } from "../io/study-folder.js";
import { CaseError } from "../model/errors.js";
import { describeSet } from "../study/plan.js";
import { atOrigin } from "../study/settings.js";
import { sizeKey } from "./pool.js";

/** Says which of a study's runs are too large for `memory` bytes, if any are. */
export function oversizeRuns(
  { sources }: LoadedStudy,
  tasks: readonly Task[],
  memory = machineMemory(),
): string | undefined {
  const faults = new Map<string, CaseError | undefined>();
  const faultOf = ({ job, run }: Task): CaseError | undefined => {
    try {
      run.resolved.problem.checkSize?.(run.resolved.spec, inputFiles(job), memory);
      return undefined;
    } catch (error) {
      if (error instanceof CaseError) return error;
      throw error;
    }
  };
  const refused = tasks.flatMap((task) => {
    const key = sizeKey(task.run.resolved.spec);
    if (!faults.has(key)) faults.set(key, faultOf(task));
    const fault = faults.get(key);
    return fault ? [{ run: task.run, fault }] : [];
  });
  if (refused.length === 0) return undefined;
  const [{ run, fault }] = refused;
  const count = `${refused.length} of the ${tasks.length} runs ${refused.length > 1 ? "are" : "is"}`;
  const first = describeSet(run.set) || "the run";
  return `${count} too large, first ${first}: ${describeFault(sources, atOrigin(run.variation, fault))}`;
}
