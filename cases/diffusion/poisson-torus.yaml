# −Δu = f in a solid torus with radii R and r.
format: 1
problem: poisson
title: Poisson's equation in a torus, with a known solution
seconds: 3
let: { R: 0.6, r: 0.3 }
mesh:
  box: [[-1, 1], [-1, 1], [-1/3, 1/3]]
  cells: [12, 12, 4]
domain: hypot(hypot(x, y) - R, z) - r
element: { order: 1 }
exact: { u: sin(2*x)*cos(2*y)*exp(z) }
measure:
  volume: { integral: 1 }
  area: { integral: 1, over: cut }
expect:
  volume: { kind: exact, value: 2*pi^2*R*r^2, tolerance: 1e-6 }
  area: { kind: exact, value: 4*pi^2*R*r, tolerance: 1e-6 }
