# The conjugate gradients of the least-squares corrector, through Bratu's fold. Their number per point
# depends neither on the mesh nor on how far the disc reaches beyond a vertex.
format: 1
title: Iterations of the least-squares corrector
source: "Glowinski, Keller and Reinhart, INRIA report 141 (1982), example 1"
seconds: 6
case:
  problem: poisson
  let: { lambda: 0, centre: depth*2.5/cells } # (1, 0) is a vertex
  mesh: { box: [[-1.25, 1.25], [-1.25, 1.25]], cells: cells }
  domain: hypot(x - centre, y) - 1
  boundary: { cut: { dirichlet: 0 } }
  terms: { heating: { integral: -lambda*exp(u)*v } }
  continuation: { parameter: lambda, step: 0.4, until: { folds: 1 }, method: least-squares }
vary:
  let.depth: [0.5, 1e-12]
  let.cells: [10, 20, 40]
expect:
  - { spread: iterations.mean, along: let.depth, max: 1.2 }
  - { spread: iterations.mean, along: let.cells, max: 1.3 }
  - { metric: iterations.mean, kind: property, max: 12 }
  - { metric: fold.1.lambda, kind: exact, value: 2, tolerance: 10/cells^4 }
tables:
  - { columns: [iterations.mean, fold.1.lambda] }
plots:
  - { kind: metrics, x: let.cells, y: iterations.mean }
