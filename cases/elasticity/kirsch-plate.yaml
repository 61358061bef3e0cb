# A quarter of a wide plate with a hole, under a tension S along x, with Kirsch's solution. The box
# takes that solution's traction. At the top of the hole the stress is 3 S.
format: 1
problem: elasticity
title: Kirsch's plate with a hole
source: Kirsch, "Die Theorie der Elastizität und die Bedürfnisse der Festigkeitslehre" (1898)
seconds: 1
let:
  a: 0.4
  S: 100
  E: 2e5
  nu: 0.3
  kappa: (3 - nu)/(1 + nu)
  s: a/hypot(x, y)
  theta: atan2(y, x)
  ux: (kappa + 1)*(1/s + 2*s)*cos(theta) + 2*(s - s^3)*cos(3*theta)
  uy: ((kappa - 3)/s + 2*s*(1 - kappa))*sin(theta) + 2*(s - s^3)*sin(3*theta)
mesh: { box: [[0, 1], [0, 1]], cells: 16 }
domain: a - hypot(x, y)
physics: { young: E, poisson: nu, plane: stress, force: 0 }
boundary:
  cut: { neumann: 0 }
  left: slip
  bottom: slip
  box: { neumann: exact }
exact: { u: "S*a*(1 + nu)/(4*E)*[ux, uy]" }
measure:
  concentration: { value: vonMises/S, at: [0, a] }
expect:
  concentration: { kind: exact, value: 3, tolerance: 0.03 }
