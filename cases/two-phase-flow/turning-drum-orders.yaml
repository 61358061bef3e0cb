format: 1
title: Orders of convergence for two fluids in a turning drum
seconds: 10
case: turning-drum
set: { element.order: k, mesh.cells: 17 }
vary:
  let.k: [2, 3]
converge: { levels: 3 }
expect:
  - { rate: error.u.H1, min: k - 0.15 }
  - { rate: error.u.L2, min: k + 0.7 }
  - { rate: error.p.L2, min: k - 0.2 }
