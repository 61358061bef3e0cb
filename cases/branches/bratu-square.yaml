# Bratu's problem on the unit square, turned against the mesh, as a term added to a built-in equation.
format: 1
problem: poisson
title: Bratu's fold on a turned square
source: "Glowinski, Keller and Reinhart, INRIA report 141 (1982), example 1; the values are recomputed"
seconds: 2
let: { lambda: 0, a: x*cos(0.4) + y*sin(0.4), b: y*cos(0.4) - x*sin(0.4) }
mesh: { box: [[-0.7, 0.7], [-0.7, 0.7]], cells: 28 }
domain: max(abs(a), abs(b)) - 0.5
boundary: { cut: { dirichlet: 0 } }
terms: { heating: { integral: -lambda*exp(u)*v } }
measure: { top: { value: u, at: [0, 0] } }
continuation: { parameter: lambda, step: 1, until: { folds: 1 } }
expect:
  fold.1.lambda: { kind: exact, value: 6.80812, tolerance: 5e-5 }
  fold.1.top: { kind: exact, value: 1.39166, tolerance: 1e-4 }
