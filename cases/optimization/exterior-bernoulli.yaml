# Round a disc of radius r at the potential 1, the free boundary on which u = 0 and |∇u| = λ makes
# ∫|∇u|² + λ² least. It is the circle with λR log(R/r) = 1. The disc stays, since it is another part.
format: 1
problem: poisson
title: The exterior Bernoulli problem
seconds: 3
let: { lambda: 7, R: 0.31483957 }
mesh: { box: [[-0.55, 0.55], [-0.55, 0.55]], cells: 48 }
domain:
  intersect:
    - { name: outer, levelset: "hypot((x - 0.05)/0.44, y/0.34) - 1" }
    - { name: inner, levelset: "0.2 - hypot(x, y)" }
boundary: { inner: { dirichlet: 1 }, outer: { dirichlet: 0 } }
measure:
  energy: { integral: "dot(grad(u), grad(u)) + lambda^2" }
  length: { integral: 1, over: outer }
  farthest: { max: "hypot(x, y)", over: outer }
optimize: { cost: energy, shape: outer }
expect:
  length: { kind: exact, value: 2*pi*R, tolerance: 1e-3 }
  farthest: { kind: exact, value: R, tolerance: 1e-3 }
