# A disc slides across one cell, until it reaches only 1e-12 of a cell beyond a vertex. With either
# ghost penalty, on band or patch facets, the condition number hardly notices and grows as h⁻² like
# that of a fitted mesh. Without one it grows beyond all bounds.
format: 1
title: The condition number as a cut becomes a sliver
seconds: 30
case:
  problem: poisson
  let:
    radius: 0.7
    centre: 0.75 + depth*2/cells - radius     # (0.75, 0) is a vertex
  mesh: { box: [[-1, 1], [-1, 1]], cells: cells }
  domain: hypot(x - centre, y) - radius
  exact: { u: sin(2*x + y) }
  report: [conditionNumber]
vary:
  element.order: [1, 2]
  ghost:
    direct band: { stabilization.ghost: { form: direct, facets: band } }
    direct patch: { stabilization.ghost: { form: direct, facets: patch } }
    jump band: { stabilization.ghost: { form: derivative-jump, facets: band } }
    jump patch: { stabilization.ghost: { form: derivative-jump, facets: patch } }
    none: { stabilization.ghost: { facets: none } }
  let.depth: [0.5, 1e-1, 1e-2, 1e-4, 1e-8, 1e-12]
  let.cells: [16, 32, 96]
converge: { along: let.cells }
expect:
  - spread: conditionNumber
    along: let.depth
    where: &stabilized { ghost: [direct band, direct patch, jump band, jump patch] }
    max: 10
  # The cut alone moves the condition number by 1.4 times, which is 0.3 in an order over these meshes.
  - { rate: conditionNumber, where: *stabilized, min: -2.3, max: -1.7 }
  - { spread: error.u.H1, along: let.depth, where: *stabilized, max: 1.3 }
  - { spread: conditionNumber, along: let.depth, where: { ghost: none }, min: 1e6 }
tables:
  - { columns: conditionNumber, across: let.depth }
plots:
  - kind: metrics
    name: depth
    x: let.depth
    y: conditionNumber
    where: { let.cells: 32 }
    xLabel: depth of the cut, in cells
  - kind: metrics
    name: depth-stabilized
    x: let.depth
    y: conditionNumber
    where: { let.cells: 32, ghost: [direct band, direct patch, jump band, jump patch] }
    xLabel: depth of the cut, in cells
  - kind: metrics
    name: refinement
    x: h
    y: conditionNumber
    along: let.cells
    where: { let.depth: 1e-12, ghost: [direct band, direct patch, jump band, jump patch] }
    slopes: [-2]
