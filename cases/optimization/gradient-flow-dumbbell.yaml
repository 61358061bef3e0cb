# An ellipsoid flows towards the dumbbell on which ud = 0, whose volume is 0.288π. This is an eighth of it.
format: 1
problem: custom
title: A shape gradient flow towards a dumbbell
source: "Gong, Li and Rao, Convergent evolving finite element approximations of boundary evolution under shape gradient flow, example 4.2"
seconds: 120
let: { ud: x^2 + (y^2 + z^2)/(0.7*x^2 + 0.3)^2 - 1 }
mesh: { box: [[0, 1.2], [0, 0.6], [0, 0.6]], h: 0.075 }
domain: (x/0.85)^2 + (y^2 + z^2)/0.45^2 - 1
spaces: { u: { test: v } }
terms:
  bulk: { integral: "dot(grad(u), grad(v)) + (u - ud + div(grad(ud)))*v" }
  wall: { integral: 40/h*u*v - dn(u)*v - dn(v)*u, over: cut }
stabilization: { ghost: { weight: 1 } }
measure:
  J: { integral: 8*(u - ud)^2/2 }
  volume: { integral: 8 }
optimize: { cost: J/8, shape: cut, method: flow, metric: { over: domain, length: 1 } }
time: { step: 0.1, end: 10, scheme: bdf1 }
output: { every: 10 }
expect:
  volume: { kind: exact, value: 0.288*pi, tolerance: 0.03 }
