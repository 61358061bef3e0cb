# Finds a circular hole from the potential u = 4r − 1 and its flux on the box. Level sets are
# positive in the hole. For the paper's algorithm: --set optimize.method=gradient
format: 1
problem: bernoulli
title: "Shape identification: a circle"
source: >-
  E. Burman, C. He and M. G. Larson, Comparison of shape derivatives using CutFEM for ill-posed
  Bernoulli free boundary problem, Example 6.1
seconds: 3
mesh: { box: [[0, 1], [0, 1]], cells: 100 }
element: { order: 1 }
stabilization:
  nitsche: 10
  ghost: { facets: global, form: derivative-jump, weight: 0.1 }
let:
  r: hypot(x - 0.5, y - 0.5)
  potential: 4*r - 1
domain: 1/8 - r # the first guess
truth: 1/4 - r # only to measure the distance
physics: { source: -4/r }
data:
  dirichlet: potential
  neumann: dot(grad(potential), n)
optimize: { tolerance: 1e-5, iterations: 500 }
expect:
  cost: { kind: property, max: 1e-5 }
  iterations: { kind: regression, max: 8 }
  holes: { kind: exact, value: 1, tolerance: 0 }
  distance: { kind: regression, max: 0.01 }
