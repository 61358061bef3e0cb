# Finds a rounded rectangle from a small circle. The paper's tan⁻¹ is read as atan2: with atan,
# steepest descent is still 400 times above the tolerance after the paper's 200 steps.
format: 1
problem: bernoulli
title: "Shape identification: a Lamé square"
source: >-
  E. Burman, C. He and M. G. Larson, Comparison of shape derivatives using CutFEM for ill-posed
  Bernoulli free boundary problem, Example 6.3
seconds: 7
mesh: { box: [[0, 1], [0, 1]], cells: 100 }
element: { order: 1 }
stabilization:
  nitsche: 10
  ghost: { facets: global, form: derivative-jump, weight: 0.1 }
let: { angle: "atan2(y - 0.5, x - 0.5)" }
domain: 1/8 - hypot(x - 0.5, y - 0.5)
truth: 1 - 81*(x - 0.5)^4 - 1296*(y - 0.5)^4
data:
  neumann: dot([5*sin(angle), 5*cos(angle)], n)
  dirichlet: { cells: 500 }
optimize: { tolerance: 5e-6, iterations: 500 }
expect:
  cost: { kind: property, max: 5e-6 }
  iterations: { published: 173, max: published/5 } # the paper's best count, by steepest descent
  holes: { kind: exact, value: 1, tolerance: 0 }
  distance: { kind: regression, max: 0.035 }
