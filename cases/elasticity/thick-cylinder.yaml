# A quarter of a thick cylinder under inner pressure, in plane strain, with Lamé's solution:
# the hoop stress is A(1 + b²/r²), and the radial one A(1 − b²/r²).
format: 1
problem: elasticity
title: A thick cylinder under pressure
seconds: 1
let:
  r: hypot(x, y)
  a: 0.5
  b: 1
  p: 10
  E: 2000
  nu: 0.3
  A: p*a^2/(b^2 - a^2)
mesh: { box: [[0, 1.1], [0, 1.1]], cells: 18 }
domain:
  intersect: [{ name: bore, levelset: a - r }, { name: skin, levelset: r - b }]
physics: { young: E, poisson: nu, force: 0 }
boundary:
  bore: { neumann: -p*n }
  skin: { neumann: 0 }
  box: slip
exact: { u: "(1 + nu)/E*A*(1 - 2*nu + b^2/r^2)*[x, y]" }
measure:
  widening: { integral: "-dot(u, n)/(pi*a/2)", over: bore }
  hoop: { integral: "dot([-n.y, n.x], stress*[-n.y, n.x])/(pi*a/2)", over: bore }
expect:
  widening: { kind: exact, value: (1 + nu)/E*A*(1 - 2*nu + b^2/a^2)*a, tolerance: 1e-4 }
  hoop: { kind: exact, value: A*(1 + b^2/a^2), tolerance: 5e-3 }
