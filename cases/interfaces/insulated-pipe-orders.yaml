# Three regions within a domain converge at the optimal orders, at contrasts of 375 and 12.
format: 1
title: Orders of convergence for three layers round a pipe
seconds: 5
case: insulated-pipe
set: { element.order: k, mesh.cells: 21 }
vary:
  let.k: [1, 2, 3]
converge: { levels: 3 }
expect:
  - { rate: error.u.H1, min: k - 0.15 }
  - { rate: error.u.L2, min: k + 0.8 }
