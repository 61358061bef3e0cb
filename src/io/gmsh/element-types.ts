// Gmsh's elements. Each lists its corners first, then the nodes on its edges, then the rest.

export interface ElementShape {
  readonly dim: number;
  readonly corners: number;
  readonly edges: number;
  /** Of a solid that is no tetrahedron: the corners of each face, all in the same sense. */
  readonly faces?: readonly (readonly number[])[];
}

export interface ElementType extends ElementShape {
  readonly order: number;
  readonly nodes: number;
}

const digits = (faces: string): number[][] => faces.split(" ").map((face) => [...face].map(Number));

/** A shape, its types' numbers and nodes by order from 1, and those with nodes on the edges alone, from 2. */
const families: [ElementShape, complete: [number, number][], onEdges: number[]][] = [
  [{ dim: 0, corners: 1, edges: 0 }, [[15, 1]], []],
  // prettier-ignore
  [{ dim: 1, corners: 2, edges: 1 }, [[1, 2], [8, 3], [26, 4], [27, 5], [28, 6]], []],
  // prettier-ignore
  [{ dim: 2, corners: 3, edges: 3 }, [[2, 3], [9, 6], [21, 10], [23, 15], [25, 21]], [9, 20, 22, 24]],
  // prettier-ignore
  [{ dim: 2, corners: 4, edges: 4 }, [[3, 4], [10, 9], [36, 16], [37, 25], [38, 36]], [16, 39, 40, 41]],
  // prettier-ignore
  [{ dim: 3, corners: 4, edges: 6 }, [[4, 4], [11, 10], [29, 20], [30, 35], [31, 56]], [11, 137, 32, 33]],
  // prettier-ignore
  [{ dim: 3, corners: 8, edges: 12, faces: digits("0321 0154 0473 1265 2376 4567") },
    [[5, 8], [12, 27], [92, 64], [93, 125], [94, 216]], [17, 99, 100, 101]],
  // prettier-ignore
  [{ dim: 3, corners: 6, edges: 9, faces: digits("021 345 0143 1254 0352") },
    [[6, 6], [13, 18], [90, 40], [91, 75], [106, 126]], [18, 111, 112, 113]],
  // prettier-ignore
  [{ dim: 3, corners: 5, edges: 8, faces: digits("0321 014 124 234 304") },
    [[7, 5], [14, 14], [118, 30], [119, 55], [120, 91]], [19, 125, 126, 127]],
];

/** By Gmsh's number. */
export const elementTypes: ReadonlyMap<number, ElementType> = new Map(
  families.flatMap(([shape, complete, onEdges]) => [
    ...complete.map(([type, nodes], i) => [type, { ...shape, order: i + 1, nodes }] as const),
    ...onEdges.map((type, i) => {
      const nodes = shape.corners + (i + 1) * shape.edges;
      return [type, { ...shape, order: i + 2, nodes }] as const;
    }),
  ]),
);
