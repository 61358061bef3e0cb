// The heat equation in a disc that travels across a fixed mesh, and its order in time.
//
// A step needs earlier solutions where the disc has only just arrived. So each solution is extended
// to a strip round the disc, by the same ghost penalty that stabilizes the cut; `layers` is the
// strip's width in cells. BDF2 then keeps its second order.
import assert from "node:assert/strict";
import { boxMesh, ghostPenalty, integrate, nitsche, timeSteps } from "cutfem";

const exact = "exp(-8*t)*cos(2*x)*cos(2*y)";
const side = [-1, 1];
const mesh = boxMesh({ box: [side, side], cells: [16, 16] });

function finalError(step) {
  const steps = timeSteps({
    mesh,
    domain: "hypot(x - t + 0.2, y) - 0.6",
    time: { scheme: "bdf2", step, end: 0.4 },
    spaces: { u: { order: 3, test: "v" } },
    initial: { u: exact },
    terms: ({ cut, spaces, ghostFacets }) => [
      { measure: cut.inside, text: "diff(u, t)*v + dot(grad(u), grad(v))" },
      nitsche(
        cut.boundary,
        { mismatch: "u - exact", test: "v", flux: "dn(u)", testFlux: "dn(v)", penalty: "200/h" },
        { exact },
      ),
      ghostPenalty(ghostFacets.u, {
        unknown: "u",
        test: "v",
        space: spaces.u,
        weight: "0.1*layers",
      }),
    ],
  });
  let error = NaN;
  for (const { t, cut, fields } of steps)
    error = Math.sqrt(integrate(cut.inside, "(u - exact)^2", { ...fields, exact, t }));
  return error;
}

const [coarse, fine] = [0.04, 0.02].map(finalError);
const rate = Math.log2(coarse / fine);
console.log(
  `errors ${coarse.toExponential(2)} and ${fine.toExponential(2)}, rate ${rate.toFixed(2)}`,
);
assert.ok(Math.abs(rate - 2) < 0.3);
