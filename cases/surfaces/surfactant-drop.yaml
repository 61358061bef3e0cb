# A straining flow w stretches a drop. Surfactant of concentration c within it adsorbs to its surface, where its
# density is u, by Langmuir's law. The surface sweeps it towards the tips. The total amount stays.
format: 1
problem: custom
title: A soluble surfactant on a drop in a straining flow
seconds: 5
let:
  w: 0.5*[-x/2, y]
  adsorption: 2*c*(1 - u) - u
mesh: { box: [[0, 1.2], [-1.9, 1.9]], h: 0.1, axisymmetric: true }
domain: hypot(x, y) - 1
spaces:
  c: { test: q }
  u: { test: v, on: cut }
terms:
  bulk: { integral: "(diff(c, t) + dot(w, grad(c)))*q + 0.5*dot(grad(c), grad(q))" }
  surface:
    over: cut
    integral: (diff(u, t) + dot(w, grad(u)) + u*sdiv(w))*v + 0.1*dot(sgrad(u), sgrad(v))
  exchange: { integral: adsorption*(q - v), over: cut }
stabilization: { ghost: { weight: 0.05*layers }, normal: 0.1/h }
initial: { c: 1, u: 0.2 }
motion: { velocity: w }
time: { step: 0.025, end: 1 }
measure:
  dissolved: { integral: c }
  adsorbed: { integral: u, over: cut }
  total: { value: dissolved + adsorbed }
  volume: { integral: 1 }
expect:
  total: { kind: property, value: 4*pi/3 + 0.8*pi, tolerance: 1e-3 }
  volume: { kind: property, value: 4*pi/3, tolerance: 1e-3 }
