# BDF3 with short steps keeps the error in time below that in space.
format: 1
title: A moving sphere, convergence in space
seconds: 60
case: moving-sphere
set: { time: { scheme: bdf3, step: 0.025, end: 0.075 } }
vary:
  mesh.cells: [[8, 6, 6], [12, 9, 9]]
converge: { along: mesh.cells }
tables:
  - { name: errors, columns: [size, unknowns, error.u.L2L2, error.u.L2H1, error.p.L2L2] }
plots:
  - { name: errors, kind: metrics, x: h, y: [error.u.L2L2, error.u.L2H1, error.p.L2L2] }
expect:
  - { rate: error.u.L2L2, min: 2.8 }
  - { rate: error.u.L2H1, min: 1.8 }
  - { rate: error.p.L2L2, min: 1.8 }
