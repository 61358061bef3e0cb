# −u″/π² + u = λ exp(u) on (0, 1) with insulated ends, posed on a strip. The constant solutions
# λ = u exp(−u) fold at u = 1, and at u = 2 a pitchfork leads to solutions like cos(πx).
format: 1
problem: custom
title: A bifurcation from a branch that is not zero
source: "Glowinski, Keller and Reinhart, INRIA report 141 (1982), example 4; the end values are recomputed"
seconds: 1
let: { lambda: 0.3 }
mesh: { box: [[-0.03, 1.04], [-0.04, 0.16]], cells: [32, 4] }
domain: max(abs(x - 0.5) - 0.5, abs(y - 0.055) - 0.05)
spaces: { u: { test: v } }
terms: { bulk: { integral: "dot(grad(u), grad(v))/pi^2 + (u - lambda*exp(u))*v" } }
stabilization: { ghost: { weight: 0.1 } }
measure:
  left: { value: u, at: [0, 0.05] }
  right: { value: u, at: [1, 0.05] }
  high: { value: "max(left, right)" }
  low: { value: "min(left, right)" }
continuation: { parameter: lambda, step: 0.02, until: { lambda: 0.2 }, branches: 1 }
expect:
  fold.1.lambda: { kind: exact, value: exp(-1), tolerance: 1e-8 }
  bifurcation.1.lambda: { kind: exact, value: 2*exp(-2), tolerance: 1e-5 }
  high: { kind: exact, value: 3.274644, tolerance: 1e-5 }
  low: { kind: exact, value: 1.234902, tolerance: 1e-5 }
