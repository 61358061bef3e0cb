# A sphere moves with the velocity w of w − alpha Δw = −curvature n, and carries u. Its radius r obeys
# r²/2 + 2 alpha log(r) = 1/2 − 2t. The term in previous(w) makes the law linearly implicit, and is of
# second order in the step. Without it, a small alpha needs steps of the order of h².
format: 1
problem: custom
title: Regularized mean curvature flow of a sphere
source: "Kovács, Numerical analysis of partial differential equations on and of evolving surfaces (habilitation thesis, Tübingen, 2018), papers F and G"
seconds: 4
let: { alpha: 1, expected: 0.870023 }
mesh: { box: [[0, 1.2], [-1.2, 1.2]], h: 0.1, axisymmetric: true }
domain: hypot(x, y) - 1
spaces:
  u: { test: v, on: cut }
  w: { test: s, on: cut, components: dim }
terms:
  law:
    over: cut
    integral: dot(w, s) + inner(sgrad(alpha*w + dt*(w - previous(w))), sgrad(s)) + sdiv(s)
  heat:
    over: cut
    integral: (diff(u, t) + dot(w, grad(u)) + u*sdiv(w))*v + dot(sgrad(u), sgrad(v))
initial: { u: 1, w: "-2/(1 + 2*alpha)*[x, y]" }
motion: { velocity: w }
time: { step: 0.005, end: 0.2 }
measure:
  area: { integral: 1, over: cut }
  radius: { value: sqrt(area/(4*pi)) }
  mass: { integral: u, over: cut }
expect:
  radius: { kind: exact, value: expected, tolerance: 5e-3 }
