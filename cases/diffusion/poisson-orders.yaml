# Curved quadrature keeps the full order of the elements: k + 1 in L² and k in H¹.
format: 1
title: Orders of convergence on a disc, for elements of order 1 to 4
seconds: 4
case: poisson-disc
set: { element.order: k, mesh.cells: [12, 12] }
vary:
  let.k: [1, 2, 3, 4]
converge: { levels: 3 }
expect:
  - { rate: error.u.L2, min: k + 0.85, max: k + 1.5 }
  - { rate: error.u.H1, min: k - 0.1, max: k + 0.4 }
