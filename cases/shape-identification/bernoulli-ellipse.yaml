# Finds an ellipse from a circle that overlaps it. The potential is computed from the true shape on
# a finer mesh. Try: --set data.noise=0.01
format: 1
problem: bernoulli
title: "Shape identification: an ellipse"
source: >-
  E. Burman, C. He and M. G. Larson, Comparison of shape derivatives using CutFEM for ill-posed
  Bernoulli free boundary problem, Example 6.2
seconds: 6
mesh: { box: [[0, 1], [0, 1]], cells: 100 }
element: { order: 1 }
stabilization:
  nitsche: 10
  ghost: { facets: global, form: derivative-jump, weight: 0.1 }
domain: 1/6 - hypot(x - 0.6, y - 0.4)
truth: 1 - 16*(x - 0.5)^2 - 64*(y - 0.5)^2
data:
  neumann: dot([sin(x + y), cos(x + y)], n)
  dirichlet: { cells: 500 }
optimize: { tolerance: 1e-5, iterations: 500 }
expect:
  cost: { kind: property, max: 1e-5 }
  iterations: { published: 120, max: published/5 } # the paper's best count, by steepest descent
  holes: { kind: exact, value: 1, tolerance: 0 }
  distance: { kind: regression, max: 0.07 }
