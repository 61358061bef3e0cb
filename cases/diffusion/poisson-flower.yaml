# −Δu = f on a flower with five petals, whose boundary bends both ways.
# Try: cutfem converge poisson-flower --levels 3 --set element.order=4
format: 1
problem: poisson
title: Poisson's equation on a flower, with a known solution
seconds: 1
mesh:
  box: [[-1, 1], [-1, 1]]
  cells: [32, 32]
domain: hypot(x, y) - 0.7 - 0.2*sin(5*atan2(y, x))
element: { order: 2 }
exact: { u: sin(pi*x)*cos(pi*y) }
measure:
  area: { integral: 1 }
expect:
  area: { kind: exact, value: pi*(0.7^2 + 0.2^2/2), tolerance: 1e-8 }
