# As corner-rates, for an eigenvalue.
format: 1
title: The optimal rate for the L-shape's first eigenvalue, and the estimate against the error
seconds: 10
case: l-shape
set: { adapt.tolerance: null }
vary:
  adapt.cycles: [0, 5, 7]
expect:
  - { metric: estimate/abs(eigenvalue.1-9.6397238440219), kind: property, min: 1/3, max: 3 }
  - { ratio: abs(eigenvalue.1-9.6397238440219)*unknowns^2, of: { adapt.cycles: 7 }, to: { adapt.cycles: 5 }, kind: rate, max: 1.2 }
plots:
  - { kind: metrics, x: unknowns, y: [abs(eigenvalue.1-9.6397238440219), estimate], along: adapt.cycles, log: xy }
