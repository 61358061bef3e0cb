# Most of the cost is in the runs with the smallest step. The mesh is graded;
# --set mesh.h=0.1 gives the source's uniform one.
format: 1
title: Drag noise and viscosity, band facets
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Table 1
description: >-
  In the source, the noise of band facets grows as the viscosity and the time step fall.
seconds: 1500
case: oscillating-cylinder
set: { stabilization.ghost.facets: band }
vary:
  let.nu: [1, 0.1, 0.01]
  time.step: [0.14, 0.014, 0.0014]
tables:
  - name: noise
    title: Noise in the pressure drag
    columns: [oscillation.max, oscillation.mean, unknowns]
    labels: &labels { let.nu: $\nu$ }
    published: &published
      columns: [let.nu, time.step, oscillation.max, oscillation.mean]
      rows:
        - [1, 0.14, 0.01015, 0.00349]
        - [1, 0.014, 0.01486, 0.00503]
        - [1, 0.0014, 0.01785, 0.00481]
        - [0.1, 0.14, 0.02809, 0.01026]
        - [0.1, 0.014, 0.03028, 0.00771]
        - [0.1, 0.0014, 0.06778, 0.00609]
        - [0.01, 0.14, 0.17018, 0.044]
        - [0.01, 0.014, 0.27549, 0.06265]
        - [0.01, 0.0014, 1.17637, 0.06584]
plots:
  - name: noise
    kind: metrics
    x: time.step
    y: oscillation.max
    log: xy
    labels: *labels
    published: *published
expect:
  # The spikes depend on the mesh, so a value agrees only to a factor.
  - { metric: oscillation.max, table: noise, within: 3 }
  # The noise grows as the viscosity falls, and as the step falls.
  - ratio: oscillation.max
    of: { let.nu: 0.1 }
    to: { let.nu: 1 }
    table: noise
    min: 1.5
  - ratio: oscillation.max
    of: { let.nu: 0.01 }
    to: { let.nu: 0.1 }
    table: noise
    min: 4
  - ratio: oscillation.max
    of: { time.step: 0.0014 }
    to: { time.step: 0.14 }
    table: noise
    min: 1.2
