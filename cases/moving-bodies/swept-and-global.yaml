format: 1
title: Swept facets beside global ones, for other orders, elements, viscosities and shapes
description: >-
  Swept facets leave no more noise than global ones, with fewer entries in the matrix. The weights
  are the default ones.
seconds: 180
case: cylinder-in-a-stream
set:
  time: { scheme: bdf2, step: 0.007, end: 1.4 }
  oscillation: { of: pressureDrag, cutoff: 2, window: [0.35, 1.05] }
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
