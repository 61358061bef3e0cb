# A beam of PMMA with three holes, in three-point bending. In the experiment the crack from this notch ran into the
# middle hole. No coordinates of its path are published. The load and the supports are spread over a width of 0.4.
format: 1
problem: elasticity
title: A crack runs into a hole of a bent beam
source: Ingraffea and Grigoriu, "Probabilistic fracture mechanics" (Cornell report 90-8)
seconds: 60
let:
  holes: min(hypot(x - 6, y - 2.75), hypot(x - 6, y - 4.75), hypot(x - 6, y - 6.75)) - 0.25
mesh: { box: [[0, 20], [0, 8]], h: 0.5, grade: { h: 0.1, width: 0.15 } }
domain: -holes
physics: { young: 1, poisson: 0.35, plane: stress }
parts:
  load: { of: top, where: abs(x - 10) - 0.2 }
  supports: { of: bottom, where: abs(abs(x - 10) - 9) - 0.2 }
boundary:
  load: { neumann: [0, -1/0.4] }
  supports: { neumann: [0, 0.5/0.4] }
crack:
  path: [[4, 0], [4, 1]]
  h: 0.05
  grow: { length: 0.1, steps: 80 }
measure:
  gap: { value: "norm(crackTip - [6, 4.75]) - 0.25", at: [1, 1] }
expect:
  gap: { kind: property, max: 0.015 }
