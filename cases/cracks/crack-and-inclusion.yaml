# A block that is clamped below and sheared on top holds an inclusion a thousand times as stiff. The crack turns away
# from it, and keeps K_II near 0. The paper's fourth example is of this kind; its dimensions are not known.
format: 1
problem: elasticity
title: A crack passes a stiff inclusion
seconds: 12
mesh: { box: [[0, 7], [0, 12]], h: 0.5, grade: { h: 0.2, width: 0.2 } }
regions:
  inclusion: { where: "hypot(x - 4, y - 4.4) - 1", physics: { young: 1000 } }
  block: {}
physics: { young: 1, poisson: 0.3 }
crack:
  path: [[0, 6], [1.5, 6]]
  h: 0.1
  grow: { length: 0.2, steps: 20 }
boundary:
  top: { neumann: [1, 0] }
  bottom: { dirichlet: 0 }
measure:
  gap: { value: "norm(crackTip - [4, 4.4]) - 1", at: [1, 1] }
statistics: { of: [gap] }
expect:
  min.gap: { kind: property, min: 0.1 }
  KII: { kind: property, min: -1, max: 1 } # KI is 94
  steps: { kind: property, value: 20, tolerance: 0 }
