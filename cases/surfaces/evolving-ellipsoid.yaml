# Diffusion on an ellipsoid that stretches and shrinks along x, with the material velocity w.
format: 1
problem: custom
title: Diffusion on an evolving ellipsoid
source: "Kovács, Numerical analysis of partial differential equations on and of evolving surfaces (habilitation thesis, Tübingen, 2018), the ellipsoid"
seconds: 10
let:
  cells: 6
  a: 1 + sin(2*pi*t)/4
  w: ["diff(a, t)*x/(2*a)", 0, 0]
  solution: exp(-6*t)*x*y
  f: diff(solution, t) + dot(w, grad(solution)) + solution*sdiv(w) - sdiv(sgrad(solution))
mesh: { box: [[-1.23, 1.25], [-1.22, 1.26], [-1.24, 1.24]], cells: cells }
domain: x^2/a + y^2 + z^2 - 1
spaces:
  u: { test: v, on: cut }
terms:
  heat:
    over: cut
    integral: (diff(u, t) + dot(w, grad(u)) + u*sdiv(w) - f)*v + dot(sgrad(u), sgrad(v))
exact: { u: solution }
time: { scheme: bdf3, step: 0.15/cells, end: 0.1 }
expect:
  error.u.LinfL2: { kind: regression, max: 5e-3 }
