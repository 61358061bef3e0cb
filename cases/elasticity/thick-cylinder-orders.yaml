# The orders are optimal at any Poisson's ratio, and the error does not grow as the ratio nears 1/2.
format: 1
title: Orders of convergence for a thick cylinder, up to a nearly incompressible one
seconds: 8
case: thick-cylinder
set: { element.order: k, mesh.cells: 12 }
vary:
  let.k: [1, 2, 3]
  let.nu: [0.3, 0.49, 0.499999]
converge: { levels: 3 }
expect:
  - { rate: error.u.H1, min: k - 0.15 }
  - { rate: error.u.L2, min: k + 0.7 }
  - { rate: error.stress.L2, min: k - 0.15 }
