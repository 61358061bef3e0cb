# The first eigenvalues of three equations on a disc that is held at its rim, with their multiplicities, as the
# disc slides until it reaches only 1e-12 of a cell beyond a vertex. The error falls as h^(2k) for any cut.
# Laplace: the squared zeros of J_n. Stokes: those of J_(n+1). Plane strain with μ = 1 and λ = 1.5: the roots
# of aJ_n′(a) bJ_n′(b) = n² J_n(a) J_n(b), where b² = 3.5 a² is the eigenvalue.
format: 1
title: Orders of the eigenvalues of a disc, down to slivers
seconds: 10
case:
  problem: poisson
  let: { centre: depth*2.5/cells } # (1, 0) is a vertex
  mesh: { box: [[-1.25, 1.25], [-1.25, 1.25]], cells: cells }
  element: { order: k }
  domain: hypot(x - centre, y) - 1
  boundary: { cut: { dirichlet: 0 } }
  eigenvalues:
    exact: [5.7831859629468, 14.6819706421239, 14.6819706421239, 26.3746164271634, 26.3746164271634, 30.4712623436621]
vary:
  equation:
    Laplace 1: { let.k: 1 }
    Laplace 2: { let.k: 2 }
    Laplace 3: { let.k: 3 }
    Stokes 2:
      let.k: 2
      problem: stokes
      eigenvalues.exact: [14.6819706421239, 26.3746164271634, 26.3746164271634]
    elastic 2:
      let.k: 2
      problem: elasticity
      physics: { young: 2.6, poisson: 0.3 }
      eigenvalues.exact: [12.6226151097722, 12.6226151097722, 14.6819706421239, 29.1980193315398, 29.1980193315398]
  let.depth: [0.5, 1e-4, 1e-12]
  let.cells: [20, 40]
converge: { along: let.cells }
expect:
  - { rate: error.eigenvalues, min: 2*k - 0.25 }
  - { spread: error.eigenvalues, along: let.depth, max: 1.5 }
tables:
  - { columns: error.eigenvalues, across: let.depth }
plots:
  - { kind: metrics, x: h, y: error.eigenvalues, along: let.cells, where: { let.depth: 1e-12 }, slopes: [2, 4, 6] }
