# The velocity depends on u, and u is carried by it. The data make the radius r grow logistically.
# The paper's u is exp(−6t) x y. This one is a harmonic of the same degree that is symmetric about the axis.
format: 1
problem: custom
title: A sphere that grows by what diffuses on it
source: "Kovács, Numerical analysis of partial differential equations on and of evolving surfaces (habilitation thesis, Tübingen, 2018), paper F, 11.1"
seconds: 4
let:
  cells: 8
  delta: 0.4
  r: 2/(1 + exp(-t/2))
  solution: exp(-6*t)*(y^2 - x^2/2)
  f: (4*diff(r, t)/r - 6 + 6/r^2)*solution
  g: diff(r, t)*(1 + 2/r^2) - delta*solution
mesh: { box: [[0, 1.5], [-1.5, 1.5]], h: 1.5/cells, axisymmetric: true }
domain: hypot(x, y) - 1
spaces:
  u: { test: v, on: cut }
  w: { test: s, on: cut, components: dim }
terms:
  law:
    over: cut
    integral: dot(w - (delta*u + g)*n, s) + inner(sgrad(w), sgrad(s))
  heat:
    over: cut
    integral: (diff(u, t) + dot(w, grad(u)) + u*sdiv(w) - f)*v + dot(sgrad(u), sgrad(v))
exact: { u: solution, w: "diff(r, t)/r*[x, y]" }
motion: { velocity: w }
time: { step: 0.4/cells, end: 1 }
measure:
  area: { integral: 1, over: cut }
  radius: { value: sqrt(area/(4*pi)) }
expect:
  radius: { kind: exact, value: 1.244919, tolerance: 1e-4 }
