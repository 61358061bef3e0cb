# Two rounded squares merge. The paper names no target; this is that of bernoulli-lame.
format: 1
problem: bernoulli
title: "Shape identification: two holes become one"
source: >-
  E. Burman, C. He and M. G. Larson, Comparison of shape derivatives using CutFEM for ill-posed
  Bernoulli free boundary problem, Example 6.4
seconds: 6
mesh: { box: [[0, 1], [0, 1]], cells: 100 }
element: { order: 1 }
stabilization:
  nitsche: 10
  ghost: { facets: global, form: derivative-jump, weight: 0.1 }
let: { angle: "atan2(y - 0.5, x - 0.5)" }
domain:
  intersect:
    - 1 - 1296*(x - 0.32)^4 - 1296*(y - 0.5)^4
    - 1 - 1296*(x - 0.68)^4 - 1296*(y - 0.5)^4
truth: 1 - 81*(x - 0.5)^4 - 1296*(y - 0.5)^4
data:
  neumann: dot([5*sin(angle), 5*cos(angle)], n)
  dirichlet: { cells: 500 }
optimize: { tolerance: 5e-6, iterations: 500 }
expect:
  cost: { kind: property, max: 5e-6 }
  iterations: { published: 129, max: published/5 } # the paper's best count, by steepest descent
  holes: { kind: exact, value: 1, tolerance: 0 }
  distance: { kind: regression, max: 0.1 }
