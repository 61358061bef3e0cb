# Of all drums of one area, the disc has the lowest note: λ₁A = π j₀² (Faber and Krahn).
format: 1
problem: poisson
title: The drum with the lowest note
seconds: 3
mesh: { box: [[-1, 1], [-1, 1]], cells: 24 }
domain: max(abs(x) - 0.7, abs(y) - 0.4)
boundary: { cut: { dirichlet: 0 } }
measure: { area: { integral: 1 } }
eigenvalues: { count: 2 }
optimize: { cost: eigenvalue.1, shape: cut, constraints: { area: { value: 1 } } }
expect:
  eigenvalue.1: { kind: exact, value: pi*2.404825557696^2, tolerance: 1e-3 }
  area: { kind: exact, value: 1, tolerance: 1e-5 }
  iterations: { kind: property, max: 40 }
