# The time step falls on a fixed mesh. The run is short, and starts just before the band changes.
format: 1
title: The instantaneous pressure as the time step falls
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Figures 3 and 4
description: >-
  With band facets the largest error of the pressure grows like 1/Δt, in the steps at which the band
  changes. With global and swept facets, which stay the same, and with tapered ones, it does not depend on the step.
seconds: 50
case: moving-disc-flow
set: { let.xc: t + 0.024, time.end: 0.004 }
vary:
  stabilization.ghost.facets: [band, global, swept, tapered]
  time.step: [0.002, 0.0005, 0.000125, 0.00003125, 0.0000078125]
converge: { along: time.step, in: time }
tables:
  - name: errors
    columns: [error.p.LinfL2, error.p.L2L2, error.u.LinfH1]
    labels: &labels { stabilization.ghost.facets: ghost facets }
plots:
  - name: pressure
    kind: metrics
    title: The largest error of the pressure over time
    x: time.step
    y: error.p.LinfL2
    slopes: [-1]
    labels: *labels
expect:
  - { rate: error.p.LinfL2, where: { stabilization.ghost.facets: band }, value: -1, tolerance: 0.1 }
  # The error is greatest at the very start, which the two steps of 0.002 pass over.
  - spread: error.p.LinfL2
    along: time.step
    where:
      stabilization.ghost.facets: [global, swept, tapered]
      time.step: [0.0005, 0.000125, 0.00003125, 0.0000078125]
    max: 1.1
