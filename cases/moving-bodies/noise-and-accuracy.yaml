# The study noise-and-pressure-weight varies the other weight.
format: 1
title: Noise and accuracy of the force, over a range of ghost weights for the velocity
description: >-
  A smooth force is not yet a right one. The velocity's ghost weight is c(ν + Uh/2), where the default
  has c = 0.1 and the weight of Olshanskii and von Wahl amounts to c ≈ 100.
  Errors are root mean squares in time, against a run with cubic elements on smaller cells.
seconds: 100
case: cylinder-in-a-stream
set:
  let.c: 0.1
  stabilization.ghost.velocity: c*layers*(nu + h/2)
  time: { step: 0.007, end: 1.4 }
  oscillation.window: [0.35, 1.05]
vary:
  stabilization.ghost.facets: [tapered, band, swept]
  let.c: [0.01, 0.1, 1, 10, 100]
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
      let.c: c
      oscillation.secondDifference: noise in the force (largest second difference)
      error.force.y: error of the force
plots:
  - { name: noise, kind: metrics, x: let.c, y: oscillation.secondDifference, log: xy, labels: *labels }
  - { name: error, kind: metrics, x: let.c, y: error.force.y, log: xy, labels: *labels }
  - name: drag
    kind: history
    title: Stiff weights give a smooth but shifted force (swept facets)
    of: force.y
    where: { stabilization.ghost.facets: swept, let.c: [0.1, 10, 100] }
    labels: *labels
expect:
  - { ratio: error.force.y, of: { let.c: 100 }, to: { let.c: 0.1 }, min: 10 }
  # A softer weight is noisier.
  - ratio: oscillation.secondDifference
    of: { let.c: 0.01 }
    to: { let.c: 0.1 }
    where: { stabilization.ghost.facets: [tapered, swept] }
    min: 1.5
