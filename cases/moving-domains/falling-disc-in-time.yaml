# The error of the disc's velocity as the step is halved, against a run with a far shorter step on
# the same mesh. It is a root mean square: the published norms are divided by √1.5 to match.
format: 1
title: The falling disc, refined in time
source: >-
  H. von Wahl and T. Richter, Error analysis for a parabolic PDE model problem on a coupled moving
  domain in a fully Eulerian framework, Figures 5.2 and 5.3; values from the authors' data,
  doi:10.5281/zenodo.6505243
seconds: 60
case: falling-disc-heat
set: { mesh.h: 0.1 }
vary:
  time.scheme: [bdf1, bdf2]
converge: { levels: 4, in: time }
reference: { set: { time.scheme: bdf3, time.step: 1/800 }, of: [body.velocity.y, body.y] }
expect:
  - { rate: error.body.velocity.y, where: { time.scheme: bdf1 }, min: 0.8, max: 1.2 }
  - { rate: error.body.velocity.y, where: { time.scheme: bdf2 }, min: 1.8, max: 2.2 }
  # Twice the published errors.
  - metric: error.body.velocity.y
    where: { time.scheme: bdf1, level: 2 }
    published: 4.8e-4/sqrt(1.5)
    max: 2*published
  - metric: error.body.velocity.y
    where: { time.scheme: bdf2, level: 3 }
    published: 5.7e-6/sqrt(1.5)
    max: 2*published
tables:
  - name: errors
    columns: [steps, error.body.velocity.y, error.body.y]
    published:
      columns: [time.scheme, level, error.body.velocity.y]
      rows:
        - [bdf1, 0, 1.55e-3]
        - [bdf1, 1, 7.8e-4]
        - [bdf1, 2, 3.9e-4]
        - [bdf2, 0, 2.4e-4]
        - [bdf2, 1, 6.8e-5]
        - [bdf2, 2, 1.8e-5]
        - [bdf2, 3, 4.7e-6]
plots:
  - kind: metrics
    name: errors
    x: size
    y: error.body.velocity.y
    along: level
    slopes: [1, 2]
