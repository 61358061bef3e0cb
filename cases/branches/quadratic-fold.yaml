# −u″ = λu² + δ on (0, 1), posed on a strip with insulated sides. λδ and u/δ are the same at every fold.
format: 1
problem: poisson
title: The fold of a quadratic source, by least squares
source: "Glowinski, Keller and Reinhart, INRIA report 141 (1982), example 2; the values are recomputed"
seconds: 1
let: { lambda: 0, delta: 5 }
mesh: { box: [[-0.03, 1.04], [-0.04, 0.16]], cells: [32, 4] }
domain: { intersect: [{ name: ends, levelset: abs(x - 0.5) - 0.5 }, abs(y - 0.055) - 0.05] }
physics: { source: delta }
boundary: { ends: { dirichlet: 0 }, cut: { neumann: 0 } }
terms: { growth: { integral: -lambda*u^2*v } }
measure: { top: { value: u, at: [0.5, 0.05] } }
continuation: { parameter: lambda, step: 0.5, until: { top: 3 }, method: least-squares }
expect:
  fold.1.lambda: { kind: exact, value: 22.609689/delta, tolerance: 2e-5 }
  fold.1.top: { kind: exact, value: 0.254956*delta, tolerance: 2e-5 }
