# −Δu = λ exp(u) on the unit disc has two solutions below λ = 2 and none above. Along the branch
# λ = 8b/(1 + b)² and u(0) = 2 log(1 + b), so the fold has u(0) = log 4. The upper part is unstable.
# Try: --set continuation.method=least-squares
format: 1
problem: custom
title: Bratu's fold on a disc
source: "Glowinski, Keller and Reinhart, INRIA report 141 (1982), example 1"
seconds: 3
let: { lambda: 0 }
mesh: { box: [[-1.1, 1.1], [-1.1, 1.1]], cells: 32 }
domain: hypot(x, y) - 1
spaces: { u: { test: v } }
terms:
  bulk: { integral: "diff(u, t)*v + dot(grad(u), grad(v)) - lambda*exp(u)*v" }
  wall: { integral: 40/h*u*v - dn(u)*v - dn(v)*u, over: cut }
stabilization: { ghost: { weight: 1 } }
measure: { top: { value: u, at: [0, 0] } }
continuation: { parameter: lambda, step: 0.2, until: { top: 4 } }
eigenvalues: { count: 2 }
expect:
  fold.1.lambda: { kind: exact, value: 2, tolerance: 5e-6 }
  fold.1.top: { kind: exact, value: log(4), tolerance: 2e-5 }
  lambda: { kind: exact, value: 8*(exp(2) - 1)/exp(4), tolerance: 2e-4 }
  index: { kind: property, min: 1, max: 1 }
