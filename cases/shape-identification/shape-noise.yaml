# How near the hole comes to the truth as the noise in the potential grows. Each run stops by the
# discrepancy principle. Three seeds give three draws of the noise.
format: 1
title: Distance to the true shape against the level of noise
seconds: 25
case: bernoulli-circle-from-ellipse
vary:
  data.seed: [1, 2, 3]
  data.noise: [0.001, 0.003, 0.01, 0.03, 0.1]
tables:
  - { name: distance, columns: [distance, iterations], across: data.seed }
plots:
  - name: distance
    kind: metrics
    x: data.noise
    y: distance
    log: xy
    labels: { data.noise: relative noise, data.seed: seed, distance: Hausdorff distance }
expect:
  - { metric: iterations, kind: regression, max: 10 }
  - { metric: distance, kind: regression, where: { data.noise: 0.01 }, max: 0.012 }
  - { ratio: distance, of: { data.noise: 0.001 }, to: { data.noise: 0.1 }, max: 0.15 }
