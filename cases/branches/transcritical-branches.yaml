# −u″ = λ(u + u²/2) on (0, 1), posed on a strip. A second branch crosses u = 0 at λ = π², and the two
# exchange their stability. It is followed to both sides, as the branches 2 and 3.
format: 1
problem: poisson
title: A transcritical bifurcation
source: "Glowinski, Keller and Reinhart, INRIA report 141 (1982), example 3; the values are recomputed"
seconds: 1
let: { lambda: 8 }
mesh: { box: [[-0.03, 1.04], [-0.04, 0.16]], cells: [32, 4] }
domain: { intersect: [{ name: ends, levelset: abs(x - 0.5) - 0.5 }, abs(y - 0.055) - 0.05] }
boundary: { ends: { dirichlet: 0 }, cut: { neumann: 0 } }
terms: { growth: { integral: -lambda*(u + u^2/2)*v } }
measure: { middle: { value: u, at: [0.5, 0.05] } }
continuation: { parameter: lambda, step: 0.5, until: { lambda: 12 }, branches: 1 }
expect:
  bifurcation.1.lambda: { kind: exact, value: pi^2, tolerance: 1e-5 }
  branch.2.middle: { kind: exact, value: 0.552107, tolerance: 2e-5 }
  branch.3.middle: { kind: exact, value: -0.417061, tolerance: 2e-5 }
  branch.2.index: { kind: property, min: 1, max: 1 }
  branch.3.index: { kind: property, max: 0 }
