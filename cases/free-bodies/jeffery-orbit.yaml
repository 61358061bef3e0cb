# An ellipse without inertia turns in a shear flow, slowly while it lies along the flow. In an unbounded
# fluid a turn takes 2 pi (a/b + b/a). The walls, fifty half-axes away, add 0.04 % to that. The run
# is a quarter of a turn, after which the spin is greatest and the angle shows any lag most.
format: 1
problem: stokes
title: Jeffery's orbit of an ellipse
source: G. B. Jeffery, The motion of ellipsoidal particles immersed in a viscous fluid (1922)
seconds: 5
let:
  a: 0.02
  b: 0.01
  period: 15.7138 # of an independent solution in this box
mesh:
  box: [[-2, 2], [-1, 1]]
  h: 0.5
  grade:
    - { h: 0.003, where: "hypot(x, y) - 1.1*a" }
    - { h: 0.012, where: "hypot(x, y) - 3*a" }
    - { h: 0.06, where: "hypot(x, y) - 10*a" }
bodies:
  ellipse: { shape: "hypot(x/a, y/b) - 1", free: true }
physics: { density: 0 }
boundary: { box: { dirichlet: [y, 0] } }
time: { step: period/240, end: period/4 }
expect:
  ellipse.angle: { kind: exact, value: -pi/2, tolerance: 2e-3 }
  ellipse.spin: { kind: exact, value: -a^2/(a^2 + b^2), tolerance: 2e-3 }
