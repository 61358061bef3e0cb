import type { Mesh } from "./mesh.js";

/** Some of a mesh's cells or facets, both as an ascending list and as a mask. */
export interface EntitySet<Kind extends "cells" | "facets"> {
  readonly kind: Kind;
  readonly mesh: Mesh;
  readonly indices: Int32Array;
  readonly mask: Uint8Array;
}

export type CellSet = EntitySet<"cells">;
export type FacetSet = EntitySet<"facets">;
