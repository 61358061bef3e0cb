# A hole of a given area in a large plate under the stresses 2 and 1. The stiffest is the ellipse with
# axes in that ratio, and its hoop stress is their sum all round. This is a quarter of the plate.
# Try: --set optimize.cost=peak
format: 1
problem: elasticity
title: The best hole under two stresses
seconds: 3
mesh: { box: [[0, 6], [0, 6]], h: 0.75, grade: { h: 0.04, where: "hypot(x, y) - 0.5" } }
element: { order: 3 }
domain: 0.3 - hypot(x, y)
physics: { young: 1, poisson: 0.3, plane: stress }
boundary: { left: slip, bottom: slip, right: { neumann: [2, 0] }, top: { neumann: [0, 1] } }
measure:
  compliance: { integral: "inner(stress, grad(u))" }
  hole: { integral: -x*n.x, over: cut }
  a: { integral: -n.y, over: cut }
  b: { integral: -n.x, over: cut }
  ratio: { value: a/b }
  peak: { max: vonMises, over: cut }
optimize: { cost: compliance, shape: cut, constraints: { hole: { value: start } } }
expect:
  ratio: { kind: exact, value: 2, tolerance: 0.02 }
  peak: { kind: exact, value: 3, tolerance: 0.02 }
