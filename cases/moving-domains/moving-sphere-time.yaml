# The elements hold this solution exactly, so on any mesh and with any geometry the error is the time scheme's.
format: 1
title: A moving sphere, convergence in time
seconds: 55
case: moving-sphere
set:
  time.end: 0.4
  mesh.h: 0.5
  geometry: { method: linear, subdivisions: 1 }
  exact: { u: [sin(3*t + 1)*Y^2, cos(2*t)*z*X, sin(2*t)*X*Y], p: cos(t)*X + z }
vary:
  time.scheme: [bdf1, bdf2, bdf3]
  let.order: [1, 2, 3]
  time.step: [0.05, 0.025, 0.0125]
paired: [time.scheme, let.order]
converge: { along: time.step, in: time }
tables:
  - { name: errors, columns: [error.u.L2L2, error.u.L2H1, error.p.L2L2, error.p.L2] }
plots:
  - { name: errors, kind: metrics, x: time.step, y: error.u.L2L2 }
expect:
  - { rate: error.u.L2L2, min: order - 0.2, max: order + 0.2 }
  - { rate: error.p.L2, min: order - 0.2, max: order + 0.2 }
