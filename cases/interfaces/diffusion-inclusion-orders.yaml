# The inclusion converges at the optimal orders to its closed form, whether Nitsche's method or a
# multiplier couples the two materials.
format: 1
title: Orders of convergence for a circular inclusion in diffusion
source: >-
  Burman, "Projection stabilization of Lagrange multipliers for the imposition of constraints on
  interfaces and boundaries" (2014), Section IV B
seconds: 10
case: diffusion-inclusion
set: { element.order: k }
vary:
  let.k: [1, 2]
  stabilization.impose: [nitsche, multiplier-jump, multiplier-projection]
converge: { levels: 3 }
expect:
  - { rate: error.u.H1, min: k - 0.1, max: k + 0.2 }
  - { rate: error.u.L2, min: k + 0.8 }
  - { rate: error.flux.L2, min: k - 0.1 }
tables:
  - { columns: [error.u.L2, error.u.H1, error.flux.L2, unknowns] }
plots:
  - { kind: metrics, name: orders, x: h, y: error.u.H1, along: level, slopes: [1, 2] }
