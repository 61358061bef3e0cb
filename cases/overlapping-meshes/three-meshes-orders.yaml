# Overlapping meshes converge at the orders of one mesh.
format: 1
title: Orders of convergence on three overlapping meshes
source: >-
  A. Johansson, M. G. Larson and A. Logg, Multimesh finite elements with flexible mesh sizes,
  Comput. Methods Appl. Mech. Engrg. 372 (2020) 113420
seconds: 5
case: three-meshes
set: { element.order: k, let.m0: m, let.m1: m, let.m2: m, let.m: "max(2, 5 - k)" }
vary:
  let.k: [1, 2, 3, 4]
converge: { levels: 3 }
expect:
  - { rate: error.u.H1, min: k - 0.2, max: k + 0.2 }
  - { rate: error.u.L2, min: k + 0.8, max: k + 1.3 }
