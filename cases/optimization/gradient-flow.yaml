# An ellipse flows down the H¹ gradient of J towards the unit disc, on which J = 0. The values at t = 5
# are those of the exact flow, by fundamental solutions. The cost falls by what the flow has dissipated.
# Try: --set time.end=30
format: 1
problem: custom
title: A shape gradient flow
source: "Gong, Li and Rao, Convergent evolving finite element approximations of boundary evolution under shape gradient flow, example 4.1"
seconds: 20
let: { ud: 1 - x^2 - y^2 }
mesh: { box: [[-1.25, 1.25], [-1.25, 1.25]], h: 1/16 }
domain: (x/0.85)^2 + (y/0.45)^2 - 1
spaces: { u: { test: v } }
terms:
  bulk: { integral: "dot(grad(u), grad(v)) + (u - ud + div(grad(ud)))*v" }
  wall: { integral: 40/h*u*v - dn(u)*v - dn(v)*u, over: cut }
stabilization: { ghost: { weight: 1 } }
measure:
  J: { integral: (u - ud)^2/2 }
  volume: { integral: 1 }
  a: { max: x, over: cut }
  b: { max: y, over: cut }
optimize: { cost: J, shape: cut, method: flow, derivative: continuous, metric: { over: domain, length: 1 } }
time: { step: 1/16, end: 5 }
output: { every: 8 }
expect:
  J: { kind: exact, value: 0.034419, tolerance: 2e-3 }
  volume: { kind: exact, value: 2.736244, tolerance: 2e-3 }
  slope: { kind: exact, value: -3.18796e-2, tolerance: 2e-3 }
  dissipated: { kind: exact, value: 0.213968 - 0.034419, tolerance: 2e-3 }
  a: { kind: exact, value: 1.094958, tolerance: 2e-3 }
  b: { kind: exact, value: 0.805627, tolerance: 2e-3 }
