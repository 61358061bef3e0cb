# Most of the cost is in the runs with the smallest step. The mesh is graded;
# --set mesh.h=0.1 gives the source's uniform one.
format: 1
title: Drag noise and grad-div stabilization, band facets
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Table 2
description: >-
  In the source, grad-div stabilization lowers the noise of band facets, but does not remove it.
seconds: 1500
case: oscillating-cylinder
set: { stabilization.ghost.facets: band }
vary:
  let.gammaGd: [0.01, 0.1, 1]
  time.step: [0.14, 0.014, 0.0014]
tables:
  - name: noise
    title: Noise in the pressure drag
    columns: [oscillation.max, oscillation.mean, unknowns]
    labels: &labels { let.gammaGd: γ grad-div }
    published: &published
      columns: [let.gammaGd, time.step, oscillation.max, oscillation.mean]
      rows:
        - [0.01, 0.14, 0.12924, 0.03541]
        - [0.01, 0.014, 0.27148, 0.05519]
        - [0.01, 0.0014, 0.60189, 0.05194]
        - [0.1, 0.14, 0.1011, 0.02852]
        - [0.1, 0.014, 0.21489, 0.04332]
        - [0.1, 0.0014, 0.41119, 0.04702]
        - [1, 0.14, 0.08216, 0.02553]
        - [1, 0.014, 0.21576, 0.03451]
        - [1, 0.0014, 0.57972, 0.03522]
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
  # Grad-div lowers the noise. A weight of 1 gains nothing at the smallest step, in the source too.
  - ratio: oscillation.max
    of: { let.gammaGd: 0.1 }
    to: { let.gammaGd: 0.01 }
    table: noise
    max: 0.9
  - ratio: oscillation.max
    of: { let.gammaGd: 1 }
    to: { let.gammaGd: 0.01 }
    where: { time.step: [0.14, 0.014] }
    table: noise
    max: 0.9
  # The noise still grows as the step falls.
  - ratio: oscillation.max
    of: { time.step: 0.0014 }
    to: { time.step: 0.14 }
    table: noise
    min: 2
