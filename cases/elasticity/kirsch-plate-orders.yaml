format: 1
title: Orders of convergence for Kirsch's plate
seconds: 6
case: kirsch-plate
set: { element.order: k }
vary:
  let.k: [1, 2, 3]
converge: { levels: 3 }
expect:
  - { rate: error.u.H1, min: k - 0.15 }
  - { rate: error.u.L2, min: k + 0.7 }
  - { rate: error.stress.L2, min: k - 0.15 }
