# Two unit masses at (±d, 0, 0) have a common horizon only while they are close. It ends at a fold, where
# it meets an unstable minimal surface within it. u is its distance from the origin.
format: 1
problem: custom
title: The common horizon of two black holes ends at a fold
source: "Metzger, Class. Quantum Grav. 21 (2004), example 2, which quotes these values from Thornburg"
seconds: 60
let:
  d: 0.5
  psi: "1 + 1/(2*norm(u*n - [d, 0, 0])) + 1/(2*norm(u*n + [d, 0, 0]))"
  dA: psi^4*u*sqrt(u^2 + dot(sgrad(u), sgrad(u)))
mesh: { box: [[-1.4, 1.4], [-1.4, 1.4], [-1.4, 1.4]], cells: 24 }
domain: hypot(x, y, z) - 1
spaces: { u: { test: v, on: cut } }
terms: { area: { energy: dA, over: cut } }
stabilization: { normal: 10/h }
initial: { u: 1 }
measure: { area: { integral: dA, over: cut } }
continuation: { parameter: d, step: 0.05, until: { folds: 1 } }
expect:
  fold.1.d: { kind: published, value: 0.76619745, tolerance: 1e-3 }
  fold.1.area: { kind: published, value: 196.407951, tolerance: 3e-4 }
