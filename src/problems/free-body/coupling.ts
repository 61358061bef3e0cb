// Lets the solution move a body. Any equation will do that takes `bodyVelocity` and gives its `flux`.
import { cellsOf } from "../../fem/coverage.js";
import { integrateEach } from "../../fem/integrate.js";
import { fieldsOfVector, layoutOf } from "../../fem/layout.js";
import type { Cut } from "../../geometry/cut.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import { SolveError } from "../../linalg/errors.js";
import { largestCell } from "../../mesh/cell-map.js";
import { boundaryFacets, type FacetSet } from "../../mesh/sets.js";
import type { FreeBody } from "../../methods/free-body.js";
import type { FreeMotion } from "../../methods/free-motion.js";
import { isOnCut } from "../boundary.js";
import { pointIn } from "../checks.js";
import type { Equation } from "../equation.js";
import type { Solved } from "../loops/advance.js";
import type { Coupling } from "../loops/time-loop.js";
import type { Metrics } from "../problem.js";
import type { Setting } from "../setting.js";
import { saveBody } from "./saved-state.js";

const axes = ["x", "y", "z"];
const vectorMetrics = ["body", "body.velocity", "force"];

export const bodyMetricNames = (dim: number): string[] =>
  vectorMetrics.flatMap((name) => axes.slice(0, dim).map((axis) => `${name}.${axis}`));

export const largestCutCell = ({ mesh, cutCells }: Cut): number =>
  largestCell(mesh, cutCells.indices);

/** A point at which the body covers some of the mesh's boundary. */
export function contactOf(cut: Cut, walls: FacetSet): string | undefined {
  const covered = cellsOf(cut.onBoundaryFacets(walls, "outside"));
  return covered.indices.length > 0 ? pointIn(covered) : undefined;
}

/** Measured on the exact shape, whatever the case's geometry method. */
function centroidOf({ mesh, shape }: Setting): number[] {
  const { outside } = cutMesh(mesh, shape?.at(0));
  const [volume, ...moments] = integrateEach(outside, `[1, ${axes.slice(0, mesh.dim).join()}]`);
  return moments.map((moment) => moment / volume);
}

/** Grading changes the size of cells by factors of 2^(1/3) or more. */
const coarser = 1.2;

export function bodyCoupling(
  setting: Setting,
  equation: Equation,
  body: FreeBody,
  motion: FreeMotion,
): Coupling {
  const { mesh, spec, context } = setting;
  const layout = layoutOf(equation.unknowns);
  const walls = boundaryFacets(mesh);
  const start = centroidOf(setting);
  let force: number[] = [];
  let warned = spec.mesh.grade === undefined;

  function forceOn({ stage, state }: Solved): number[] {
    const fields = fieldsOfVector(layout, state);
    const fluxes = equation.flux?.at(stage).filter(isOnCut) ?? [];
    const integrals = fluxes.map(({ measure, text, bindings }) =>
      integrateEach(measure, text, { ...bindings, ...fields }),
    );
    return start.map((_, axis) => integrals.reduce((sum, each) => sum - each[axis], 0));
  }

  function checkPlace({ stage: { cut, t } }: Solved): void {
    const contact = contactOf(cut, walls);
    if (contact || cut.cutCells.indices.length === 0) {
      throw new SolveError(
        `The body has ${contact ? `reached the wall near ${contact}` : "passed through the wall"}. There is no model of contact, so the run ends here: to stop before that, lower time.end.`,
      );
    }
    if (warned || largestCutCell(cut) < coarser * body.options.cellSize) return;
    warned = true;
    context.warn(
      `At t = ${t} the body has left the fine cells that it started in. Without "where", mesh.grade follows a free fall: widen it, or name the region.`,
    );
  }

  return {
    settle(level, solve) {
      const attempts: Solved[] = [];
      try {
        body.settle(level, () => {
          const solved = (attempts[0] = solve());
          return (force = context.stopwatch.time("assembly", () => forceOn(solved)));
        });
      } catch (error) {
        // At a wall the force may have no bound, and then the wall is the reason.
        if (error instanceof SolveError) attempts.forEach(checkPlace);
        throw error;
      }
      checkPlace(attempts[0]);
      return attempts[0];
    },
    metrics(level): Metrics {
      const { displacement, velocity } = body.at(level);
      const values = [...start.map((x, axis) => x + displacement[axis]), ...velocity, ...force];
      return Object.fromEntries(bodyMetricNames(mesh.dim).map((name, i) => [name, values[i]]));
    },
    save: () => saveBody({ states: body.states, corridors: motion.corridors }),
  };
}
