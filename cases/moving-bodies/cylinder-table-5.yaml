# Most of the cost is in the runs with the smallest step. The mesh is graded;
# --set mesh.h=0.1 gives the source's uniform one.
format: 1
title: Drag noise, geometry and element order, band facets
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Table 5
description: >-
  In the source, the geometry hardly changes the noise, so lost volume is not its cause; a higher
  order lowers it.
seconds: 10000
case: oscillating-cylinder
set: { stabilization.ghost.facets: band }
vary:
  element.order: [2, 3]
  geometry method:
    isoparametric: { geometry.method: isoparametric }
    linear: { geometry.method: linear }
    1 subdivision: { geometry: { method: linear, subdivisions: 1 } }
    2 subdivisions: { geometry: { method: linear, subdivisions: 2 } }
  time.step: [0.14, 0.014, 0.0014]
tables:
  - name: noise
    title: Noise in the pressure drag
    columns: [oscillation.max, oscillation.mean, unknowns]
    published: &published
      columns: [element.order, geometry method, time.step, oscillation.max, oscillation.mean]
      rows:
        - [2, isoparametric, 0.14, 0.17018, 0.044]
        - [2, isoparametric, 0.014, 0.27549, 0.06265]
        - [2, isoparametric, 0.0014, 1.17637, 0.06584]
        - [2, linear, 0.14, 0.16026, 0.04326]
        - [2, linear, 0.014, 0.3177, 0.07258]
        - [2, linear, 0.0014, 1.16602, 0.06816]
        - [2, 1 subdivision, 0.14, 0.16194, 0.04355]
        - [2, 1 subdivision, 0.014, 0.32314, 0.07292]
        - [2, 1 subdivision, 0.0014, 1.17069, 0.06829]
        - [2, 2 subdivisions, 0.14, 0.16255, 0.04363]
        - [2, 2 subdivisions, 0.014, 0.32318, 0.07295]
        - [2, 2 subdivisions, 0.0014, 1.16952, 0.06832]
        - [3, isoparametric, 0.14, 0.11748, 0.03948]
        - [3, isoparametric, 0.014, 0.06412, 0.01314]
        - [3, isoparametric, 0.0014, 0.1059, 0.01089]
        - [3, linear, 0.14, 0.11269, 0.04053]
        - [3, linear, 0.014, 0.06191, 0.01347]
        - [3, linear, 0.0014, 0.11795, 0.01216]
        - [3, 1 subdivision, 0.14, 0.12144, 0.04198]
        - [3, 1 subdivision, 0.014, 0.06308, 0.01368]
        - [3, 1 subdivision, 0.0014, 0.12619, 0.01218]
        - [3, 2 subdivisions, 0.14, 0.12238, 0.04217]
        - [3, 2 subdivisions, 0.014, 0.06321, 0.01371]
        - [3, 2 subdivisions, 0.0014, 0.12722, 0.01221]
plots:
  - name: noise-order-2
    kind: metrics
    title: Order 2
    where: { element.order: 2 }
    x: time.step
    y: oscillation.max
    log: xy
    published: *published
  - name: noise-order-3
    kind: metrics
    title: Order 3
    where: { element.order: 3 }
    x: time.step
    y: oscillation.max
    log: xy
    published: *published
expect:
  # The spikes depend on the mesh, so a value agrees only to a factor.
  - { metric: oscillation.max, table: noise, within: 3 }
  # A higher order lowers the noise, most at small steps.
  - ratio: oscillation.max
    of: { element.order: 3 }
    to: { element.order: 2 }
    where: { time.step: 0.14 }
    table: noise
    max: 0.85
  - ratio: oscillation.max
    of: { element.order: 3 }
    to: { element.order: 2 }
    where: { time.step: [0.014, 0.0014] }
    table: noise
    max: 1/3
  # The geometry hardly changes it.
  - { spread: oscillation.max, along: geometry method, table: noise, max: 1.6 }
