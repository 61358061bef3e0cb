// Level sets of a domain that is all joined to the mesh's boundary, round holes that keep off it.
import type { Field } from "../../fem/field.js";
import { forEachNode, nodePoints, type Space } from "../../fem/space.js";
import { DisjointSets } from "../../mesh/disjoint-sets.js";
import { nearestSearch } from "../../geometry/nearest-search.js";
import { cellSize, localFacet } from "../../mesh/cell-map.js";
import { latticeIndices, latticeSimplices } from "../../mesh/lattice.js";
import { boundaryFacets, type FacetSet } from "../../mesh/sets.js";

/** In cell sizes: how far holes keep from the mesh's boundary. */
const clearance = 0.5;

/** The nodes on some facets of the mesh's boundary, each with the size of a cell that has it. */
export function nodesOn(
  { mesh, element, cellNodes }: Space,
  facets: FacetSet,
): Map<number, number> {
  const nodes = new Map<number, number>();
  for (const facet of facets.indices) {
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

/** In cell sizes: a hole or an island that is nowhere deeper is lost between the nodes. */
const leastDepth = 0.25;

/** A level set whose sign is changed at some nodes, with half a cell to spare. */
function flipped({ space, values }: Field, isFlipped: (node: number) => boolean): Field {
  const changed = values.slice();
  forEachNode(space, (node, cell) => {
    if (isFlipped(node))
      changed[node] = -values[node] - (Math.sign(values[node]) * cellSize(space.mesh, cell)) / 2;
  });
  return { space, values: changed };
}

/** Whether one side of a level set that is about a distance is nowhere as thick as a cell. */
export function isVanishing({ space, values }: Field): boolean {
  const sides = new Set<number>();
  forEachNode(space, (node, cell) => {
    if (sides.size < 2 && Math.abs(values[node]) > cellSize(space.mesh, cell) / 2)
      sides.add(Math.sign(values[node]));
  });
  return sides.size < 2;
}

/** A level set that is about a distance, without the holes and islands that are far smaller than a cell. */
export function withoutSpecks(levelSet: Field): Field {
  const { space, values } = levelSet;
  const [parts, deep] = [signedParts(levelSet), new Set<number>()];
  forEachNode(space, (node, cell) => {
    if (deep.has(parts[node])) return;
    if (Math.abs(values[node]) > leastDepth * cellSize(space.mesh, cell)) deep.add(parts[node]);
  });
  return flipped(levelSet, (node) => !deep.has(parts[node]));
}

export function holesIn(space: Space): {
  /** The nearest such level set, and the number of its holes. */
  nearest(given: Field): { levelSet: Field; holes: number };
  /** A point of the mesh's boundary against which a hole is pressed, if there is one. */
  contact(levelSet: Field): Float64Array | undefined;
} {
  const { dim } = space.mesh;
  const points = nodePoints(space);
  const pointOf = (node: number): Float64Array => points.subarray(node * dim, (node + 1) * dim);
  const outer = [...nodesOn(space, boundaryFacets(space.mesh))];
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

  return {
    nearest(given) {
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
      return { levelSet, holes };
    },
    contact({ values }) {
      const pressed = outer.find(([node]) => values[node] > 1.1 * ceiling[node]);
      return pressed && pointOf(pressed[0]);
    },
  };
}
