import { boundsOf, type Bounds, growBounds } from "../../mesh/bounds.js";
import { boxTree, searchTree } from "../../mesh/box-tree.js";
import { cellCorners } from "../../mesh/cell-map.js";
import { cellsAt } from "../../mesh/locate.js";
import type { Mesh } from "../../mesh/mesh.js";
import { boundaryPointIn, normalAt } from "../boundary/boundary-points.js";
import type { Probe, ShapeProbe } from "../probe.js";
import { type Chord, chordFrom, isEnclosed, tipAt, wallSlope } from "./thickness.js";

/** A place where the mesh is too coarse for the shape. */
export interface Feature {
  /** A strip is a thin part of the inside, and a wall one of the outside. */
  readonly kind: "hole" | "island" | "strip" | "wall" | "joined wall" | "contact";
  readonly chord: Chord;
  readonly cell: number;
  /** The cell's width across the feature. */
  readonly cellWidth: number;
}

/** Features thinner than a cell. They come from the shape itself, since a cut may have lost them. */
export function thinFeatures(mesh: Mesh, probe: ShapeProbe): Feature[] {
  const { dim } = mesh;
  const tree = boxTree(mesh);
  const features: Feature[] = [];
  const box = new Float64Array(2 * dim);
  const corners = new Float64Array(dim * (dim + 1));
  // Each level set is searched on its own, so that a small body is not hidden by a large one.
  for (const leaf of probe.leaves) {
    const mayCross = (bounds: Bounds): boolean =>
      leaf.sideOf(bounds) === 0 && probe.sideOf(bounds) === 0;
    let recent: Bounds[] = [];
    const enter = (node: number): boolean => {
      recent = [];
      return mayCross(growBounds(tree.bounds, 2 * dim * node, 0, box));
    };
    searchTree(tree, enter, (cell) => {
      cellCorners(mesh, cell, corners);
      boundsOf(dim, corners, box);
      // The cells of a square or cube have one bounding box.
      if (recent.some((other) => other.every((x, i) => x === box[i]))) return;
      recent.push(box.slice());
      const point = mayCross(box) ? boundaryPointIn(leaf, box) : undefined;
      if (!point) return;
      const width = Math.hypot(...normalAt(leaf, point).map((n, i) => n * (box[dim + i] - box[i])));
      const nearby = probe.within(growBounds(box, 0, width, box));
      for (const side of [-1, 1]) {
        const chord = chordFrom(nearby, point, side, 0.999 * width);
        if (!chord || chord.from.some((x, i) => Math.abs(x - point[i]) > 1e-3 * width)) continue;
        const kind = thinKind(probe, chord, width);
        if (kind && isInMesh(mesh, chord)) features.push({ kind, chord, cell, cellWidth: width });
      }
    });
  }
  return features;
}

function thinKind(probe: Probe, chord: Chord, width: number): Feature["kind"] | undefined {
  if (isEnclosed(probe, chord, width)) return chord.side < 0 ? "island" : "hole";
  if (!(chord.slope < wallSlope) || tipAt(probe, chord, width)) return undefined;
  return chord.side < 0 ? "strip" : "wall";
}

function isInMesh(mesh: Mesh, { from, to }: Chord): boolean {
  return cellsAt(mesh, from).length > 0 && cellsAt(mesh, to).length > 0;
}
