// Resuming with a later `time.end`, which may sweep more cells and so change the mesh and the spaces.
import { fieldsOfVector, type Layout, vectorOfFields } from "../fem/layout.js";
import { sameNumbers, transfer } from "../fem/transfer.js";
import { type Schedule, stepAt } from "../methods/schedule.js";
import { CaseError } from "../model/errors.js";
import { levelOf, type Recorded, type TimeLevel } from "../model/history.js";
import type { Resume, State } from "../model/loop.js";
import type { System } from "../model/system.js";

/** A case's state knows the end that its spaces were built for. */
export interface CaseState extends State {
  readonly end?: number;
}

const sameSpaces = (a: Layout, b: Layout): boolean =>
  a.blocks.length === b.blocks.length &&
  a.blocks.every(({ space }, i) => {
    const other = b.blocks[i].space;
    return (
      sameNumbers(space.mesh.vertices, other.mesh.vertices) &&
      sameNumbers(space.cellNodes, other.cellNodes)
    );
  });

/** Where a run chooses its steps, a level's position is its time. */
function timeLevelOf({ setup }: System, { index, position: t }: Recorded): TimeLevel {
  const schedule = setup.schedule as Schedule;
  if (!schedule.choice) return levelOf(schedule, index);
  return {
    index,
    t,
    endsStep: true,
    chosen: { times: [t], usual: stepAt(schedule, { index }), trend: 0, order: 1 },
  };
}

/** A checkpoint's levels on the spaces of a system. `systemUntil` rebuilds those that it was written for. */
export function carriedOver(
  resume: Resume,
  system: System,
  end: number | undefined,
  systemUntil: (end: number) => System,
): Resume {
  const { levels = [], end: before = end } = resume.state as CaseState;
  if (levels.length === 0 || before === undefined || before === end) return resume;
  const systems = [systemUntil(before), system];
  const isSameMesh = sameNumbers(systems[0].setup.mesh.vertices, system.setup.mesh.vertices);
  const [first, second] = systems.map((each) =>
    each.layout(each.setup.start.unsplit ?? each.setup.start),
  );
  if (sameSpaces(first, second) || levels.every(({ pieces }) => pieces && isSameMesh))
    return resume;
  if (!isSameMesh && levels.some(({ pieces }) => pieces))
    throw new CaseError(
      ["time", "end"],
      'the mesh is graded along the path of a thin wall, so a later end needs a run from the start: name the region under mesh.grade, with "where"',
    );
  // An unknown on a surface has other cells at each level.
  const layoutsAt = (level: Recorded): Layout[] =>
    system.formulation.traces.length === 0
      ? [first, second]
      : systems.map((each) =>
          each.layout(each.domain(resume.state.motion, timeLevelOf(each, level))),
        );
  system.setup.warn(
    `The longer run sweeps more cells, so the solution of step ${resume.step} was interpolated to their spaces. A run from the start would differ by a discretization error.`,
  );
  const carried = levels.map((level) => {
    if (level.pieces) return level;
    const [from, to] = layoutsAt(level);
    // No step reads an earlier multiplier, and a longer run may have them on more faces.
    const blocks = to.blocks.slice(0, system.formulation.unknowns.length);
    const fields = fieldsOfVector(from, level.values);
    const moved = blocks.map(({ name, space }) => [name, transfer(fields[name], space)]);
    return { ...level, values: vectorOfFields(to, Object.fromEntries(moved)) };
  });
  return { ...resume, state: { ...resume.state, levels: carried } };
}
