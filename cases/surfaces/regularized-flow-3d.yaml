# The same law as regularized-flow, without the symmetry, and explicit.
format: 1
title: Regularized mean curvature flow of a sphere, in 3D
seconds: 130
problem: custom
let: { alpha: 1 }
mesh: { box: [[-1.4, 1.4], [-1.4, 1.4], [-1.4, 1.4]], cells: 16 }
domain: hypot(x, y, z) - 1
spaces: { u: { test: v, on: cut }, w: { test: s, on: cut, components: 3 } }
terms:
  law: { integral: "dot(w, s) + alpha*inner(sgrad(w), sgrad(s)) + sdiv(s)", over: cut }
  heat: { integral: "(diff(u, t) + dot(w, grad(u)) + u*sdiv(w))*v + dot(sgrad(u), sgrad(v))", over: cut }
stabilization: { normal: 1/h }
initial: { u: 1 }
motion: { velocity: w }
time: { step: 0.02, end: 0.2 }
measure: { area: { integral: 1, over: cut }, mass: { integral: u, over: cut } }
expect: { area: { kind: exact, value: 4*pi*0.870023^2, tolerance: 5e-3 }, mass: { kind: exact, value: 4*pi, tolerance: 5e-3 } }
