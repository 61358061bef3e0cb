# A ball of fluid slides and swings through a box of tetrahedra. The velocity is an
# Arnold–Beltrami–Childress flow that travels with it; the force follows from `exact`.
format: 1
problem: navier-stokes
title: Flow in a moving sphere, with a known solution
seconds: 20
let:
  X: x - t # coordinates about the centre
  Y: y - 0.15*sin(2*t)
mesh:
  box: [[-0.75, 1.25], [-0.75, 0.75], [-0.75, 0.75]]
  h: 0.25
domain: hypot(X, Y, z) - 0.53
physics: { viscosity: 0.1 }
exact:
  u: [sin(2*z) + cos(2*Y), sin(2*X) + cos(2*z), sin(2*Y) + cos(2*X)]
  p: sin(2*X)*cos(Y) + z^2
time: { scheme: bdf2, step: 0.05, end: 0.2 }
expect:
  error.u.L2L2: { kind: regression, value: 5.13e-4, tolerance: 0.05 }
  error.u.L2H1: { kind: regression, value: 0.0128, tolerance: 0.05 }
  error.p.L2L2: { kind: regression, value: 2.42e-3, tolerance: 0.05 }
