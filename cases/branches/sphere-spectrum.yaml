# The Laplace–Beltrami operator on the unit sphere has the eigenvalues l(l + 1), each 2l + 1 times. The
# stabilization adds none, even where the sphere reaches only 1e-12 of a cell beyond a vertex.
format: 1
title: Orders of the eigenvalues of a sphere, down to slivers
seconds: 60
case:
  problem: custom
  let: { centre: depth*3/cells } # (1, 0, 0) is a vertex
  mesh: { box: [[-1.5, 1.5], [-1.5, 1.5], [-1.5, 1.5]], cells: cells }
  element: { order: k }
  domain: hypot(x - centre, y, z) - 1
  spaces: { u: { test: v, on: cut } }
  terms: { laplace: { integral: "dot(sgrad(u), sgrad(v))", over: cut } }
  eigenvalues: { exact: [0, 2, 2, 2, 6, 6, 6, 6, 6, 12] }
vary:
  let.k: [1, 2]
  let.depth: [0.5, 1e-4, 1e-12]
  let.cells: [15, 27]
converge: { along: let.cells }
expect:
  - { rate: error.eigenvalues, min: 2*k - 0.25 }
  - { spread: error.eigenvalues, along: let.depth, max: 1.5 }
tables:
  - { columns: error.eigenvalues, across: let.depth }
plots:
  - { kind: metrics, x: h, y: error.eigenvalues, along: let.cells, where: { let.depth: 1e-12 }, slopes: [2, 4] }
