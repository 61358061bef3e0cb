# The quick version of the oscillating cylinder, with the default ghost weights.
format: 1
title: Swept facets beside global ones, for other orders, elements, viscosities and shapes
description: >-
  Swept facets are the default because they leave no more noise than global ones, with fewer entries
  in the matrix. This tries that away from the case for which they were chosen.
seconds: 200
case: oscillating-cylinder
set:
  stabilization: {}
  mesh: { box: [[-10, 10], [-5, 5]], h: 1.6, grade: { h: 0.2, width: 0.5 } }
  time: { scheme: bdf2, step: 0.007, end: 2.1 }
  oscillation.window: [0.7, 1.4]
vary:
  variant:
    as it is: {}
    order 3: { element.order: 3 }
    ν = 0.001: { let.nu: 0.001 }
    equal order: { element: { family: equal-order, order: 2 } }
    BDF3: { time.scheme: bdf3 }
    square: { domain: "1 - max(abs(x + 5), abs(y - yc))" }
  stabilization.ghost.facets: [global, swept]
tables:
  - name: noise
    columns: [oscillation.max, oscillation.secondDifference, unknowns, nonzeros]
    labels: { stabilization.ghost.facets: ghost facets }
expect:
  - ratio: oscillation.max
    of: { stabilization.ghost.facets: swept }
    to: { stabilization.ghost.facets: global }
    max: 2
  - ratio: oscillation.secondDifference
    of: { stabilization.ghost.facets: swept }
    to: { stabilization.ghost.facets: global }
    max: 2
