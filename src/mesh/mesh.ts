/**
 * A conforming mesh of triangles or tetrahedra.
 *
 * The vertices of each cell ascend, so neighbours agree on the orientation of every shared edge
 * and face; a cell's Jacobian may therefore have either sign. The reference point ξ of a cell with
 * vertices v₀ … v_d is v₀ + Σ ξᵢ (vᵢ₊₁ − v₀).
 */
export interface Mesh {
  readonly dim: 2 | 3;
  readonly vertexCount: number;
  readonly cellCount: number;
  readonly facetCount: number;
  /** `dim` coordinates per vertex. */
  readonly vertices: Float64Array;
  /** `dim + 1` vertices per cell. */
  readonly cells: Int32Array;
  /** `dim + 1` facets per cell: the i-th lies opposite the cell's i-th vertex. */
  readonly cellFacets: Int32Array;
  /** Two cells per facet, ascending; the second is −1 on the mesh's boundary. */
  readonly facetCells: Int32Array;
  /** The facets of each named part of the mesh's boundary. */
  readonly boundaries: ReadonlyMap<string, Int32Array>;
  readonly deformation?: Deformation;
}

/** A continuous piecewise polynomial displacement that curves some cells of a mesh. */
export interface Deformation {
  readonly order: number;
  /** For each curved cell, `dim` numbers at each point of `latticePoints(dim, order)`. */
  readonly displacements: ReadonlyMap<number, Float64Array>;
}
