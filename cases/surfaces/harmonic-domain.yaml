# Only the boundary's velocity is given. The material within moves with its harmonic extension w, and carries u.
# The term "rate" integrates each time level over its own domain, so the amount of u stays to round-off.
format: 1
problem: custom
title: Diffusion on a harmonically evolving domain
source: "Edelmann, Finite element analysis for a diffusion equation on a harmonically evolving domain, IMA J. Numer. Anal. 42 (2022), Example 10.1"
seconds: 10
let:
  size: 1/8
  given: [exp(-2*t)*(exp(x)*sin(y) - exp(y)*sin(x)), 2*exp(-5*t)*(x^2 - y^2)]
mesh: { box: [[-1.25, 1.25], [-1.875, 1.25]], h: size }
domain: hypot(x, y) - 1
spaces:
  w: { test: s, components: dim }
  u: { test: v }
terms:
  extension: { integral: "inner(grad(w), grad(s))" }
  amount: { rate: u*v }
  transport: { integral: "dot(grad(u) - u*w, grad(v))" }
flux: { of: w, text: dn(w), coefficient: 1 }
boundary: { cut: { dirichlet: given } }
stabilization: { ghost: { weight: 0.1*layers } }
exact: { w: given }
initial: { u: 1 }
motion: { velocity: w }
time: { step: size/5, end: 1 }
solver: { tolerance: 1e-12 }
measure:
  area: { integral: 1 }
  area_error: { value: abs(area - 2.267552) }
  mass: { integral: u }
  mean: { value: mass/area }
expect:
  area: { kind: exact, value: 2.267552, tolerance: 3e-3 }
  mean: { kind: exact, value: pi/2.267552, tolerance: 3e-3 }
