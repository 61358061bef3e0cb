# −Δu = f in the unit ball, with u given on the sphere.
format: 1
problem: poisson
title: Poisson's equation in a ball, with a known solution
seconds: 1
mesh:
  box: [[-1.21, 1.21], [-1.21, 1.21], [-1.21, 1.21]]
  cells: [8, 8, 8]
domain: hypot(x, y, z) - 1
element: { order: 1 }
exact: { u: sin(x)*cos(y)*exp(z) }
expect:
  error.u.L2: { kind: regression, max: 0.03 }
  error.u.H1: { kind: regression, max: 0.45 }
