# Of all sections of one area A, the disc resists torsion best: ∫u = A²/8π (Saint-Venant's conjecture,
# which Pólya proved). The start is a square, which has 0.883 of that.
# Try: --set optimize.check=true
format: 1
problem: poisson
title: The section that resists torsion best
seconds: 3
mesh: { box: [[-0.8, 0.8], [-0.8, 0.8]], cells: 24 }
domain: max(abs(x), abs(y)) - 0.5
physics: { source: 1 }
boundary: { cut: { dirichlet: 0 } }
measure:
  torsion: { integral: u }
  area: { integral: 1 }
optimize: { cost: -torsion, shape: cut, constraints: { area: { value: 1 } } }
expect:
  torsion: { kind: exact, value: 1/(8*pi), tolerance: 1e-3 }
  area: { kind: exact, value: 1, tolerance: 1e-5 }
  iterations: { kind: property, max: 40 }
