# As bernoulli-circle, from a flat ellipse. The paper prints x in both of the ellipse's terms.
format: 1
problem: bernoulli
title: "Shape identification: a circle, starting from an ellipse"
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
domain: 1 - ((x - 0.5)/(3/8))^2 - ((y - 0.5)/(1/8))^2
truth: 1/4 - r
physics: { source: -4/r }
data:
  dirichlet: potential
  neumann: dot(grad(potential), n)
optimize: { tolerance: 1e-5, iterations: 500 }
expect:
  cost: { kind: property, max: 1e-5 }
  iterations: { published: 123, max: published/5 } # the paper's best count, by steepest descent
  holes: { kind: exact, value: 1, tolerance: 0 }
  distance: { kind: regression, max: 0.01 }
