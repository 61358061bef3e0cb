# On a fitted side the multipliers hold the normal derivatives, so the method of Barbosa and Hughes
# is nonsymmetric Nitsche with a penalty of 1/(γh), which vanishes as γ grows.
format: 1
title: Barbosa–Hughes tends to penalty-free Nitsche
source: >-
  Burman, "Projection stabilization of Lagrange multipliers for the imposition of constraints on
  interfaces and boundaries" (2014), Figure 2
seconds: 3
case: boundary-values
vary:
  element.order: [1, 2]
  stabilization.impose: [barbosa-hughes, nitsche-penalty-free]    # the latter has no γ
  stabilization.multiplier: [0.1, 1, 10, 100, 1e4]
expect:
  - ratio: error.u.L2
    of: { stabilization.impose: barbosa-hughes }
    to: { stabilization.impose: nitsche-penalty-free }
    where: { stabilization.multiplier: 1e4 }
    value: 1
    tolerance: 2e-4
  - ratio: error.u.L2
    of: { stabilization.impose: barbosa-hughes }
    to: { stabilization.impose: nitsche-penalty-free }
    where: { stabilization.multiplier: 0.1 }
    max: 0.8
tables:
  - { columns: error.u.L2, across: stabilization.multiplier }
plots:
  - { kind: metrics, name: limit, x: stabilization.multiplier, y: error.u.L2, xLabel: $\gamma$ }
