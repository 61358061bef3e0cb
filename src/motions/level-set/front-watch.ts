// What a run with a moving front must tell its user.
import {
  atMoment,
  CaseError,
  cellsOf,
  type Cut,
  type Field,
  GeometryError,
  cellSize,
  greatestMean,
  growCells,
  isEmptyMeasure,
  largestCell,
  type Measure,
  outerFacets,
  type Scene,
  smallestSize,
} from "../../toolkit.js";

/** Above these, the run warns: cells crossed in a step, the corrector's change in cells, and the growth of the cut cells. */
const warned = { crossing: 2, correction: 0.25, coarsening: 1.5 };

/** Whether a front's level set changes sign on the mesh's boundary. */
function meetsBoundary(front: Measure, { space, values }: Field): boolean {
  const { dim, cellFacets } = front.mesh;
  const [{ mask }, { element, cellNodes }] = [outerFacets(space.mesh), space];
  return growCells(cellsOf(front), 1).indices.some((cell) =>
    cellFacets.subarray(cell * (dim + 1), (cell + 1) * (dim + 1)).some((facet, opposite) => {
      if (!mask[facet]) return false;
      const own: number[] = [];
      for (let i = 0; i < element.size; i++) {
        const xi = element.nodes.subarray(i * dim, (i + 1) * dim);
        const height = opposite > 0 ? xi[opposite - 1] : 1 - xi.reduce((a, b) => a + b);
        if (height < 1e-9) own.push(values[cellNodes[cell * element.size + i]]);
      }
      const slack = 1e-3 * cellSize(space.mesh, cell);
      return Math.min(...own) < slack && Math.max(...own) > -slack;
    }),
  );
}

export class FrontWatch {
  private readonly startingSize: number;
  private readonly wasClosed: boolean;

  constructor(
    private readonly scene: Scene,
    private readonly name: string,
    start: Cut,
    levelSet: Field,
  ) {
    this.startingSize = largestCell(start.mesh, start.cutCells.indices);
    this.wasClosed = !meetsBoundary(start.boundary, levelSet);
  }

  /** Ends the run if the domain is no more. */
  whileItLasts<Result>(t: number, cut: () => Result): Result {
    try {
      return cut();
    } catch (error) {
      if (t === 0 || !(error instanceof CaseError) || !/domain is empty/.test(error.message))
        throw error;
      throw new GeometryError(
        `by t = ${t} the domain has vanished, or has left the mesh. The results so far are kept.`,
      );
    }
  }

  checkFront(t: number, front: Measure, levelSet: Field): void {
    if (isEmptyMeasure(front))
      return this.warn(t, "gone", "has vanished, or has left the mesh. The run goes on without it");
    if (largestCell(front.mesh, cellsOf(front).indices) > warned.coarsening * this.startingSize)
      this.warn(
        t,
        "coarse",
        "has left the fine cells that it started in: widen mesh.grade, or name the region that it passes with where",
      );
    if (this.wasClosed && meetsBoundary(front, levelSet))
      this.warn(
        t,
        "boundary",
        "has reached the mesh's boundary, and what passes that is lost. If that is no wall, enlarge the mesh",
      );
  }

  checkStep(t: number, front: Measure, travel: number, correction?: Field): void {
    if (travel > warned.crossing * smallestSize(cellsOf(front)))
      this.warn(
        t,
        "crossing",
        `crosses more than ${warned.crossing} cells in a step, which is inaccurate: shorten time.step`,
      );
    if (correction && greatestMean(front, "abs(correction)/h", { correction }) > warned.correction)
      this.warn(
        t,
        "correction",
        `lies more than ${warned.correction} cells from where it was predicted. Unless it merges or pinches off there, the step is too long, and may be unstable: shorten time.step`,
      );
  }

  private warn(t: number, kind: string, fault: string): void {
    this.scene.warn(atMoment(t, `The front "${this.name}" ${fault}.`), `front ${kind}`);
  }
}
