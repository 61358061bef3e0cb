# Trace elements of order k should converge at order k + 1 in L² and k in H¹.
format: 1
title: Orders of trace elements on a sphere and a torus
seconds: 60
case: laplace-beltrami-sphere
set: { element.order: k, measure: null, expect: null }
vary:
  surface:
    sphere: {}
    torus: { domain: "hypot(hypot(x, y) - 0.75, z) - 0.4" }
  let.k: [1, 2, 3]
  mesh.cells: [10, 20]
converge: { along: mesh.cells }
expect:
  - { rate: error.u.L2, min: k + 0.8 }
  - { rate: error.u.H1, min: k - 0.15 }
