# The example of Section V: Poisson's equation in the unit square, with values on the bottom and the
# top, and fluxes on the other sides. Try each way of imposing the values with
#   cutfem compare boundary-values --vary stabilization.impose=nitsche,multiplier-jump,barbosa-hughes
format: 1
problem: poisson
title: Values imposed weakly on two sides of a square
source: >-
  Burman, "Projection stabilization of Lagrange multipliers for the imposition of constraints on
  interfaces and boundaries" (2014), Section V
seconds: 1
let:
  solution: cos(pi*x)*cos(pi*y)/(2*pi^2) + x*(1 - x)*y*(1 - y)/4
mesh: { box: [[0, 1], [0, 1]], cells: 20 }
exact: { u: solution }
boundary:
  left: { neumann: exact }
  right: { neumann: exact }
stabilization: { impose: multiplier-projection }
measure:
  throughBottom: { integral: flux, over: bottom }     # the flux that the method implies
expect:
  error.u.H1: { kind: regression, value: 2.24e-4, tolerance: 0.02 }
  throughBottom: { kind: exact, value: -1/24, tolerance: 1e-4 }
