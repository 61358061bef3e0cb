import { boxTree } from "../../mesh/box-tree.js";
import { boundsOf, growBounds, longestSide, meshBounds } from "../../mesh/bounds.js";
import { cellCorners, cellSize } from "../../mesh/cell-map.js";
import { cellsAt } from "../../mesh/locate.js";
import type { Mesh } from "../../mesh/mesh.js";
import { type CellSet, cellSet } from "../../mesh/sets.js";
import { cutMesh } from "../cut-mesh.js";
import type { CutOptions } from "../cut.js";
import { keyframes } from "./keyframes.js";
import { type Probe, probeOf } from "../probe.js";
import type { Shape } from "../shape.js";

/** Where a moving shape has been. */
export interface SweptCells {
  /** Every cell that is active at some time, and some of their neighbours. */
  readonly everActive: CellSet;
  /** Only cells that are interior at all times. */
  readonly alwaysInterior: CellSet;
}

/** What a moving shape does over a whole run. */
export interface Sweep extends SweptCells {
  /** The greatest normal speed of the boundary within the mesh's bounding box. */
  readonly speed: number;
}

/** Where a cell has been, as bits. The boundary counts as both sides. */
const inside = 1;
const outside = 2;
const both = inside | outside;

/**
 * Follows a shape from the first to the last of the ascending `times`. The sets cover the times
 * between as well, so they hardly depend on the step. They hold for every method of cutting: bounds
 * of a level set on a cell also bound its linear interpolant.
 */
export function sweep(
  mesh: Mesh,
  shapeAt: (t: number) => Shape,
  times: ArrayLike<number>,
  options: CutOptions = {},
): Sweep {
  const visits = new Visits(mesh);
  const tolerance = (markers: readonly Float64Array[]): number => {
    const stride = Math.ceil(markers.length / 6);
    const cells = markers.flatMap((point, i) => (i % stride === 0 ? cellsAt(mesh, point) : []));
    return Math.min(
      longestSide(meshBounds(mesh)) / 16,
      ...cells.map((cell) => cellSize(mesh, cell) / 2),
    );
  };
  let speed = 0;
  if (times.length > 0) {
    // A shape that cannot be cut at the end is refused now, and not after a long run.
    cutMesh(mesh, shapeAt(times[times.length - 1]), options);
    const journey = { shapeAt, start: times[0], end: times[times.length - 1], mesh, tolerance };
    for (const frame of keyframes(journey)) {
      visits.add(frame.probe, frame.drift);
      speed = Math.max(speed, frame.speed);
    }
  }
  // The times themselves catch what slips between the keyframes' markers, or lasts for one step.
  const stride = Math.ceil(times.length / (mesh.dim === 2 ? 2048 : 256));
  for (let i = 0; i < times.length; i += stride) visits.add(probeOf(shapeAt(times[i]), mesh), 0);
  return { ...visits.sets(), speed };
}

/** The cells that some shapes sweep, if each may be up to `margin` from where it is. */
export function sweepThrough(mesh: Mesh, shapes: readonly Shape[], margin: number): SweptCells {
  const visits = new Visits(mesh);
  for (const shape of shapes) visits.add(probeOf(shape, mesh), margin);
  return visits.sets();
}

/** The sides on which cells have been. Cells that have been on both are not looked at again. */
class Visits {
  readonly ofCells: Uint8Array;
  /** Per node of the box tree: the sides on which all its cells have been. */
  private readonly ofNodes: Uint8Array;

  constructor(private readonly mesh: Mesh) {
    this.ofCells = new Uint8Array(mesh.cellCount);
    this.ofNodes = new Uint8Array(boxTree(mesh).nodeCount);
  }

  sets(): SweptCells {
    const { mesh, ofCells } = this;
    return {
      everActive: cellSet(
        mesh,
        ofCells.map((side) => side & inside),
      ),
      alwaysInterior: cellSet(
        mesh,
        ofCells.map((side) => (side === inside ? 1 : 0)),
      ),
    };
  }

  /** Records a shape whose boundary may be anywhere within `margin` of where it is. */
  add(probe: Probe, margin: number): void {
    const { mesh, ofCells, ofNodes } = this;
    const { dim, bounds, secondChild, start, end, cells } = boxTree(mesh);
    const box = new Float64Array(2 * dim);
    const corners = new Float64Array(dim * (dim + 1));
    const sidesOf = (boxes: Float64Array, at: number): number => {
      const side = probe.sideOf(growBounds(boxes, at, margin, box));
      return side === 0 ? both : side < 0 ? inside : outside;
    };
    const visit = (node: number): number => {
      if (ofNodes[node] === both) return both;
      let sides = sidesOf(bounds, 2 * dim * node);
      if (sides !== both) {
        if (ofNodes[node] & sides) return ofNodes[node];
        for (let i = start[node]; i < end[node]; i++) ofCells[cells[i]] |= sides;
      } else if (secondChild[node] >= 0) {
        sides = visit(node + 1) & visit(secondChild[node]);
      } else {
        for (let i = start[node]; i < end[node]; i++) {
          const cell = cells[i];
          if (ofCells[cell] === both) continue;
          cellCorners(mesh, cell, corners);
          ofCells[cell] |= sidesOf(boundsOf(dim, corners, box), 0);
          sides &= ofCells[cell];
        }
      }
      return (ofNodes[node] |= sides);
    };
    visit(0);
  }
}
