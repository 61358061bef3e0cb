/** Straight simplices, as plots and VTK files take them. */
export interface Simplices {
  /** `dim` coordinates per point. */
  readonly points: Float64Array;
  /** `dim + 1` points per cell of a region, `dim` per cell of a boundary. */
  readonly cells: Int32Array;
}

export interface SampledField {
  readonly name: string;
  readonly components: number;
  /** `components` numbers per point. */
  readonly values: Float64Array;
}

/** One material's part of the domain, clipped at the cut, with its fields at the points. */
export interface SampledRegion extends Simplices {
  readonly name: string;
  readonly fields: readonly SampledField[];
}

/** A solution at one moment as plain data, subdivided finely enough to be drawn linearly. */
export interface Snapshot {
  readonly dim: 2 | 3;
  readonly regions: readonly SampledRegion[];
  /** The fields that lie on surfaces. Their cells have `dim` points. */
  readonly surfaces?: readonly SampledRegion[];
  /** The cut boundary or interface. */
  readonly boundary: Simplices;
  /** The active cells, if the run changes its mesh. */
  readonly mesh?: Simplices;
}
