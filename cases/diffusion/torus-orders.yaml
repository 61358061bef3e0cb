# Elements of order k should converge at order k + 1 in L² and k in H¹.
format: 1
title: Orders of convergence in a torus
seconds: 30
case: poisson-torus
set: { element.order: k }
vary:
  let.k: [1, 2]
  mesh.cells: [[12, 12, 4], [18, 18, 6], [24, 24, 8]]
converge: { along: mesh.cells }
expect:
  - { rate: error.u.L2, min: k + 0.85 }
  - { rate: error.u.H1, min: k - 0.1 }
