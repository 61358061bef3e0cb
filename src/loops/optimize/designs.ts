// The admissible shapes: a domain that is all joined to the mesh's boundary, round one or more holes.
import {
  allCells,
  boundaryFacets,
  cellSize,
  type Cut,
  cutByField,
  DisjointSets,
  type Field,
  lagrange,
  latticeIndices,
  latticeSimplices,
  localFacet,
  longestSide,
  meshBounds,
  nearestSearch,
  nodePoints,
  redistance,
  type Space,
  startLevel,
  type System,
  type Timer,
} from "../../toolkit.js";
import type { Design } from "./cost.js";

export interface Designs {
  /** Of the level sets. */
  readonly space: Space;
  /** The longest side of the box round the mesh: the unit of length for metrics and step limits. */
  readonly size: number;
  readonly timer: Timer;
  /** The admissible design nearest to a level set; nothing if it has no hole. */
  from(levelSet: Field): Design | undefined;
  /** The signed distance to the contour of a level set, or to that of the given cut. */
  redistance(levelSet: Field, cut?: Cut): Field;
  /** A point of the mesh's boundary against which a hole is pressed, if there is one. */
  contact(design: Design): Float64Array | undefined;
}

/** In cell sizes: how far holes keep from the mesh's boundary. */
const clearance = 0.5;

/** Whether no cell lies wholly in a hole. */
export const isVanishing = ({ cut }: Design): boolean => cut.exteriorCells.indices.length === 0;

/** The nodes on the mesh's boundary, each with the size of a cell that has it. */
function outerNodes({ mesh, element, cellNodes }: Space): Map<number, number> {
  const nodes = new Map<number, number>();
  for (const facet of boundaryFacets(mesh).indices) {
    const cell = mesh.facetCells[2 * facet];
    const opposite = localFacet(mesh, cell, facet);
    latticeIndices(mesh.dim, element.degree).forEach((index, local) => {
      if (index[opposite] === 0)
        nodes.set(cellNodes[cell * element.size + local], cellSize(mesh, cell));
    });
  }
  return nodes;
}

/** For each node, one node that stands for all those of its sign that it is joined to. */
function signedParts({ space, values }: Field): Int32Array {
  const { mesh, element, cellNodes } = space;
  const corners = mesh.dim + 1;
  const simplices = latticeSimplices(mesh.dim, element.degree);
  const parts = new DisjointSets(values.length);
  const firstOnSide = [-1, -1];
  for (let base = 0; base < cellNodes.length; base += element.size) {
    for (let first = 0; first < simplices.length; first += corners) {
      firstOnSide[0] = firstOnSide[1] = -1;
      for (let i = first; i < first + corners; i++) {
        const node = cellNodes[base + simplices[i]];
        const side = Number(values[node] > 0);
        if (firstOnSide[side] < 0) firstOnSide[side] = node;
        else parts.join(firstOnSide[side], node);
      }
    }
  }
  return new Int32Array(values.length).map((_, node) => parts.rootOf(node));
}

export function holeDesigns({ setup, kinematics }: System): Designs {
  const { timer, method, mesh } = setup;
  const space = lagrange(allCells(mesh), { order: method.order });
  const { dim } = space.mesh;
  const points = nodePoints(space);
  const pointOf = (node: number): Float64Array => points.subarray(node * dim, (node + 1) * dim);
  const outer = [...outerNodes(space)];
  const nearestTo = nearestSearch(
    dim,
    Float64Array.from(outer.flatMap(([node]) => [...pointOf(node)])),
  );
  const ceiling = new Float64Array(space.size).map((_, node) => {
    const [nearest, h] = outer[nearestTo(pointOf(node))];
    return (
      Math.hypot(...pointOf(node).map((x, axis) => x - points[nearest * dim + axis])) -
      clearance * h
    );
  });

  function admit(given: Field): Design | undefined {
    const values = given.values.map((value, node) => Math.min(value, ceiling[node]));
    const levelSet = { space, values };
    let parts = signedParts(levelSet);
    // An island within a hole is cut off from all data, so it becomes part of the hole.
    const mainland = new Set(outer.map(([node]) => parts[node]));
    const isIsland = (part: number, node: number): boolean =>
      values[node] < 0 && !mainland.has(part);
    if (parts.some(isIsland)) {
      parts.forEach((part, node) => isIsland(part, node) && (values[node] *= -1));
      parts = signedParts(levelSet);
    }
    const holes = parts.filter((part, node) => part === node && values[node] > 0).length;
    if (holes === 0) return undefined;
    const domain = kinematics.domain({ levelSet: values }, startLevel);
    const { cut } = domain.whole;
    // Reading the measures computes their rules, which is this phase's work.
    void cut.inside;
    return cut.boundary.pieces.weights.length > 0 ? { levelSet, domain, cut, holes } : undefined;
  }
  return {
    space,
    size: longestSide(meshBounds(space.mesh)),
    timer,
    from: (levelSet) => timer("geometry", () => admit(levelSet)),
    redistance: (levelSet, cut) =>
      timer("geometry", () => redistance(levelSet, cut ?? cutByField(levelSet, method.geometry))),
    contact({ levelSet }) {
      const pressed = outer.find(([node]) => levelSet.values[node] > 1.1 * ceiling[node]);
      return pressed && pointOf(pressed[0]);
    },
  };
}
