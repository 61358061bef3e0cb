# Two turned rectangles over the unit square, each with a mesh of its own: the source's second
# arrangement. The source plots its errors and prints none, so the values are those of an
# independent implementation of its method. The areas and lengths follow from the corners.
format: 1
problem: poisson
title: Poisson's equation on three overlapping meshes
source: >-
  A. Johansson, M. G. Larson and A. Logg, Multimesh finite elements with flexible mesh sizes,
  Comput. Methods Appl. Mech. Engrg. 372 (2020) 113420
seconds: 1
let: { m0: 6, m1: 6, m2: 6 } # each mesh's cells are 2^-m wide
mesh: { box: [[0, 1], [0, 1]], h: 2^-m0 }
regions:
  upper: { mesh: { box: [[0.3, 0.5], [0.05, 0.8]], h: 2^-m2, rotate: 44*pi/180 } }
  middle: { mesh: { box: [[0.2, 0.8], [0.3, 0.75]], h: 2^-m1, rotate: 23*pi/180 } }
  lower: {}
element: { order: 1 }
exact: { u: sin(pi*x)*sin(pi*y) }
measure:
  area: { integral: 1 }
  middleArea: { integral: 1, over: middle }
  lowerArea: { integral: 1, over: lower }
  middleOnLower: { integral: 1, over: [middle, lower] }
  upperOnLower: { integral: 1, over: [upper, lower] }
  upperOnMiddle: { integral: 1, over: [upper, middle] }
expect:
  area: { kind: exact, value: 1, tolerance: 1e-12 }
  middleArea: { kind: exact, value: 0.176228, tolerance: 5e-6 }
  lowerArea: { kind: exact, value: 0.673772, tolerance: 1e-6 }
  middleOnLower: { kind: exact, value: 1.5994035, tolerance: 1e-6 }
  upperOnLower: { kind: exact, value: 1.0613814, tolerance: 1e-6 }
  upperOnMiddle: { kind: exact, value: 0.8386186, tolerance: 1e-6 }
  error.u.L2: { kind: exact, value: 3.706e-4, tolerance: 0.05 }
  error.u.H1: { kind: exact, value: 5.422e-2, tolerance: 0.01 }
