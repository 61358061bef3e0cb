format: 1
title: Tapered facets beside global ones, for other shapes, orders and elements
description: >-
  Global facets never change, so the noise that they leave comes from the cut itself. Tapered facets
  should leave no more than that.
seconds: 150
case: cylinder-in-a-stream
set:
  let.angle: 0.8*t
  let.along: (x + 5)*cos(angle) + (y - yc)*sin(angle)
  let.across: (y - yc)*cos(angle) - (x + 5)*sin(angle)
  time: { step: 0.0035, end: 1.4 }
  oscillation.window: [0.35, 1.05]
vary:
  variant:
    cylinder: {}
    square: { domain: "1 - max(abs(x + 5), abs(y - yc))" }
    turning ellipse:
      domain: 1 - hypot(along/1.3, across/0.7)
      boundary.cut.dirichlet: ["-0.8*(y - yc)", "diff(yc, t) + 0.8*(x + 5)"]
    order 3: { element.order: 3 }
    equal order: { element: { family: equal-order, order: 2 } }
  stabilization.ghost.facets: [tapered, global]
tables:
  - name: noise
    columns: [oscillation.max, oscillation.secondDifference]
    across: stabilization.ghost.facets
    labels: &labels { stabilization.ghost.facets: ghost facets }
plots:
  - { name: ellipse, kind: noise, of: force.y, where: { variant: turning ellipse }, labels: *labels }
  - { name: square, kind: noise, of: force.y, where: { variant: square }, labels: *labels }
expect:
  - ratio: oscillation.max
    of: { stabilization.ghost.facets: tapered }
    to: { stabilization.ghost.facets: global }
    max: 2
  - ratio: oscillation.secondDifference
    of: { stabilization.ghost.facets: tapered }
    to: { stabilization.ghost.facets: global }
    max: 2
