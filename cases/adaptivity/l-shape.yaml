# The first mode of an L-shaped drum is singular at the corner, which the mesh does not fit. A uniform mesh
# would need millions of unknowns for this tolerance.
format: 1
problem: poisson
title: The first eigenvalue of the L-shape
seconds: 3
mesh: { box: [[-1.13, 1.21], [-1.17, 1.09]], cells: 8 }
domain: { polygon: [[-1, -1], [0, -1], [0, 0], [1, 0], [1, 1], [-1, 1]] }
boundary: { cut: { dirichlet: 0 } }
eigenvalues: { count: 1 }
adapt: { goal: eigenvalue.1, tolerance: 1e-4 }
expect:
  eigenvalue.1: { kind: published, published: 9.6397238440219, tolerance: 1e-5 }
  estimate: { kind: property, max: 1e-4 }
