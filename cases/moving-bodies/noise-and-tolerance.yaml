# The quick version of the oscillating cylinder, with a small step.
format: 1
title: The noise measure does not depend on how exactly the steps are solved
description: >-
  A step starts from an extrapolation, lags part of its Jacobian, uses old factors, and skips its
  check where the last steps vouch for it. A tolerance of 1e-12 leaves nothing to these shortcuts.
seconds: 100
case: oscillating-cylinder
set:
  mesh: { box: [[-10, 10], [-5, 5]], h: 1.6, grade: { h: 0.2, width: 0.5 } }
  time: { scheme: bdf2, step: 0.0014, end: 1.96 }
  oscillation.window: [0.7, 1.26]
vary:
  stabilization.ghost.facets: [band, swept]
  solver.tolerance: [1e-12, 1e-8]
tables:
  - name: noise
    columns: [oscillation.max, oscillation.mean, oscillation.secondDifference, seconds]
    labels: { stabilization.ghost.facets: ghost facets }
expect:
  - { spread: oscillation.max, along: solver.tolerance, max: 1.001 }
  - { spread: oscillation.mean, along: solver.tolerance, max: 1.001 }
  - { spread: oscillation.secondDifference, along: solver.tolerance, max: 1.001 }
