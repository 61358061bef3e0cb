# With the step in proportion to h, elements of order 1 and 2 converge at the orders 2 and 3.
format: 1
title: Orders on an evolving ellipsoid
seconds: 110
case: evolving-ellipsoid
set: { element.order: k, expect: null }
vary:
  let.k: [1, 2]
  let.cells: [9, 18]
converge: { along: let.cells }
expect:
  - { rate: error.u.LinfL2, min: k + 0.8 }
  - { rate: error.u.L2H1, min: k - 0.2 }
