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
    labels: &labels { time.step: Δt }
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
    labels: *labels
    published: *published
expect:
  # The spikes depend on the mesh, so agreement is within a factor of 3.
  - metric: oscillation.max
    where: { variant: band, time.step: 0.14 }
    published: 0.24235
    min: 0.24235/3
    max: 0.24235*3
  - metric: oscillation.max
    where: { variant: band, time.step: 0.014 }
    published: 1.71026
    min: 1.71026/3
    max: 1.71026*3
  - metric: oscillation.max
    where: { variant: band, time.step: 0.0014 }
    published: 4.46424
    min: 4.46424/3
    max: 4.46424*3
  - metric: oscillation.max
    where: { variant: band with grad-div, time.step: 0.14 }
    published: 0.10097
    min: 0.10097/3
    max: 0.10097*3
  - metric: oscillation.max
    where: { variant: band with grad-div, time.step: 0.014 }
    published: 0.73309
    min: 0.73309/3
    max: 0.73309*3
  - metric: oscillation.max
    where: { variant: band with grad-div, time.step: 0.0014 }
    published: 1.3003
    min: 1.3003/3
    max: 1.3003*3
  - metric: oscillation.max
    where: { variant: band h = 0.05, time.step: 0.14 }
    published: 0.4038
    min: 0.4038/3
    max: 0.4038*3
  - metric: oscillation.max
    where: { variant: band h = 0.05, time.step: 0.014 }
    published: 0.61956
    min: 0.61956/3
    max: 0.61956*3
  - metric: oscillation.max
    where: { variant: band h = 0.05, time.step: 0.0014 }
    published: 0.72382
    min: 0.72382/3
    max: 0.72382*3
  - metric: oscillation.max
    where: { variant: band order 3, time.step: 0.014 }
    published: 0.6105
    min: 0.6105/3
    max: 0.6105*3
  - metric: oscillation.max
    where: { variant: band order 3, time.step: 0.0014 }
    published: 2.47181
    min: 2.47181/3
    max: 2.47181*3
  - metric: oscillation.max
    where: { variant: global, time.step: 0.14 }
    published: 0.0471
    min: 0.0471/3
    max: 0.0471*3
  - metric: oscillation.max
    where: { variant: global, time.step: 0.014 }
    published: 0.09772
    min: 0.09772/3
    max: 0.09772*3
  - metric: oscillation.max
    where: { variant: global, time.step: 0.0014 }
    published: 0.10378
    min: 0.10378/3
    max: 0.10378*3
  - ratio: oscillation.max
    of: { variant: swept }
    to: { variant: global }
    max: 2
