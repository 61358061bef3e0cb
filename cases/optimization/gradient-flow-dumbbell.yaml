# A spheroid flows towards the dumbbell on which ud = 0, whose volume is 0.288π. This is half of it, about
# its axis y. The study dumbbell-in-space solves the same on tetrahedra.
format: 1
problem: custom
title: A shape gradient flow towards a dumbbell
source: "Gong, Li and Rao, Convergent evolving finite element approximations of boundary evolution under shape gradient flow, example 4.2"
seconds: 60
let: { r2: x^2, ud: y^2 + r2/(0.7*y^2 + 0.3)^2 - 1, copies: 2 }
mesh: { box: [[0, 0.6], [0, 1.2]], h: 0.06, axisymmetric: true }
domain: (y/0.85)^2 + r2/0.45^2 - 1
spaces: { u: { test: v } }
terms:
  bulk: { integral: "dot(grad(u), grad(v)) + (u - ud + div(grad(ud)))*v" }
  wall: { integral: 40/h*u*v - dn(u)*v - dn(v)*u, over: cut }
stabilization: { ghost: { weight: 1 } }
measure:
  J: { integral: copies*(u - ud)^2/2 }
  volume: { integral: copies }
optimize: { cost: J/copies, shape: cut, method: flow, metric: { over: domain, length: 1 } }
time: { step: 0.1, end: 100, scheme: bdf1 }
output: { every: 50 }
expect:
  volume: { kind: exact, value: 0.288*pi, tolerance: 0.03 }
