# Most of the cost is in the runs with the smallest step. The mesh is graded;
# --set mesh.h=0.1 gives the source's uniform one.
format: 1
title: Drag noise with grad-div and a softer velocity penalty, band facets
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Table 4
description: >-
  In the source, this is the best that tuning does for band facets.
seconds: 900
case: oscillating-cylinder
set: { stabilization.ghost.facets: band, let.gammaGd: 0.1, let.gammaV: 0.01 }
vary:
  let.gammaP: [0.1, 0.01]
  time.step: [0.14, 0.014, 0.0014]
tables:
  - name: noise
    title: Noise in the pressure drag
    columns: [oscillation.max, oscillation.mean, unknowns]
    labels: &labels { let.gammaP: γ pressure }
    published: &published
      columns: [let.gammaP, time.step, oscillation.max, oscillation.mean]
      rows:
        - [0.1, 0.14, 0.04648, 0.01359]
        - [0.1, 0.014, 0.08134, 0.01655]
        - [0.1, 0.0014, 0.12923, 0.01995]
        - [0.01, 0.14, 0.03932, 0.01456]
        - [0.01, 0.014, 0.07915, 0.01822]
        - [0.01, 0.0014, 0.15431, 0.02339]
plots:
  - name: noise
    kind: metrics
    x: time.step
    y: oscillation.max
    log: xy
    labels: *labels
    published: *published
expect:
  # The spikes depend on the mesh, so a value agrees only to a factor. No ratio here varies the
  # velocity penalty; without the softer one, a value would be 2.7 times the published one.
  - { metric: oscillation.max, table: noise, within: 2.5 }
  # The pressure penalty matters little.
  - ratio: oscillation.max
    of: { let.gammaP: 0.01 }
    to: { let.gammaP: 0.1 }
    table: noise
    min: 0.5
    max: 2
  # Even so tuned, the noise grows as the step falls.
  - ratio: oscillation.max
    of: { time.step: 0.0014 }
    to: { time.step: 0.14 }
    table: noise
    min: 1.5
