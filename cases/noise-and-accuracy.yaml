# The ghost weights of the oscillating cylinder, as multiples c and d of their natural sizes.
# The study noise-and-pressure-weight varies d.
format: 1
title: Noise and accuracy of the force, over a range of ghost weights
description: >-
  A smooth force is not yet a right one. The velocity's ghost weight is c(ν + Uh), where the default
  has c = 0.1 and the weight of Olshanskii and von Wahl amounts to c ≈ 50. Stiff weights leave the
  drag smooth with global and swept facets, but shift it. Errors are root mean squares in time,
  against a run with cubic elements and, round the body, cells of half the size.
seconds: 220
case: oscillating-cylinder
set:
  let.c: 0.1
  let.d: 0.1
  stabilization.ghost: { velocity: c*layers*(nu + h), pressure: d/(nu + h) }
  mesh: { box: [[-10, 10], [-5, 5]], h: 1.6, grade: { h: 0.2, width: 0.5 } }
  time.end: 2.8
  oscillation.window: [0.7, 2.1]
vary:
  stabilization.ghost.facets: [band, global, swept]
  let.c: [0.01, 0.1, 1, 10, 100]
reference:
  set:
    element.order: 3
    mesh: { box: [[-10, 10], [-5, 5]], h: 1.6, grade: { h: 0.1, width: 0.1 } }
  of: [pressureDrag, force.x, force.y]
  window: [0.1, 2.8]
tables:
  - name: weights
    columns:
      - oscillation.max
      - oscillation.secondDifference
      - error.pressureDrag
      - error.force.x
      - error.force.y
    labels: &labels
      stabilization.ghost.facets: ghost facets
      let.c: c
      oscillation.max: largest noise in the pressure drag
      pressureDrag: pressure drag coefficient
      error.pressureDrag: error of the pressure drag
      error.force.x: error of the force along the stream
      error.force.y: error of the force across the stream
plots:
  - { name: noise, kind: metrics, x: let.c, y: oscillation.max, log: xy, labels: *labels }
  - name: second-difference
    kind: metrics
    x: let.c
    y: oscillation.secondDifference
    log: xy
    labels: *labels
  - { name: error, kind: metrics, x: let.c, y: error.force.y, log: xy, labels: *labels }
  - name: drag
    kind: history
    title: Stiff weights give a smooth but shifted drag (swept facets)
    of: pressureDrag
    where: { stabilization.ghost.facets: swept, let.c: [0.1, 10, 100] }
    labels: *labels
expect:
  - { metric: error.force.y, kind: regression, where: { let.c: 0.1 }, max: 0.08 }
  - { ratio: error.force.y, of: { let.c: 100 }, to: { let.c: 0.1 }, min: 10 }
  - metric: oscillation.max
    kind: regression
    where: { stabilization.ghost.facets: [global, swept], let.c: 0.1 }
    max: 0.05
  - ratio: oscillation.max
    of: { stabilization.ghost.facets: swept }
    to: { stabilization.ghost.facets: global }
    max: 2
