# As noise-and-accuracy, for the other weight.
format: 1
title: Noise and accuracy of the force, over a range of ghost weights for the pressure
description: >-
  The pressure's ghost weight is d/(ν + Uh + h²/Δt), where the default has d = 0.1.
  Errors are root mean squares in time, against a run with cubic elements on smaller cells.
seconds: 90
case: cylinder-in-a-stream
set:
  let.d: 0.1
  stabilization.ghost.pressure: d/(nu + h + stepRate*h^2)
  time: { step: 0.007, end: 1.4 }
  oscillation.window: [0.35, 1.05]
vary:
  stabilization.ghost.facets: [tapered, band, swept]
  let.d: [0.001, 0.1, 10, 1000]
reference:
  set: { element.order: 3, mesh.grade: { h: 0.14, width: 0.2 }, time.step: 0.014 }
  of: [force.y]
  window: [0.1, 1.4]
tables:
  - name: weights
    columns: [oscillation.secondDifference, error.force.y]
    across: stabilization.ghost.facets
    labels: &labels
      stabilization.ghost.facets: ghost facets
      let.d: d
      oscillation.secondDifference: noise in the force (largest second difference)
      error.force.y: error of the force
plots:
  - { name: noise, kind: metrics, x: let.d, y: oscillation.secondDifference, log: xy, labels: *labels }
  - { name: error, kind: metrics, x: let.d, y: error.force.y, log: xy, labels: *labels }
expect:
  # A stiff weight shifts the force.
  - ratio: error.force.y
    of: { let.d: 1000 }
    to: { let.d: 0.1 }
    where: { stabilization.ghost.facets: swept }
    min: 2
