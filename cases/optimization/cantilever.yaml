# The stiffest beam that fills 40 % of its box. It starts full of holes, which merge as it thins.
# The full box has J = 1.536, and a density method on 200 × 100 cells reaches 2.947. The run stops below that:
# without the tolerance it goes on to 2.88 in 200 iterations.
format: 1
problem: elasticity
title: The stiffest cantilever
seconds: 60
mesh: { box: [[0, 2], [0, 1]], h: 1/30 }
domain: -cos(4*pi*x)*cos(4*pi*y) - 0.4
parts: { load: { of: right, where: abs(y - 0.5) - 0.1 } }
physics: { young: 1, poisson: 0.3, plane: stress }
boundary: { left: { dirichlet: 0 }, load: { neumann: [0, -1] } }
measure:
  J: { integral: "inner(stress, grad(u))" }
  volume: { integral: 1 }
optimize: { cost: J, shape: cut, tolerance: 2.94, constraints: { volume: { value: 0.8 } } }
output: { every: 5 }
expect:
  J: { kind: property, min: 1.536, max: 3.05 }
  volume: { kind: exact, value: 0.8, tolerance: 1e-4 }
