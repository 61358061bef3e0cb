# A Cassini oval with a thin neck splits into two circles.
format: 1
problem: bernoulli
title: "Shape identification: one hole becomes two"
source: >-
  E. Burman, C. He and M. G. Larson, Comparison of shape derivatives using CutFEM for ill-posed
  Bernoulli free boundary problem, Example 6.5
seconds: 6
mesh: { box: [[0, 1], [0, 1]], cells: 100 }
element: { order: 1 }
stabilization:
  nitsche: 10
  ghost: { facets: global, form: derivative-jump, weight: 0.1 }
let: { X: 3*x - 1.5, Y: 3*y - 1.5 }
domain: 1.001^4 - 1 + 2*(X^2 - Y^2) - (X^2 + Y^2)^2
truth:
  intersect:
    - 0.15 - hypot(x - 0.2, y - 0.5)
    - 0.15 - hypot(x - 0.8, y - 0.5)
data:
  neumann: dot([x - 0.5, y - 0.5], n)
  dirichlet: { cells: 500 }
optimize: { iterations: 300 }
expect:
  iterations: { kind: regression, max: 15 }
  holes: { kind: exact, value: 2, tolerance: 0 }
  distance: { kind: regression, max: 0.04 }
