# An activator u and its substrate c form a Turing pattern on a sphere, which grows where u is high.
# The paper lets noise settle until t = 5, and does not state delta. Here a ripple starts the pattern.
format: 1
problem: custom
title: A tumour that grows by a Turing pattern on its surface
source: "Kovács, Numerical analysis of partial differential equations on and of evolving surfaces (habilitation thesis, Tübingen, 2018), paper F, 11.3"
seconds: 220
let:
  gamma: 100
  delta: 0.5
  V: delta*(u - 0.7) - 0.01*curvature
mesh: { box: [[-1.5, 1.5], [-1.5, 1.5], [-1.5, 1.5]], cells: 12 }
geometry: { order: 3 }
domain: hypot(x, y, z) - 1
spaces:
  u: { test: v, on: cut }
  c: { test: q, on: cut }
terms:
  activator:
    over: cut
    integral: (diff(u, t) + V*(dn(u) + u*curvature) - gamma*(0.1 - u + u^2*c))*v + dot(sgrad(u), sgrad(v))
  substrate:
    over: cut
    integral: (diff(c, t) + V*(dn(c) + c*curvature) - gamma*(0.9 - u^2*c))*q + 10*dot(sgrad(c), sgrad(q))
initial: { u: 1 + 0.2*(cos(5*x) + cos(5*y) + cos(5*z)), c: 0.9 }
motion: { speed: V }
time: { step: 0.04, end: 0.8 }
measure:
  area: { integral: 1, over: cut }
  peak: { max: u, over: cut }
expect:
  peak: { kind: regression, value: 1.393, tolerance: 0.02 } # the uniform state is u = 1
