# The step is in proportion to h.
format: 1
title: Orders of a breathing drop
seconds: 60
case: breathing-drop
set: { time.end: 1.5 }
vary:
  let.size: [0.15, 0.075, 0.0375]
converge: { along: let.size }
expect:
  - { rate: line_error, min: 1.8 }
  - { rate: error.u.LinfL2, min: 1.8 }
