# What lies on a sphere is concentrated as the sphere shrinks to half its radius, and its amount stays.
format: 1
problem: custom
title: A conserved quantity on a shrinking sphere
source: "Kovács, Numerical analysis of partial differential equations on and of evolving surfaces (habilitation thesis, Tübingen, 2018), paper D"
seconds: 2
let: { w: -n/2 }
mesh: { box: [[0, 1.2], [-1.2, 1.2]], h: 0.1, axisymmetric: true }
domain: hypot(x, y) - (1 - t/2)
spaces:
  u: { test: v, on: cut }
terms:
  heat:
    over: cut
    integral: (diff(u, t) + dot(w, grad(u)) + u*sdiv(w))*v + dot(sgrad(u), sgrad(v))
initial: { u: 1 }
time: { step: 0.02, end: 1 }
measure:
  mass: { integral: u, over: cut }
  greatest: { max: u, over: cut }
expect:
  mass: { kind: exact, value: 4*pi, tolerance: 5e-3 }
  greatest: { kind: exact, value: 4, tolerance: 5e-3 }
