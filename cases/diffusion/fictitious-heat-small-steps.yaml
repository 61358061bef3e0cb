# Figures 8 to 11 of the paper: one step on a fixed mesh. An interpolated initial value violates the
# discrete constraint, so the multiplier must correct it within the step and grows as 1/Δt. From the
# Ritz projection it stays bounded.
format: 1
title: The multiplier after one ever smaller step
source: >-
  Barrenechea, Chouly and Gonzalez, "A stabilised finite element method for a time-dependent problem
  solved using a fictitious domain method" (2017), Figures 8 to 11
seconds: 4
case: fictitious-heat
set: { time.step: dt, time.end: dt }
vary:
  solution:
    "5.1": { exact.u: exp(t)*(x^2 + y^2 - 1) }
    "5.2": { exact.u: exp(t)*(x^2 + x*y) }
  pair:
    stable: { stabilization.impose: multiplier-coarse }
    stabilised: { stabilization.impose: multiplier-projection }
  initial.method: [ritz, interpolation]
  let.dt: [1e-2, 1e-4, 1e-6, 1e-8]
expect:
  - ratio: error.multiplier.L2
    of: { let.dt: 1e-8 }
    to: { let.dt: 1e-6 }
    where: { initial.method: interpolation }
    value: 100
    tolerance: 0.05
  - { spread: error.multiplier.L2, along: let.dt, where: { initial.method: ritz }, max: 2 }
tables:
  - { columns: error.multiplier.L2, across: let.dt }
plots:
  - { kind: metrics, name: first-step, x: let.dt, y: error.multiplier.L2, xLabel: $\Delta t$, slopes: [-1] }
