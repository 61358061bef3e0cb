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
    labels: &labels { let.gammaGd: γ grad-div, time.step: Δt }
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
  # The spikes depend on the mesh, so agreement is within a factor of 3.
  - metric: oscillation.max
    where: { let.gammaGd: 0.01, time.step: 0.14 }
    published: 0.12924
    min: 0.12924/3
    max: 0.12924*3
  - metric: oscillation.max
    where: { let.gammaGd: 0.01, time.step: 0.014 }
    published: 0.27148
    min: 0.27148/3
    max: 0.27148*3
  - metric: oscillation.max
    where: { let.gammaGd: 0.01, time.step: 0.0014 }
    published: 0.60189
    min: 0.60189/3
    max: 0.60189*3
  - metric: oscillation.max
    where: { let.gammaGd: 0.1, time.step: 0.14 }
    published: 0.1011
    min: 0.1011/3
    max: 0.1011*3
  - metric: oscillation.max
    where: { let.gammaGd: 0.1, time.step: 0.014 }
    published: 0.21489
    min: 0.21489/3
    max: 0.21489*3
  - metric: oscillation.max
    where: { let.gammaGd: 0.1, time.step: 0.0014 }
    published: 0.41119
    min: 0.41119/3
    max: 0.41119*3
  - metric: oscillation.max
    where: { let.gammaGd: 1, time.step: 0.14 }
    published: 0.08216
    min: 0.08216/3
    max: 0.08216*3
  - metric: oscillation.max
    where: { let.gammaGd: 1, time.step: 0.014 }
    published: 0.21576
    min: 0.21576/3
    max: 0.21576*3
  - metric: oscillation.max
    where: { let.gammaGd: 1, time.step: 0.0014 }
    published: 0.57972
    min: 0.57972/3
    max: 0.57972*3
