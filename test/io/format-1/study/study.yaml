case:
  problem: poisson
  mesh: { box: [[-1.2, 1.2], [-1.2, 1.2]], cells: 2 }
  element: { order: 1 }
  exact: { u: sin(x)*y }
vary:
  domain: [x - 0.5, 1]
converge: { levels: 2 }
tables: [{ name: errors, columns: error.u.L2 }]
plots:
  - { name: errors, kind: metrics, x: size, y: error.u.L2 }
  - { name: u, kind: field, of: u, where: { domain: x - 0.5, level: 1 } }
