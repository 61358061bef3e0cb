# A strip of width 1 and length 4 under a tension of 1, with a crack of length a from one edge.
# K_I is F sqrt(pi a), and F is Tada's formula, which is good to about 0.5 %.
format: 1
problem: elasticity
title: An edge crack in a strip under tension
source: Tada, Paris and Irwin, "The Stress Analysis of Cracks Handbook"
seconds: 1
let:
  a: 0.5
  b: pi*a/2
  F: sqrt(tan(b)/b)*(0.752 + 2.02*a + 0.37*(1 - sin(b))^3)/cos(b)
mesh: { box: [[0, 1], [-2, 2]], h: 0.125 }
physics: { young: 1, poisson: 0.3 }
crack: { path: [[0, 0], [a, 0]], h: a/40 }
boundary:
  top: { neumann: [0, 1] }
  bottom: { neumann: [0, -1] }
expect:
  KI: { kind: published, value: F*sqrt(pi*a), tolerance: 0.01 }
  KII: { kind: exact, min: -1e-3, max: 1e-3 }
