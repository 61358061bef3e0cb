# The mesh and the time step are halved together, so BDF2 limits every order to 2.
format: 1
title: Orders of convergence in a moving disc
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Figure 2
seconds: 150
case: moving-disc-flow
set: { time.end: 0.3, mesh.box: [[-0.8, 1.2], [-0.8, 0.8]] }
vary:
  variant:
    band: { stabilization.ghost.facets: band }
    global: { stabilization.ghost.facets: global }
    swept: {}
    default settings: { stabilization: {} }
converge: { levels: 4, in: both }
tables:
  - name: errors
    columns: [size, unknowns, error.u.L2L2, error.u.L2H1, error.p.L2L2]
plots:
  - { name: velocity, kind: metrics, x: h, y: [error.u.L2L2, error.u.L2H1] }
  - { name: pressure, kind: metrics, x: h, y: error.p.L2L2 }
expect:
  - { rate: error.u.L2L2, min: 1.8 }
  - { rate: error.u.L2H1, min: 1.8 }
  - { rate: error.p.L2L2, min: 1.8 }
