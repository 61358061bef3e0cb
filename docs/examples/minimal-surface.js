// A soap film over a ring: a nonlinear problem, for which only the residual is written.
//
//   div(grad u / √(1 + |grad u|²)) = 0 for 1.5 < r < 3, with the heights of a catenoid at both rims.
//
// `solve` derives the Jacobian and runs Newton's method. The film is the catenoid u = acosh(r),
// whose area is π [r √(r² − 1) + acosh(r)] between the two radii.
import assert from "node:assert/strict";
import { boxMesh, cut, integrate, interpolate, lagrange, solve, weakForm } from "cutfem";

const [inner, outer] = [1.5, 3];
const side = [-3.1, 3.1];
const ring = cut(boxMesh({ box: [side, side], cells: [32, 32] }), {
  intersect: [`hypot(x, y) - ${outer}`, `${inner} - hypot(x, y)`],
});
const V = lagrange(ring.activeCells, { order: 2 });

const stretch = "sqrt(1 + dot(grad(u), grad(u)))";
const cone = `${Math.acosh(inner)} + ${(Math.acosh(outer) - Math.acosh(inner)) / (outer - inner)}*(hypot(x, y) - ${inner})`;
const film = weakForm({ u: V }, { v: V })
  .add(ring.inside, `dot(grad(u), grad(v))/${stretch}`)
  .add(ring.boundary, `-dn(u)*v/${stretch} + 80/h*(u - cone)*v`, { cone })
  .add(ring.ghostPatches, "0.1*jump(u)*jump(v)/h^2");
// The cone has the right heights at the rims, and is the first guess.
const { u } = solve(film, { guess: { u: interpolate(V, cone) } });

const area = integrate(ring.inside, stretch, { u });
const upTo = (r) => Math.PI * (r * Math.sqrt(r ** 2 - 1) + Math.acosh(r));
const exact = upTo(outer) - upTo(inner);
console.log(`area ${area.toFixed(5)}, exactly ${exact.toFixed(5)}`);
assert.ok(Math.abs(area / exact - 1) < 2e-5);
