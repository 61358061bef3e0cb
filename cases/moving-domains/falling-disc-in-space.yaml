# The error of the disc's velocity as the cells are halved, against a run with elements of order 4
# and the same step. It is a root mean square: the published norms are divided by √1.5 to match.
format: 1
title: The falling disc, refined in space
source: >-
  H. von Wahl and T. Richter, Error analysis for a parabolic PDE model problem on a coupled moving
  domain in a fully Eulerian framework, Figures 5.2 to 5.4; values from the authors' data,
  doi:10.5281/zenodo.6505243
seconds: 120
case: falling-disc-heat
set: { mesh.h: 0.095, stabilization.ghost.facets: band }
vary:
  method:
    multiplier: { stabilization.impose: multiplier-normal }
    nitsche: { stabilization.impose: nitsche }
    linear-geometry: { stabilization.impose: multiplier-normal, geometry.method: linear }
converge: { levels: 3 }
reference:
  set: { mesh.h: 1/30, element.order: 4, stabilization.impose: nitsche }
  of: [body.velocity.y, body.y]
expect:
  - { rate: error.body.velocity.y, where: { method: [multiplier, nitsche] }, min: 3.6 }
  - { rate: error.body.velocity.y, where: { method: linear-geometry }, min: 1.8, max: 2.2 }
  # Twice the published errors.
  - metric: error.body.velocity.y
    where: { method: [multiplier, nitsche], level: 2 }
    published: 3.3e-6/sqrt(1.5)
    max: 2*published
  - metric: error.body.velocity.y
    where: { method: linear-geometry, level: 2 }
    published: 6.1e-4/sqrt(1.5)
    max: 2*published
tables:
  - name: errors
    columns: [unknowns, error.body.velocity.y, error.body.y]
    published:
      columns: [method, level, error.body.velocity.y]
      rows:
        - [multiplier, 0, 2.0e-3]
        - [multiplier, 1, 3.7e-5]
        - [multiplier, 2, 2.7e-6]
        - [linear-geometry, 0, 7.8e-3]
        - [linear-geometry, 1, 2.0e-3]
        - [linear-geometry, 2, 5.0e-4]
plots:
  - { kind: metrics, name: errors, x: h, y: error.body.velocity.y, along: level, slopes: [2, 4] }
