import { axesOf, contourOf, contourPieces, type Cut, type FoundShape } from "../../toolkit.js";

/** Steps along each cell's edge at which curved boundaries are written and compared. */
export const contourDivisions = (dim: number): number => (dim === 2 ? 3 : 2);

export function foundShape(cut: Cut, reference?: Cut): FoundShape {
  const { dim } = cut.mesh;
  const contour = contourOf(cut, contourDivisions(dim));
  const rows = contourPieces(contour, dim).flatMap((piece, hole) =>
    piece.map((point) => [...contour.points.subarray(point * dim, (point + 1) * dim), hole + 1]),
  );
  return {
    dim,
    boundary: { columns: [...axesOf(dim), "hole"], rows },
    reference: reference && contourOf(reference, contourDivisions(dim)),
  };
}
