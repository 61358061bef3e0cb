// The nodes of a level set near its front, which take their values from their nearest points on it.
import { cellsOf } from "../../fem/coverage.js";
import type { Field } from "../../fem/field.js";
import { forEachNode, nodePoints, type Space } from "../../fem/space.js";
import { feetOn, type Foot } from "../../geometry/boundary/closest-point.js";
import type { Measure } from "../../geometry/measure.js";
import { starOf, verticesOf } from "../../mesh/adjacency.js";
import { cellSize } from "../../mesh/cell-map.js";
import { valuesAtFeet } from "../trace.js";

const pointsOf = new WeakMap<Space, Float64Array>();

/** In cells: how much wider a band is than it is asked to be, since a front bulges between vertices. */
const margin = 0.4;

/** Its arrays are those of the level set's space, which covers the whole mesh. */
export class FrontBand {
  private readonly footOf: (point: Float64Array) => Foot;
  private readonly feet = new Map<number, Foot>();
  /** Marks the nodes of the front's own cells. */
  private readonly isOwn: Uint8Array;

  constructor(
    private readonly space: Space,
    private readonly front: Measure,
  ) {
    this.footOf = feetOn(front);
    this.isOwn = new Uint8Array(space.size);
    forEachNode(space, (node) => (this.isOwn[node] = 1), cellsOf(front));
    if (!pointsOf.has(space)) pointsOf.set(space, nodePoints(space));
  }

  /** The distance from the front in the band, with the level set's sign. The front's own cells keep their values. */
  distances(levelSet: Float64Array, width: number): Float64Array {
    const near = this.nodesWithin(width);
    // Beyond the band one size serves, which is no smaller than any within, or a polynomial would dip below zero.
    let far = near.reduce((most, node) => Math.max(most, this.foot(node).distance), width);
    for (let i = 0; i < levelSet.length; i++)
      if (this.isOwn[i]) far = Math.max(far, Math.abs(levelSet[i]));
    const values = levelSet.map((value, node) =>
      this.isOwn[node] ? value : Math.sign(value) * far,
    );
    for (const node of near) values[node] = Math.sign(values[node]) * this.foot(node).distance;
    return values;
  }

  /** A trace field on the front, constant along its normals in the band, and NaN beyond. */
  extended(field: Field, width: number): Float64Array {
    const { size, element, cellNodes } = this.space;
    const [values, near] = [new Float64Array(size).fill(NaN), this.nodesWithin(width)];
    valuesAtFeet(
      field,
      near.map((node) => this.foot(node)),
    ).forEach((value, i) => (values[near[i]] = value));
    forEachNode(field.space, (node, cell, local) => {
      values[cellNodes[cell * element.size + local]] = field.values[node];
    });
    return values;
  }

  private foot(node: number): Foot {
    const { dim } = this.space.mesh;
    const points = pointsOf.get(this.space) as Float64Array;
    if (!this.feet.has(node))
      this.feet.set(node, this.footOf(points.subarray(node * dim, (node + 1) * dim)));
    return this.feet.get(node) as Foot;
  }

  /** Those of all cells with a vertex within some distance, but for the front's own. */
  private nodesWithin(width: number): number[] {
    const { mesh, element, cellNodes } = this.space;
    const [cells, seen] = [new Set(cellsOf(this.front).indices), new Set<number>()];
    const nodes = new Set<number>();
    for (const cell of cells) {
      const own = cellNodes.subarray(cell * element.size, (cell + 1) * element.size);
      for (const node of own) if (!this.isOwn[node]) nodes.add(node);
      verticesOf(mesh, cell).forEach((vertex, i) => {
        if (seen.size === seen.add(vertex).size) return;
        if (this.foot(own[cornerIn(element, i)]).distance > width + margin * cellSize(mesh, cell))
          return;
        for (const next of starOf(mesh, vertex)) cells.add(next);
      });
    }
    return [...nodes];
  }
}

/** The node of an element that lies at one of its vertices. */
function cornerIn({ dim, size, nodes }: Space["element"], vertex: number): number {
  for (let node = 0; node < size; node++)
    if (
      nodes.subarray(node * dim, (node + 1) * dim).every((xi, i) => xi === Number(i + 1 === vertex))
    )
      return node;
  throw new RangeError("The element has no node at its vertices.");
}
