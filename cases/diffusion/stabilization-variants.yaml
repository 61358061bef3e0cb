# The error and the condition number against the ghost weight, over eight decades: for each ghost
# penalty with Nitsche's method, and for each other way of imposing with the direct penalty on band
# facets. Too small a weight leaves the small cuts in the matrix. Too large a one locks the solution,
# except on patch facets, where the limit is an aggregated element.
format: 1
title: Error and conditioning against the ghost weight
seconds: 20
case:
  problem: poisson
  mesh: { box: [[-1, 1], [-1, 1]], cells: 24 }
  domain: hypot(x - 0.0501, y) - 0.7      # reaches 1e-4 beyond the vertex (0.75, 0)
  exact: { u: sin(2*x + y) }
  report: [conditionNumber]
vary:
  element.order: [1, 2]
  variant:
    direct band: {}
    direct patch: { stabilization.ghost.facets: patch }
    direct swept: { stabilization.ghost.facets: swept }
    direct global: { stabilization.ghost.facets: global }
    jump band: { stabilization.ghost.form: derivative-jump }
    jump patch: { stabilization.ghost.form: derivative-jump, stabilization.ghost.facets: patch }
    nitsche-nonsymmetric: { stabilization.impose: nitsche-nonsymmetric }
    nitsche-penalty-free: { stabilization.impose: nitsche-penalty-free }
    multiplier-jump: { stabilization.impose: multiplier-jump }
    multiplier-projection: { stabilization.impose: multiplier-projection }
    multiplier-normal: { stabilization.impose: multiplier-normal }
    barbosa-hughes: { stabilization.impose: barbosa-hughes }
  stabilization.ghost.weight: [1e-4, 1e-3, 1e-2, 1e-1, 1, 1e1, 1e2, 1e3, 1e4]
expect:
  # Every variant is as accurate as Nitsche's method on band facets, at moderate weights.
  - { spread: error.u.H1, along: variant, where: { stabilization.ghost.weight: 0.1 }, max: 1.1 }
  - ratio: conditionNumber
    of: { stabilization.ghost.weight: 1e-4 }
    to: { stabilization.ghost.weight: 1 }
    min: 10
  - spread: error.u.H1
    along: stabilization.ghost.weight
    where: { variant: [direct patch, jump patch] }
    max: 3
  - spread: error.u.H1
    along: stabilization.ghost.weight
    where: { variant: [direct band, jump band], element.order: 2 }
    min: 10
tables:
  - { name: errors, columns: error.u.H1, across: stabilization.ghost.weight }
  - { name: conditioning, columns: conditionNumber, across: stabilization.ghost.weight }
  - { name: cost, columns: [error.u.L2, error.u.H1, conditionNumber, unknowns, nonzeros], where: { stabilization.ghost.weight: 1 } }
plots:
  - kind: metrics
    name: ghost-error-1
    x: stabilization.ghost.weight
    y: error.u.H1
    where:
      element.order: 1
      variant: &ghost [direct band, direct patch, direct swept, direct global, jump band, jump patch]
  - kind: metrics
    name: ghost-conditioning-1
    x: stabilization.ghost.weight
    y: conditionNumber
    where: { element.order: 1, variant: *ghost }
  - kind: metrics
    name: ghost-error-2
    x: stabilization.ghost.weight
    y: error.u.H1
    where: { element.order: 2, variant: *ghost }
  - kind: metrics
    name: ghost-conditioning-2
    x: stabilization.ghost.weight
    y: conditionNumber
    where: { element.order: 2, variant: *ghost }
  - kind: metrics
    name: impose-error-1
    x: stabilization.ghost.weight
    y: error.u.H1
    where:
      element.order: 1
      variant: &impose [direct band, nitsche-nonsymmetric, nitsche-penalty-free, multiplier-jump, multiplier-projection, multiplier-normal, barbosa-hughes]
  - kind: metrics
    name: impose-conditioning-1
    x: stabilization.ghost.weight
    y: conditionNumber
    where: { element.order: 1, variant: *impose }
  - kind: metrics
    name: impose-error-2
    x: stabilization.ghost.weight
    y: error.u.H1
    where: { element.order: 2, variant: *impose }
  - kind: metrics
    name: impose-conditioning-2
    x: stabilization.ghost.weight
    y: conditionNumber
    where: { element.order: 2, variant: *impose }
