# Bratu's problem in the unit ball. The values come from the radial equation.
format: 1
problem: poisson
title: Bratu's fold in a ball
source: "Glowinski, Keller and Reinhart, INRIA report 141 (1982), example 1; the values are recomputed"
seconds: 5
let: { lambda: 2.5 }
mesh: { box: [[-1.1, 1.1], [-1.1, 1.1], [-1.1, 1.1]], cells: 8 }
domain: hypot(x, y, z) - 1
boundary: { cut: { dirichlet: 0 } }
terms: { heating: { integral: -lambda*exp(u)*v } }
measure: { top: { value: u, at: [0, 0, 0] } }
continuation: { parameter: lambda, step: 0.5, until: { folds: 1 } }
expect:
  fold.1.lambda: { kind: exact, value: 3.321992, tolerance: 2e-3 }
  fold.1.top: { kind: exact, value: 1.607457, tolerance: 5e-3 }
