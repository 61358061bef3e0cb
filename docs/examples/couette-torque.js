// Stokes flow between a turning cylinder and one at rest, and the torque that drives it.
//
// Taylor–Hood elements live on all cells that meet the gap. Nitsche's method imposes each wall's
// velocity, and velocity and pressure each have a ghost penalty. The torque is integrated from
// Nitsche's flux, which is more accurate than the stress alone. Exactly, it is 4π μ Ω a²b²/(b² − a²).
import assert from "node:assert/strict";
import { boxMesh, cut, integrate, lagrange, nitsche, solve, weakForm } from "cutfem";

const [a, b] = [0.5, 1];
const side = [-1.1, 1.1];
const gap = cut(boxMesh({ box: [side, side], cells: [24, 24] }), {
  intersect: [
    { name: "wall", levelset: `hypot(x, y) - ${b}` },
    { name: "rotor", not: `hypot(x, y) - ${a}` },
  ],
});
const V = lagrange(gap.activeCells, { order: 2, components: 2 });
const Q = lagrange(gap.activeCells, { order: 1 });

const [flux, penalty] = ["2*sym(grad(u))*n - p*n", "160/h"];
const moving = (part, velocity) =>
  nitsche(gap.boundaryPart(part), {
    mismatch: `u - ${velocity}`,
    test: "v",
    flux,
    testFlux: "2*sym(grad(v))*n - q*n",
    penalty,
  });
const stokes = weakForm({ u: V, p: Q }, { v: V, q: Q })
  .add(gap.inside, "2*inner(sym(grad(u)), grad(v)) - p*div(v) - q*div(u)")
  .add(gap.ghostPatches, "0.1*(dot(jump(u), jump(v))/h^2 - jump(p)*jump(q))")
  .addAll([moving("wall", "[0, 0]"), moving("rotor", "[-y, x]")]);
const fields = solve(stokes, { zeroMean: { p: gap.inside } });

const traction = `${flux} - ${penalty}*(u - [-y, x])`;
const torque = integrate(gap.boundaryPart("rotor"), `dot(${traction}, [-y, x])`, fields);
const exact = (4 * Math.PI * a ** 2 * b ** 2) / (b ** 2 - a ** 2);
console.log(`torque ${torque.toFixed(5)}, exactly ${exact.toFixed(5)}`);
assert.ok(Math.abs(torque / exact - 1) < 2e-4);
