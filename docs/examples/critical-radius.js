// A search over shapes, with a case as the function that is searched.
//
// Insulation round a thin hot wire can raise its loss of heat, since it also enlarges the surface
// that the air cools. The loss is greatest at the outer radius k/α, where k is the insulation's
// conductivity and α the air's coefficient of transfer. Every radius is cut from the same mesh.
import assert from "node:assert/strict";
import { runCase } from "cutfem";

const [wire, k, alpha] = [0.002, 0.05, 10]; // m, W/(m K), W/(m² K)
const side = [-0.0085, 0.0085];

/** In W/m, for a wire that is 1 K warmer than the air. */
async function heatLoss(radius) {
  const { metrics } = await runCase({
    problem: "poisson",
    let: { radius, wire, k, alpha },
    mesh: { box: [side, side], cells: 24 },
    domain: {
      intersect: [
        { name: "air", levelset: "hypot(x, y) - radius" },
        { name: "metal", not: "hypot(x, y) - wire" },
      ],
    },
    physics: { diffusion: "k" },
    boundary: { metal: { dirichlet: 1 }, air: { robin: { coefficient: "alpha", value: 0 } } },
    measure: { loss: { integral: "alpha*u", over: "air" } },
  });
  return metrics.loss;
}

// A golden-section search needs one new solve for each step.
const golden = (Math.sqrt(5) - 1) / 2;
const trial = async (radius) => ({ radius, loss: await heatLoss(radius) });
let [from, to] = [0.003, 0.008];
let [left, right] = [
  await trial(to - golden * (to - from)),
  await trial(from + golden * (to - from)),
];
while (to - from > 1e-4) {
  if (left.loss > right.loss) {
    [to, right] = [right.radius, left];
    left = await trial(to - golden * (to - from));
  } else {
    [from, left] = [left.radius, right];
    right = await trial(from + golden * (to - from));
  }
}

const exactLoss = (2 * Math.PI * k) / (1 + Math.log(k / alpha / wire));
console.log(`greatest loss ${left.loss.toFixed(5)} W/m at ${(1000 * left.radius).toFixed(2)} mm`);
console.log(`exactly       ${exactLoss.toFixed(5)} W/m at ${((1000 * k) / alpha).toFixed(2)} mm`);
assert.ok(Math.abs(left.radius - k / alpha) < 1e-4);
assert.ok(Math.abs(left.loss / exactLoss - 1) < 1e-3);
