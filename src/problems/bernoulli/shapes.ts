// The shapes that a case gives: the first guess, and the truth.
import { type Field, interpolate } from "../../fem/field.js";
import { findFault } from "../../fem/integrate.js";
import type { Cut, CutOptions } from "../../geometry/cut.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import { GeometryError } from "../../geometry/errors.js";
import { totalWeight } from "../../geometry/measure.js";
import { formatPoint } from "../../mesh/errors.js";
import type { Mesh } from "../../mesh/mesh.js";
import { boundaryFacets } from "../../mesh/sets.js";
import type { Design } from "../../methods/shape/cost.js";
import type { Designs } from "../../methods/shape/designs.js";
import { blaming, CaseError } from "../errors.js";
import type { CaseShape } from "../shapes.js";

/** Cuts a mesh by a shape, and refuses one that is not a domain round holes. */
export function cutRoundHoles(
  key: "domain" | "truth",
  shape: CaseShape,
  mesh: Mesh,
  options: CutOptions,
): Cut {
  if (shape.moves) throw new CaseError([key], "the shape must not depend on t");
  const cut = blaming([key], [GeometryError], () => cutMesh(mesh, shape.at(0), options));
  const facets = boundaryFacets(mesh);
  const sign =
    "the level set must be positive in the holes and negative round them, as in 0.25 - hypot(x, y)";
  if (totalWeight(cut.onBoundaryFacets(facets)) === 0)
    throw new CaseError([key], `none of the box's boundary is in the domain: ${sign}`);
  const contact = findFault(cut.onBoundaryFacets(facets, "outside"), "1", {}, (area) => area === 0);
  if (contact)
    throw new CaseError(
      [key],
      `a hole reaches the box near ${formatPoint(contact)}: holes must lie within it`,
    );
  if (cut.cutCells.indices.length === 0) throw new CaseError([key], `this has no hole: ${sign}`);
  return cut;
}

/** The first guess as a signed distance, so that how its formula is scaled makes no difference. */
export function firstDesign(shape: CaseShape, cut: Cut, designs: Designs): Design {
  const signs: Field = interpolate(designs.space, shape.levelSet);
  const design =
    signs.values.some((value) => value > 0) && designs.from(designs.redistance(signs, cut));
  if (design) return design;
  throw new CaseError(
    ["domain"],
    "the hole lies between the nodes of the mesh: enlarge it, or refine the mesh",
  );
}
