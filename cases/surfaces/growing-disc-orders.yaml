# The step falls as h for linear elements, and as h^1.5 for quadratic ones, so that BDF2 keeps up.
format: 1
title: Orders on a growing, turning disc
seconds: 60
case: growing-disc
set: { element.order: k, time.step: 0.05*(12/cells)^((k + 1)/2), time.end: 0.5, expect: null }
vary:
  let.k: [1, 2]
  let.cells: [12, 48]
converge: { along: let.cells }
expect:
  - { rate: error.u.LinfL2, min: k + 0.8 }
  - { rate: error.u.L2H1, min: k - 0.2 }
