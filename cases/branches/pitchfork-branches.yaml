# −u″ = λu − u³ on (0, 1), posed on a strip. Two stable branches leave u = 0 at λ = π².
format: 1
problem: poisson
title: A pitchfork, by least squares
source: "Glowinski, Keller and Reinhart, INRIA report 141 (1982), example 3; the values are recomputed"
seconds: 2
let: { lambda: 5 }
mesh: { box: [[-0.03, 1.04], [-0.04, 0.16]], cells: [32, 4] }
domain: { intersect: [{ name: ends, levelset: abs(x - 0.5) - 0.5 }, abs(y - 0.055) - 0.05] }
boundary: { ends: { dirichlet: 0 }, cut: { neumann: 0 } }
terms: { growth: { integral: (u^3 - lambda*u)*v } }
measure: { middle: { value: u, at: [0.5, 0.05] } }
continuation: { parameter: lambda, step: 2, until: { lambda: 20 }, branches: 1, method: least-squares }
expect:
  bifurcation.1.lambda: { kind: exact, value: pi^2, tolerance: 1e-5 }
  branch.2.middle: { kind: exact, value: -3.602766, tolerance: 1e-5 }
  branch.3.middle: { kind: exact, value: 3.602766, tolerance: 1e-5 }
  branch.1.index: { kind: property, min: 1, max: 1 }
  branch.3.index: { kind: property, max: 0 }
