# As noise-and-accuracy, for the other weight.
format: 1
title: Noise and accuracy of the force, over a range of ghost weights for the pressure
description: >-
  The pressure's ghost weight is d/(ν + Uh), where the default has d = 0.1. Errors are root mean
  squares in time, against a run with cubic elements and, round the body, cells of half the size.
seconds: 250
case: oscillating-cylinder
set:
  let.d: 0.1
  stabilization.ghost: { velocity: 0.1*layers*(nu + h), pressure: d/(nu + h) }
  mesh: { box: [[-10, 10], [-5, 5]], h: 1.6, grade: { h: 0.2, width: 0.5 } }
  time.end: 2.8
  oscillation.window: [0.7, 2.1]
vary:
  stabilization.ghost.facets: [band, global, swept]
  let.d: [0.001, 0.01, 0.1, 1, 10]
reference:
  set:
    element.order: 3
    mesh: { box: [[-10, 10], [-5, 5]], h: 1.6, grade: { h: 0.1, width: 0.1 } }
  of: [force.x, force.y]
  window: [0.1, 2.8]
tables:
  - name: weights
    columns: [oscillation.max, oscillation.secondDifference, error.force.x, error.force.y]
    labels: &labels
      stabilization.ghost.facets: ghost facets
      let.d: d
      oscillation.max: largest noise in the pressure drag
      error.force.x: error of the force along the stream
      error.force.y: error of the force across the stream
plots:
  - { name: noise, kind: metrics, x: let.d, y: oscillation.max, log: xy, labels: *labels }
  - { name: error, kind: metrics, x: let.d, y: error.force.y, log: xy, labels: *labels }
expect:
  - { metric: error.force.y, kind: regression, where: { let.d: 0.1 }, max: 0.08 }
  # A stiff weight shifts the force.
  - ratio: error.force.y
    of: { let.d: 10 }
    to: { let.d: 0.1 }
    where: { stabilization.ghost.facets: swept }
    min: 2
