// The pictures of a run that adapts its mesh: the estimate against the unknowns, and the meshes.
import { valueAt } from "../../case/data.js";
import type { Simplices } from "../../fem/snapshot.js";
import { cellCentroid, cellSize } from "../../mesh/cell-map.js";
import { createMesh, facetVertices, type Mesh } from "../../mesh/mesh.js";
import type { RunResult } from "../../study/result.js";
import { chartPanel } from "../plots/chart.js";
import { paletteOf } from "../plots/figure.js";
import { adaptedMeshPanel } from "../plots/mesh.js";
import { lookOf } from "../plots/palette.js";
import type { Panel } from "../plots/panel.js";
import { pictureAxes, type Plane, planeLabel, sliceSimplices } from "../plots/section.js";
import { middlePlane } from "../plots/section.js";
import { longerSide, overlap, widened, type Window, windowOf } from "../plots/view.js";
import type { StoredFrame } from "../vtk.js";
import { attempt, type Picture, pictureOf, type Warn } from "./page.js";
import type { StoredHistory } from "./record.js";
import { counted, labelOf } from "./wording.js";

const mostMeshes = 6;

/** The columns of the history that these pictures show, or that need none. */
export const adaptationColumns = ["estimate", "correction", "tolerance", "cycles"];

function estimatePanel(result: RunResult, { clock, times, metrics }: StoredHistory): Panel {
  const isByCycle = clock === "cycle";
  const x = isByCycle ? (metrics.get("unknowns") as Float64Array) : times;
  const goal = String(valueAt(result.case, ["adapt", "goal"]) ?? "cost");
  const isOfSlope = valueAt(result.case, ["adapt", "certify"]) === true;
  const columns: [string, Float64Array | undefined][] = [
    ["estimate", metrics.get("estimate")],
    ["tolerance", isByCycle ? undefined : metrics.get("tolerance")],
    ["size of the slope", isOfSlope ? metrics.get("slope")?.map(Math.abs) : undefined],
    ["the error itself", goal.startsWith("error.") ? metrics.get(goal) : undefined],
  ];
  const series = columns.flatMap(([label, y], i) =>
    y ? [{ label, x, y, isSparse: true, look: lookOf(i, 0, 1, paletteOf({})) }] : [],
  );
  return chartPanel({
    series,
    logX: isByCycle,
    logY: true,
    xLabel: isByCycle ? "unknowns" : labelOf(clock),
    yLabel: `estimated error of ${isOfSlope ? "the slope" : labelOf(goal)}`,
  });
}

function meshOf({ readMesh }: StoredFrame): Mesh {
  const { dim, points, cells } = (readMesh as NonNullable<StoredFrame["readMesh"]>)();
  return createMesh(dim as 2 | 3, points, cells);
}

function meshPanelOf(frame: StoredFrame, mesh: Mesh, plane?: Plane, window?: Window): Panel {
  const flat = (simplices: Simplices, corners: number): Simplices =>
    plane ? sliceSimplices(simplices, corners, plane) : simplices;
  const corners = Array.from({ length: mesh.facetCount }, (_, facet) => facetVertices(mesh, facet));
  const inside = flat({ points: mesh.vertices, cells: mesh.cells }, 4);
  const facets = flat({ points: mesh.vertices, cells: Int32Array.from(corners.flat()) }, 3);
  const section = { inside, facets, boundary: flat(frame.readBoundary(), 3), plane };
  return adaptedMeshPanel(section, window ?? windowOf([inside]));
}

function meshPictures(frames: readonly StoredFrame[], clock: string): Picture[] {
  const count = Math.min(mostMeshes, frames.length);
  const shown = Array.from(
    { length: count },
    (_, i) => frames[count > 1 ? Math.round((i * (frames.length - 1)) / (count - 1)) : 0],
  );
  const meshes = shown.map(meshOf);
  const last = meshes[count - 1];
  const sizes = Float64Array.from({ length: last.cellCount }, (_, cell) => cellSize(last, cell));
  const least = sizes.reduce((a, b) => Math.min(a, b));
  // Cells are numbered by position, so of many equally small ones this lies in their middle.
  const smallest = [...sizes.keys()].filter((cell) => sizes[cell] < 1.01 * least);
  const finest = smallest[smallest.length >> 1];
  const centre = cellCentroid(last, finest);
  // In 3D, through the smallest cell.
  const axis =
    last.dim === 3 ? middlePlane([{ points: last.vertices, cells: last.cells }]).axis : -1;
  const plane = axis < 0 ? undefined : { axis, at: centre[axis] };
  const [across, up] = pictureAxes(plane).map((along): [number, number] => {
    const used = meshes.flatMap(({ dim, cells, vertices }) =>
      Array.from(cells, (vertex) => vertices[vertex * dim + along]),
    );
    return [used.reduce((a, b) => Math.min(a, b)), used.reduce((a, b) => Math.max(a, b))];
  });
  const whole: Window = [across, up];
  const titled = (i: number, window: Window): Panel => ({
    ...meshPanelOf(shown[i], meshes[i], plane, window),
    title: `${clock} ${shown[i].step}: ${counted(meshes[i].cellCount, "cell")}`,
    note: () => plane && planeLabel(plane),
  });
  const panels = shown.map((_, i) => titled(i, whole));
  const columns = Math.min(count, across[1] - across[0] > 2 * (up[1] - up[0]) ? 2 : 3);
  const point = Float64Array.from(pictureAxes(plane), (along) => centre[along]);
  const spot = windowOf([{ points: point, cells: Int32Array.of(0) }]);
  const reach = Math.max(30 * sizes[finest], longerSide(whole) / 200);
  const near = reach < longerSide(whole) / 6 ? [overlap(widened(spot, reach), whole)] : [];
  return [
    { ...pictureOf("meshes", panels, { columns }), caption: "The active cells of the meshes" },
    ...near.map((window) => ({
      ...pictureOf("mesh-close-up", [titled(count - 1, window)]),
      caption: "The last mesh round its smallest cell",
    })),
  ];
}

export function adaptationPictures(
  result: RunResult,
  history: StoredHistory,
  frames: readonly StoredFrame[],
  warn: Warn,
): Picture[] {
  const meshes = frames.filter(({ readMesh }) => readMesh);
  return [
    ...attempt("estimate", warn, () =>
      history.metrics.get("estimate")?.some((value) => value > 0)
        ? [pictureOf("estimate", [estimatePanel(result, history)])]
        : [],
    ),
    ...attempt("meshes", warn, () =>
      meshes.length > 0 ? meshPictures(meshes, history.clock) : [],
    ),
  ];
}
