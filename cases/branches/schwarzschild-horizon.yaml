# The horizon of a black hole is a surface of least area in the metric psi⁴δ. u is its distance from a
# point 0.3 beside the mass, over the directions n of the unit sphere. The area is 16π.
format: 1
problem: custom
title: The horizon of one black hole, from a start off its centre
source: "Metzger, Class. Quantum Grav. 21 (2004), example 1"
seconds: 3
let:
  psi: "1 + 1/(2*norm(u*n + [0.3, 0, 0]))"
  dA: psi^4*u*sqrt(u^2 + dot(sgrad(u), sgrad(u)))
mesh: { box: [[-1.4, 1.4], [-1.4, 1.4], [-1.4, 1.4]], cells: 12 }
domain: hypot(x, y, z) - 1
spaces: { u: { test: v, on: cut } }
terms: { area: { energy: dA, over: cut } }
stabilization: { normal: 10/h }
initial: { u: 1 }
measure: { area: { integral: dA, over: cut } }
expect:
  area: { kind: exact, value: 16*pi, tolerance: 5e-5 }
