# The layer, its band and the background's cells are halved together, as in the source's second example.
# It goes on to m = 4, which has a million unknowns. The two meshes stay as close at their rim.
format: 1
title: Boundary layers of three widths
source: >-
  A. Johansson, M. G. Larson and A. Logg, Multimesh finite elements with flexible mesh sizes,
  Comput. Methods Appl. Mech. Engrg. 372 (2020) 113420
seconds: 4
case: disc-boundary-layer
vary:
  let.m: [0, 1, 2]
expect:
  - { metric: heatRatio, kind: exact, value: 1, tolerance: 2e-3 }
  - { spread: step, along: let.m, max: 2 }
