# Most of the cost is in the runs with the smallest step. The mesh is graded;
# --set mesh.h=0.1 gives the source's uniform one.
format: 1
title: Drag noise with patch facets and on a finer mesh
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Table 6
description: >-
  In the source, fewer ghost facets do not lower the noise; a finer mesh does.
seconds: 2000
case: oscillating-cylinder
set: { stabilization.ghost.facets: band }
vary:
  variant:
    patch: { stabilization.ghost.facets: patch }
    band: {}
    band h = 0.05: { mesh.grade: { h: 0.05, width: 0.15 } }
  time.step: [0.14, 0.014, 0.0014]
tables:
  - name: noise
    title: Noise in the pressure drag
    columns: [oscillation.max, oscillation.mean, unknowns]
    labels: &labels { time.step: Δt }
    published: &published
      columns: [variant, time.step, oscillation.max, oscillation.mean]
      rows:
        - [patch, 0.014, 0.31563, 0.07067]
        - [patch, 0.0014, 1.82717, 0.09786]
        - [band, 0.14, 0.17018, 0.044]
        - [band, 0.014, 0.27549, 0.06265]
        - [band, 0.0014, 1.17637, 0.06584]
        - [band h = 0.05, 0.14, 0.1039, 0.03145]
        - [band h = 0.05, 0.014, 0.07208, 0.0148]
        - [band h = 0.05, 0.0014, 0.08262, 0.01335]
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
    where: { variant: patch, time.step: 0.014 }
    published: 0.31563
    min: 0.31563/3
    max: 0.31563*3
  - metric: oscillation.max
    where: { variant: patch, time.step: 0.0014 }
    published: 1.82717
    min: 1.82717/3
    max: 1.82717*3
  - metric: oscillation.max
    where: { variant: band, time.step: 0.14 }
    published: 0.17018
    min: 0.17018/3
    max: 0.17018*3
  - metric: oscillation.max
    where: { variant: band, time.step: 0.014 }
    published: 0.27549
    min: 0.27549/3
    max: 0.27549*3
  - metric: oscillation.max
    where: { variant: band, time.step: 0.0014 }
    published: 1.17637
    min: 1.17637/3
    max: 1.17637*3
  - metric: oscillation.max
    where: { variant: band h = 0.05, time.step: 0.14 }
    published: 0.1039
    min: 0.1039/3
    max: 0.1039*3
  - metric: oscillation.max
    where: { variant: band h = 0.05, time.step: 0.014 }
    published: 0.07208
    min: 0.07208/3
    max: 0.07208*3
  - metric: oscillation.max
    where: { variant: band h = 0.05, time.step: 0.0014 }
    published: 0.08262
    min: 0.08262/3
    max: 0.08262*3
