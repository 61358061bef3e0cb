# The heat equation in the unit disc, solved on a box round it. A Lagrange multiplier imposes the
# value on the circle. This is the paper's solution (5.1) with its stabilised pair (2.9); the
# solution does not vanish on the box, so it is imposed there too.
format: 1
problem: fictitious-heat
title: The heat equation on a fictitious domain
source: >-
  Barrenechea, Chouly and Gonzalez, "A stabilised finite element method for a time-dependent problem
  solved using a fictitious domain method" (2017), Section 5
seconds: 1
mesh:
  box: [[-2.4, 4], [-2, 2]]
  cells: [40, 40]
domain: hypot(x, y) - 1
element: { order: 1 }
exact: { u: exp(t)*(x^2 + y^2 - 1) }
initial: { method: ritz }           # or interpolation
time: { scheme: bdf1, step: 0.125, end: 1 }
stabilization:
  impose: multiplier-projection     # multiplier-coarse is the stable pair (2.8)
# The paper has plots and no numbers, so these pin ours. The error in time dominates them.
expect:
  error.u.L2H1: { kind: regression, value: 1.5205, tolerance: 0.01 }
  error.multiplier.L2L2: { kind: regression, value: 0.33, tolerance: 0.05 }
