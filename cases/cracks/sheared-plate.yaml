# A plate with an edge crack to its middle is clamped below and sheared on top: the usual benchmark of mixed modes.
format: 1
problem: elasticity
title: An edge crack in a sheared plate
seconds: 1
mesh: { box: [[0, 7], [0, 16]], h: 0.5 }
physics: { young: 3e7, poisson: 0.25 }
crack: { path: [[0, 8], [3.5, 8]], h: 0.1 }
boundary:
  top: { neumann: [1, 0] }
  bottom: { dirichlet: 0 }
expect:
  KI: { kind: published, value: 34.0, tolerance: 0.01 }
  KII: { kind: published, value: 4.55, tolerance: 0.01 }
