// What the ghost penalty is for.
//
// A square's side moves towards a line of the mesh, so that the cut cells keep only a sliver of
// width ε h. A basis function that lives on the sliver alone has almost no energy, and the matrix
// becomes singular. The ghost penalty ties it to its neighbours, whatever ε is.
import assert from "node:assert/strict";
import { assemble, boxMesh, cut, lagrange, weakForm } from "cutfem";

const side = [-1, 1];
const mesh = boxMesh({ box: [side, side], cells: [16, 16] });
const h = 2 / 16;

/** Of −Δu + u with a natural boundary condition, so that the cut alone is to blame. */
function conditionNumbers(epsilon) {
  const square = cut(mesh, `max(abs(x), abs(y)) - ${0.5 + epsilon * h}`);
  const V = lagrange(square.activeCells, { order: 1 });
  const plain = weakForm({ u: V }, { v: V }).add(square.inside, "dot(grad(u), grad(v)) + u*v");
  const stabilized = plain.add(square.ghostPatches, "0.1*jump(u)*jump(v)/h^2");
  return [plain, stabilized].map((form) => assemble(form).conditionNumber());
}

const rows = [1e-1, 1e-2, 1e-3].map((epsilon) => {
  const [plain, stabilized] = conditionNumbers(epsilon);
  console.log(
    `ε = ${epsilon}: ${plain.toExponential(1)} without, ${stabilized.toExponential(1)} with the penalty`,
  );
  return { plain, stabilized };
});
assert.ok(rows[2].plain > 1000 * rows[0].plain);
assert.ok(rows[2].stabilized < 2 * rows[0].stabilized);
