# Every way of imposing a value converges at the optimal order k in H¹: on the fitted square of the
# paper, on that square cut from a larger mesh, and on a disc.
format: 1
title: Orders of the seven ways to impose a boundary value
source: >-
  Burman, "Projection stabilization of Lagrange multipliers for the imposition of constraints on
  interfaces and boundaries" (2014), Figures 1 and 2
seconds: 20
case: boundary-values
set: { element.order: k, mesh.cells: 16, measure: {} }
vary:
  shape:
    fitted: {}
    cut square:
      mesh.box: [[-0.13, 1.09], [-0.07, 1.15]]
      domain: { intersect: [abs(y - 0.5) - 0.5, { levelset: abs(x - 0.5) - 0.5, name: sides }] }
      boundary: { sides: { neumann: exact } }
    disc: { domain: "hypot(x - 0.51, y - 0.48) - 0.45", boundary: {} }
  let.k: [1, 2]
  stabilization.impose:
    - nitsche
    - nitsche-nonsymmetric
    - nitsche-penalty-free
    - multiplier-jump
    - multiplier-projection
    - multiplier-normal
    - barbosa-hughes
converge: { levels: 3 }
expect:
  - { rate: error.u.H1, min: k - 0.1, max: k + 0.2 }
  # Duality gains a whole order in L² for the symmetric methods, and half of one for the others.
  - { rate: error.u.L2, min: k + 0.5 }
  - rate: error.u.L2
    where:
      stabilization.impose: [nitsche, multiplier-jump, multiplier-projection, multiplier-normal]
    min: k + 0.8
tables:
  - { columns: [error.u.L2, error.u.H1, unknowns] }
plots:
  - { kind: metrics, name: fitted, x: h, y: error.u.H1, along: level, where: { shape: fitted }, slopes: [1, 2] }
  - { kind: metrics, name: disc, x: h, y: error.u.H1, along: level, where: { shape: disc }, slopes: [1, 2] }
  - { kind: metrics, name: disc-L2, x: h, y: error.u.L2, along: level, where: { shape: disc, let.k: 2 }, slopes: [3] }
