# Masses 2 at the origin and 2√2 at (±1, 0, 0). An inversion maps the horizon round any one, and that round
# all three, onto each other, so they have one area.
format: 1
title: Three horizons of equal area
source: "Metzger, Class. Quantum Grav. 21 (2004), example 3; the limit is recomputed"
seconds: 6
case:
  problem: custom
  let:
    X: u*n + [centre, 0, 0]
    psi: "1 + 1/norm(X) + sqrt(2)/norm(X - [1, 0, 0]) + sqrt(2)/norm(X + [1, 0, 0])"
    dA: psi^4*u*sqrt(u^2 + dot(sgrad(u), sgrad(u)))
  mesh: { box: [[-1.4, 1.4], [-1.4, 1.4], [-1.4, 1.4]], cells: 9 }
  domain: hypot(x, y, z) - 1
  spaces: { u: { test: v, on: cut } }
  terms: { area: { energy: dA, over: cut } }
  stabilization: { normal: 100/(radius^2*h) }
  initial: { u: radius }
  measure: { area: { integral: dA, over: cut } }
vary:
  horizon:
    right: { let.centre: 1.15, let.radius: 0.55 }
    middle: { let.centre: 0, let.radius: 0.25 }
    outer: { let.centre: 0, let.radius: 3.8 }
expect:
  - { metric: area, kind: exact, value: 2946.5122, tolerance: 0.5/2946.51 }
