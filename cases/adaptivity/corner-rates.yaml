# On adapted meshes the error of a goal falls as N^(−k) with the unknowns N, as it does for a smooth solution. So
# its product with N^k must not grow while N grows about fourfold: on uniform meshes that would grow by 4^(k − 2/3).
format: 1
title: Optimal rates at a re-entrant corner, and the estimate against the error
seconds: 60
case: re-entrant-corner
set: { adapt.tolerance: null }
vary:
  element.order: [1, 2, 3]
  adapt.cycles: [0, 5, 7]
expect:
  - { metric: estimate/abs(J-0.375), kind: property, min: 1/3, max: 3 }
  - { ratio: abs(J-0.375)*unknowns, of: { adapt.cycles: 7 }, to: { adapt.cycles: 5 }, where: { element.order: 1 }, kind: rate, max: 1.2 }
  - { ratio: abs(J-0.375)*unknowns^2, of: { adapt.cycles: 7 }, to: { adapt.cycles: 5 }, where: { element.order: 2 }, kind: rate, max: 1.2 }
  - { ratio: abs(J-0.375)*unknowns^3, of: { adapt.cycles: 7 }, to: { adapt.cycles: 5 }, where: { element.order: 3 }, kind: rate, max: 1.2 }
plots:
  - { kind: metrics, x: unknowns, y: [abs(J-0.375), estimate], along: adapt.cycles, log: xy }
