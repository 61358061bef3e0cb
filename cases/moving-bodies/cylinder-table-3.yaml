# Most of the cost is in the runs with the smallest step. The mesh is graded;
# --set mesh.h=0.1 gives the source's uniform one.
format: 1
title: Drag noise and the ghost weights, band facets
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Table 3
description: >-
  In the source, a softer velocity penalty lowers the noise of band facets; the pressure penalty
  matters little.
seconds: 1400
case: oscillating-cylinder
set: { stabilization.ghost.facets: band }
vary:
  softer:
    pressure: { let.gammaP: 0.01 }
    velocity: { let.gammaV: 0.01 }
    both: { let.gammaV: 0.01, let.gammaP: 0.01 }
  time.step: [0.14, 0.014, 0.0014]
tables:
  - name: noise
    title: Noise in the pressure drag
    columns: [oscillation.max, oscillation.mean, unknowns]
    labels: &labels { softer: γ = 0.01 for }
    published: &published
      columns: [softer, time.step, oscillation.max, oscillation.mean]
      rows:
        - [pressure, 0.14, 0.17273, 0.04391]
        - [pressure, 0.014, 0.37452, 0.06733]
        - [pressure, 0.0014, 0.62735, 0.05895]
        - [velocity, 0.14, 0.05249, 0.01524]
        - [velocity, 0.014, 0.1063, 0.0191]
        - [velocity, 0.0014, 0.26992, 0.02452]
        - [both, 0.14, 0.06037, 0.01956]
        - [both, 0.014, 0.09852, 0.01946]
        - [both, 0.0014, 0.19471, 0.02186]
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
  # A softer velocity penalty lowers the noise.
  - ratio: oscillation.max
    of: { softer: [velocity, both] }
    to: { softer: pressure }
    table: noise
    max: 0.8
  # The pressure penalty matters little.
  - ratio: oscillation.max
    of: { softer: both }
    to: { softer: velocity }
    table: noise
    min: 2/3
    max: 1.5
