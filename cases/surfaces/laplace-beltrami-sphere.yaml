# −Δ_Γ u + u = f on the unit sphere, by trace elements. The source is derived with sgrad and sdiv.
# Try: cutfem converge laplace-beltrami-sphere --set element.order=1
format: 1
problem: custom
title: The Laplace–Beltrami equation on a sphere
seconds: 2
let:
  solution: sin(2*x)*cos(y) + y*z
  f: solution - sdiv(sgrad(solution))
mesh: { box: [[-1.21, 1.21], [-1.21, 1.21], [-1.21, 1.21]], cells: 8 }
domain: hypot(x, y, z) - 1
spaces:
  u: { test: v, on: cut }
terms:
  surface: { integral: "dot(sgrad(u), sgrad(v)) + (u - f)*v", over: cut }
exact: { u: solution }
measure:
  turning: { integral: curvature, over: cut }
  gauss: { integral: "(curvature^2 - inner(sgrad(n), sgrad(n)))/2", over: cut }
expect:
  turning: { kind: exact, value: 8*pi, tolerance: 1e-6 }
  gauss: { kind: exact, value: 4*pi, tolerance: 1e-6 }
