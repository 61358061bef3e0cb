# The paper's steepest descent with its three shape derivatives, and Gauss–Newton, on its six
# examples. Each example is also a case of its own, such as bernoulli-lame.
format: 1
title: Three shape derivatives and Gauss–Newton on the Bernoulli problem
source: >-
  E. Burman, C. He and M. G. Larson, Comparison of shape derivatives using CutFEM for ill-posed
  Bernoulli free boundary problem, Section 6
seconds: 700
case: bernoulli-circle
vary:
  example:
    circle: {}
    circle-from-ellipse:
      domain: 1 - ((x - 0.5)/(3/8))^2 - ((y - 0.5)/(1/8))^2
    ellipse:
      domain: 1/6 - hypot(x - 0.6, y - 0.4)
      truth: 1 - 16*(x - 0.5)^2 - 64*(y - 0.5)^2
      physics.source: 0
      data: { neumann: "dot([sin(x + y), cos(x + y)], n)", dirichlet: { cells: 500 } }
    lame:
      domain: 1/8 - r
      truth: &lame 1 - 81*(x - 0.5)^4 - 1296*(y - 0.5)^4
      physics.source: 0
      data: &lameData
        neumann: dot(5*[sin(atan2(y - 0.5, x - 0.5)), cos(atan2(y - 0.5, x - 0.5))], n)
        dirichlet: { cells: 500 }
      optimize.tolerance: 5e-6
    merge:
      domain:
        intersect:
          - 1 - 1296*(x - 0.32)^4 - 1296*(y - 0.5)^4
          - 1 - 1296*(x - 0.68)^4 - 1296*(y - 0.5)^4
      truth: *lame
      physics.source: 0
      data: *lameData
      optimize.tolerance: 5e-6
    split:
      domain: 1.001^4 - 1 + 18*((x - 0.5)^2 - (y - 0.5)^2) - 81*r^4
      truth: max(0.15 - hypot(x - 0.2, y - 0.5), 0.15 - hypot(x - 0.8, y - 0.5))
      physics.source: 0
      data: { neumann: "dot([x - 0.5, y - 0.5], n)", dirichlet: { cells: 500 } }
      optimize.tolerance: null
      optimize.iterations: 300
  method:
    continuous: { optimize.method: gradient, optimize.derivative: continuous }
    discrete: { optimize.method: gradient, optimize.derivative: discrete }
    boundary: { optimize.method: gradient, optimize.derivative: boundary }
    gauss-newton: { optimize.method: gauss-newton }
tables:
  - name: iterations
    title: Iterations, beside the paper's (its 200 and 300 are caps)
    columns: iterations
    across: method
    published:
      columns: [example, method, iterations]
      rows:
        - [circle, continuous, 14]
        - [circle, discrete, 16]
        - [circle, boundary, 16]
        - [circle-from-ellipse, continuous, 169]
        - [circle-from-ellipse, discrete, 155]
        - [circle-from-ellipse, boundary, 123]
        - [ellipse, continuous, 120]
        - [ellipse, discrete, 154]
        - [ellipse, boundary, 146]
        - [lame, continuous, 173]
        - [lame, discrete, 174]
        - [lame, boundary, 200]
        - [merge, continuous, 271]
        - [merge, discrete, 276]
        - [merge, boundary, 129]
        - [split, continuous, 300]
        - [split, discrete, 300]
        - [split, boundary, 300]
  - name: results
    title: Where each run ends
    columns: [cost, holes, distance, seconds]
plots:
  - { name: cost-circle, kind: history, of: cost, where: { example: circle }, title: Circle }
  - name: cost-circle-from-ellipse
    kind: history
    of: cost
    where: { example: circle-from-ellipse }
    title: Circle, from an ellipse
  - { name: cost-ellipse, kind: history, of: cost, where: { example: ellipse }, title: Ellipse }
  - { name: cost-lame, kind: history, of: cost, where: { example: lame }, title: Lamé square }
  - { name: cost-merge, kind: history, of: cost, where: { example: merge }, title: Merge }
  - { name: cost-split, kind: history, of: cost, where: { example: split }, title: Split }
expect:
  # Steepest descent: at most 1.5 times the paper's count, where ours is clearly within that.
  - { metric: iterations, where: { example: circle }, table: iterations, max: 1.5*14 }
  - { metric: iterations, where: { example: circle-from-ellipse }, table: iterations, max: 1.5*published }
  - { metric: iterations, where: { example: ellipse, method: boundary }, table: iterations, max: 1.5*published }
  # Our own counts, which round-off alone changes by several per cent.
  - metric: iterations
    where: { example: circle-from-ellipse, method: [continuous, discrete] }
    kind: regression
    value: 189
    tolerance: 0.1
  - metric: iterations
    where: { example: ellipse, method: continuous }
    kind: regression
    value: 184
    tolerance: 0.1
    table: iterations
    reason: &tail the tolerance lies below the discretization error, where the cost falls very slowly
  - metric: iterations
    where: { example: ellipse, method: discrete }
    kind: regression
    value: 216
    tolerance: 0.1
    table: iterations
    reason: *tail
  - metric: iterations
    where: { example: lame, method: continuous }
    kind: regression
    value: 271
    tolerance: 0.1
    table: iterations
    reason: *tail
  - metric: iterations
    where: { example: lame, method: discrete }
    kind: regression
    value: 252
    tolerance: 0.1
    table: iterations
    reason: *tail
  - { metric: iterations, where: { example: lame, method: boundary }, kind: regression, max: 300 } # the paper's 200 is its cap
  - metric: iterations
    where: { example: merge }
    kind: regression
    value: 500
    tolerance: 0.1
    table: iterations
    reason: >-
      500 is our cap: the cost levels off above the tolerance, and the paper names neither the truth
      nor the data
  - { metric: cost, where: { example: merge, method: [continuous, discrete] }, kind: regression, max: 3e-5 }
  - { metric: holes, where: { example: merge }, kind: exact, value: 1, tolerance: 0 }
  - { metric: holes, where: { example: split }, kind: exact, value: 2, tolerance: 0 }
  # Gauss–Newton takes a fifth of the paper's best count and reaches the stopping tolerance. Its
  # distance is held to 1.5 times the best of our own steepest descent, plus h.
  - { metric: iterations, where: { example: circle, method: gauss-newton }, kind: regression, max: 8 }
  - { metric: iterations, where: &circleNewton { example: circle-from-ellipse, method: gauss-newton }, published: 123, max: published/5 }
  - { metric: cost, where: *circleNewton, kind: property, max: 1e-5 }
  - { metric: distance, where: *circleNewton, kind: regression, max: 1.5*0.0017 + 0.01 }
  - { metric: iterations, where: &ellipseNewton { example: ellipse, method: gauss-newton }, published: 120, max: published/5 }
  - { metric: cost, where: *ellipseNewton, kind: property, max: 1e-5 }
  - { metric: distance, where: *ellipseNewton, kind: regression, max: 1.5*0.0457 + 0.01 }
  - { metric: iterations, where: &lameNewton { example: lame, method: gauss-newton }, published: 173, max: published/5 }
  - { metric: cost, where: *lameNewton, kind: property, max: 5e-6 }
  - { metric: distance, where: *lameNewton, kind: regression, max: 1.5*0.0162 + 0.01 }
  - { metric: iterations, where: &mergeNewton { example: merge, method: gauss-newton }, published: 129, max: published/5 }
  - { metric: cost, where: *mergeNewton, kind: property, max: 5e-6 }
  - { metric: distance, where: *mergeNewton, kind: regression, max: 1.5*0.0597 + 0.01 }
