# Figures 4 to 7 of the paper: with the step halved along with the cells, both pairs converge at
# first order or better, for both solutions and from either initial value.
format: 1
title: Orders of the fictitious domain method for the heat equation
source: >-
  Barrenechea, Chouly and Gonzalez, "A stabilised finite element method for a time-dependent problem
  solved using a fictitious domain method" (2017), Figures 4 to 7
seconds: 15
case: fictitious-heat
set: { mesh.cells: [20, 20], time.step: 0.25 }
vary:
  solution:
    "5.1": { exact.u: exp(t)*(x^2 + y^2 - 1) }
    "5.2": { exact.u: exp(t)*(x^2 + x*y) }
  pair:
    stable: { stabilization.impose: multiplier-coarse }
    stabilised: { stabilization.impose: multiplier-projection }
  initial.method: [ritz, interpolation]
converge: { levels: 3, in: both }
expect:
  - { rate: error.u.L2H1, min: 0.9, max: 1.2 }
  - { rate: error.multiplier.L2L2, min: 0.9, max: 1.2 }
tables:
  - { columns: [error.u.L2H1, error.multiplier.L2L2] }
plots:
  - { kind: metrics, name: solution, x: h, y: error.u.L2H1, along: level, where: { initial.method: ritz }, slopes: [1] }
  - { kind: metrics, name: multiplier, x: h, y: error.multiplier.L2L2, along: level, where: { initial.method: ritz }, slopes: [1] }
