# A disc turns and grows to the radius r. The paper prints the rate 1 − 1/r, which does not give its own r.
format: 1
problem: custom
title: Diffusion on a growing, turning disc
source: "Edelmann, Finite element analysis for a diffusion equation on a harmonically evolving domain, IMA J. Numer. Anal. 42 (2022), Example 10.3"
seconds: 5
let:
  cells: 12
  r: 2/(1 + exp(-t))
  given: (1 - r/2)*[x, y] + [-y, x]
  solution: exp(-t)*(x^4 - y^4)
  f: diff(solution, t) + div(solution*given) - div(grad(solution))
mesh: { box: [[-1.7, 1.7], [-1.7, 1.7]], cells: cells }
domain: hypot(x, y) - 1
spaces:
  w: { test: s, components: dim }
  u: { test: v }
terms:
  extension: { integral: "inner(grad(w), grad(s))" }
  amount: { rate: u*v }
  transport: { integral: "dot(grad(u) - u*w, grad(v)) - f*v" }
  supply: { integral: -dn(solution)*v, over: cut }
flux: { of: w, text: dn(w), coefficient: 1 }
boundary: { cut: { dirichlet: given } }
stabilization: { ghost: { weight: 0.1*layers } }
exact: { u: solution, w: given }
motion: { velocity: w }
time: { step: 0.6/cells, end: 1 }
measure:
  area: { integral: 1 }
  radius: { value: sqrt(area/pi) }
expect:
  radius: { kind: exact, value: 1.462117, tolerance: 5e-4 }
