# The source's second example: −ε²Δu + u = 0 outside a NACA 6409 aerofoil on which u = 1. A fitted band
# of width 2ε lies round it. The source shows pictures only, and gives no chord or position.
format: 1
problem: poisson
title: A boundary layer round an aerofoil, on a band of its own
source: >-
  A. Johansson, M. G. Larson and A. Logg, Multimesh finite elements with flexible mesh sizes,
  Comput. Methods Appl. Mech. Engrg. 372 (2020) 113420
seconds: 1
let: { m: 1, w: 0.1/2^m, eps: w/2 }
mesh: { box: [[0, 1], [0, 1]], h: 2^-(6 + m) }
regions:
  band:
    mesh:
      around: { file: naca6409.dat, scale: 0.6, translate: [0.2, 0.48] }
      width: w
      cells: [160*2^m, 16]
      growth: 4
      rotate: -0.15
  far: {}
element: { order: 1 }
physics: { reaction: 1/eps^2 }
boundary: { wall: { dirichlet: 1 }, box: { dirichlet: 0 } }
measure:
  heat: { integral: flux, over: wall }
  step: { max: abs(jump(u)), over: [band, far] }
expect:
  heat: { kind: property, value: 51.508, tolerance: 1e-3 } # of order 2 on one graded mesh, which the aerofoil cuts
  step: { kind: regression, max: 2e-3 }
