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
    published: *published
expect:
  # The spikes depend on the mesh, so a value agrees only to a factor. The runs with band facets
  # are those of Table 1, and are compared there.
  - { metric: oscillation.max, table: noise, where: { variant: [patch, band h = 0.05] }, within: 3 }
  # A finer mesh lowers the noise; fewer facets do not.
  - ratio: oscillation.max
    of: { variant: band h = 0.05 }
    to: { variant: band }
    table: noise
    max: 0.7
  - ratio: oscillation.max
    of: { variant: patch }
    to: { variant: band }
    table: noise
    min: 2/3
