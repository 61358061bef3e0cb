# Most of the cost is in the runs with the smallest step. The mesh is graded;
# --set mesh.h=0.1 gives the source's uniform one.
format: 1
title: Drag noise on the oscillating square
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Table 8
description: >-
  In the source, the corners make more noise than the cylinder does, although the geometry is exact.
seconds: 5000
case: oscillating-square
set: { stabilization.ghost.facets: band }
vary:
  variant:
    band: {}
    band with grad-div: { let.gammaGd: 0.1 }
    band h = 0.05: { mesh.grade: { h: 0.05, width: 0.15 } }
    band order 3: { element.order: 3 }
    global: { stabilization.ghost.facets: global }
    swept: { stabilization.ghost.facets: swept }
  time.step: [0.14, 0.014, 0.0014]
tables:
  - name: noise
    title: Noise in the pressure drag
    columns: [oscillation.max, oscillation.mean, unknowns]
    published: &published
      columns: [variant, time.step, oscillation.max]
      rows:
        - [band, 0.14, 0.24235]
        - [band, 0.014, 1.71026]
        - [band, 0.0014, 4.46424]
        - [band with grad-div, 0.14, 0.10097]
        - [band with grad-div, 0.014, 0.73309]
        - [band with grad-div, 0.0014, 1.3003]
        - [band h = 0.05, 0.14, 0.4038]
        - [band h = 0.05, 0.014, 0.61956]
        - [band h = 0.05, 0.0014, 0.72382]
        - [band order 3, 0.014, 0.6105]
        - [band order 3, 0.0014, 2.47181]
        - [global, 0.14, 0.0471]
        - [global, 0.014, 0.09772]
        - [global, 0.0014, 0.10378]
plots:
  - name: noise
    kind: metrics
    x: time.step
    y: oscillation.max
    log: xy
    published: *published
expect:
  # The spikes depend on the mesh, so a value agrees only to a factor.
  - { metric: oscillation.max, table: noise, within: 3 }
  # With band facets the noise grows as the step falls.
  - ratio: oscillation.max
    of: { time.step: 0.0014 }
    to: { time.step: 0.14 }
    where: { variant: band }
    table: noise
    min: 10
  # At the smallest step, grad-div, a finer mesh and a higher order each lower it.
  - ratio: oscillation.max
    of: { variant: [band with grad-div, band h = 0.05, band order 3] }
    to: { variant: band }
    where: { time.step: 0.0014 }
    table: noise
    max: 0.7
  # Global facets lower it at every step. The source has no swept ones.
  - ratio: oscillation.max
    of: { variant: global }
    to: { variant: band }
    table: noise
    max: 0.5
  - ratio: oscillation.max
    of: { variant: swept }
    to: { variant: global }
    max: 2
