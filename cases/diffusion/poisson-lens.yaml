# −Δu = f where two discs overlap. The corners are cut exactly, and each arc has its own condition.
format: 1
problem: poisson
title: Poisson's equation on a lens with corners, with a known solution
seconds: 1
mesh:
  box: [[-1, 1], [-0.6, 0.6]]
  cells: [25, 15]
domain:
  intersect:
    - { name: upper, levelset: "hypot(x, y + 0.5) - 1" }
    - { name: lower, levelset: "hypot(x, y - 0.5) - 1" }
boundary:
  upper: { dirichlet: exact }
  lower: { neumann: exact }
element: { order: 2 }
exact: { u: sin(pi*x)*exp(y) }
measure:
  area: { integral: 1 }
  arc: { integral: 1, over: upper }
expect:
  area: { kind: exact, value: 2*pi/3 - sqrt(3)/2, tolerance: 1e-8 }
  arc: { kind: exact, value: 2*pi/3, tolerance: 1e-8 }
