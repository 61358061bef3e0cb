# The modes of a drum. The eigenvalues are the squared zeros of the Bessel functions, and double but for J₀'s.
# Try: cutfem converge disc-modes --set mesh.cells=8
format: 1
problem: poisson
title: The modes of a disc
seconds: 1
mesh: { box: [[-1.1, 1.1], [-1.1, 1.1]], cells: 24 }
domain: hypot(x, y) - 1
boundary: { cut: { dirichlet: 0 } }
eigenvalues:
  exact: [5.7831859629468, 14.6819706421239, 14.6819706421239, 26.3746164271634, 26.3746164271634, 30.4712623436621]
expect:
  eigenvalue.1: { kind: exact, value: 5.7831859629468, tolerance: 1e-5 }
  error.eigenvalues: { kind: exact, max: 2e-4 }
