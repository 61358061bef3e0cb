// What a run with a moving front must tell its user.
import {
  atMoment,
  cellsOf,
  type Cut,
  type Field,
  endsOnMesh,
  greatestMean,
  isEmptyMeasure,
  largestCell,
  type Measure,
  type Scene,
  smallestSize,
} from "../../toolkit.js";

/** Above these, the run warns: cells crossed in a step, the corrector's change in cells, and the growth of the cut cells. */
const warned = { crossing: 2, correction: 0.25, coarsening: 1.5 };

export class FrontWatch {
  private readonly startingSize: number;
  private readonly wasClosed: boolean;

  constructor(
    private readonly scene: Scene,
    private readonly name: string,
    start: Cut,
  ) {
    this.startingSize = largestCell(start.mesh, start.cutCells.indices);
    this.wasClosed = !endsOnMesh(start, start.cutCells);
  }

  checkFront(t: number, front: Measure, cut: Cut): void {
    if (isEmptyMeasure(front))
      return this.warn(t, "gone", "has vanished, or has left the mesh. The run goes on without it");
    if (largestCell(front.mesh, cellsOf(front).indices) > warned.coarsening * this.startingSize)
      this.warn(
        t,
        "coarse",
        "has left the fine cells that it started in: widen mesh.grade, or name the region that it passes with where",
      );
    if (this.wasClosed && endsOnMesh(cut, cellsOf(front)))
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
