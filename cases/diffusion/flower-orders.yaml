# Elements of order k should converge at order k + 1 in L² and k in H¹.
format: 1
title: Orders of convergence on a flower
seconds: 8
case: poisson-flower
set: { element.order: k }
vary:
  let.k: [1, 2, 3, 4]
converge: { levels: 3 }
expect:
  - { rate: error.u.L2, min: k + 0.85 }
  - { rate: error.u.H1, min: k - 0.1 }
