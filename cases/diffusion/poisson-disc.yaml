# −Δu = f on the unit disc, with u given on the circle. The source and the boundary data follow
# from the exact solution. Try: cutfem converge poisson-disc --levels 4 --set element.order=3
format: 1
problem: poisson
title: Poisson's equation on a disc, with a known solution
seconds: 1
mesh:
  box: [[-1.21, 1.21], [-1.21, 1.21]]
  cells: [16, 16]
domain: hypot(x, y) - 1
element: { order: 2 }
exact: { u: sin(pi*x)*cos(pi*y) }
expect:
  error.u.L2: { kind: regression, max: 3e-3 }
  error.u.H1: { kind: regression, max: 0.11 }
