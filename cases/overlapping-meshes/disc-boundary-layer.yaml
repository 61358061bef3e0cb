# −ε²Δu + u = 0 outside a disc on which u = 1. A fitted band of width 2ε holds most of the layer, and
# the background the rest: the source's second example, with a disc for its aerofoil. The solution is
# K₀(r/ε)/K₀(a/ε), written here by the asymptotic series of the Bessel functions.
format: 1
problem: poisson
title: A boundary layer round a disc, on a band of its own
source: >-
  A. Johansson, M. G. Larson and A. Logg, Multimesh finite elements with flexible mesh sizes,
  Comput. Methods Appl. Mech. Engrg. 372 (2020) 113420
seconds: 1
let:
  m: 1
  w: 0.1/2^m
  eps: w/2
  a: 0.2
  r: hypot(x - 0.5, y - 0.5)
  s: eps/(8*r)
  b: eps/(8*a)
  K0: 1 - b + 9/2*b^2 - 75/2*b^3
  K1: 1 + 3*b - 15/2*b^2 + 105/2*b^3
mesh: { box: [[0, 1], [0, 1]], h: 2^-(6 + m) }
regions:
  band: { mesh: { around: r - a, width: w, cells: [128*2^m, 16], growth: 4 } }
  far: {}
element: { order: 1 }
physics: { reaction: 1/eps^2, source: 0 }
exact: { u: sqrt(a/r)*exp((a - r)/eps)*(1 - s + 9/2*s^2 - 75/2*s^3)/K0 }
boundary: { wall: { dirichlet: 1 } }
measure:
  heat: { integral: flux, over: wall }
  step: { max: abs(jump(u)), over: [band, far] }
  heatRatio: { value: heat/(2*pi*a/eps*K1/K0) }
expect:
  heatRatio: { kind: exact, value: 1, tolerance: 2e-3 }
  step: { kind: regression, max: 2e-3 }
