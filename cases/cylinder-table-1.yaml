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
    labels: &labels { let.nu: ν, time.step: Δt }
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
  # The spikes depend on the mesh, so agreement is within a factor of 3.
  - metric: oscillation.max
    where: { let.nu: 1, time.step: 0.14 }
    published: 0.01015
    min: 0.01015/3
    max: 0.01015*3
  - metric: oscillation.max
    where: { let.nu: 1, time.step: 0.014 }
    published: 0.01486
    min: 0.01486/3
    max: 0.01486*3
  - metric: oscillation.max
    where: { let.nu: 1, time.step: 0.0014 }
    published: 0.01785
    min: 0.01785/3
    max: 0.01785*3
  - metric: oscillation.max
    where: { let.nu: 0.1, time.step: 0.14 }
    published: 0.02809
    min: 0.02809/3
    max: 0.02809*3
  - metric: oscillation.max
    where: { let.nu: 0.1, time.step: 0.014 }
    published: 0.03028
    min: 0.03028/3
    max: 0.03028*3
  - metric: oscillation.max
    where: { let.nu: 0.1, time.step: 0.0014 }
    published: 0.06778
    min: 0.06778/3
    max: 0.06778*3
  - metric: oscillation.max
    where: { let.nu: 0.01, time.step: 0.14 }
    published: 0.17018
    min: 0.17018/3
    max: 0.17018*3
  - metric: oscillation.max
    where: { let.nu: 0.01, time.step: 0.014 }
    published: 0.27549
    min: 0.27549/3
    max: 0.27549*3
  - metric: oscillation.max
    where: { let.nu: 0.01, time.step: 0.0014 }
    published: 1.17637
    min: 1.17637/3
    max: 1.17637*3
