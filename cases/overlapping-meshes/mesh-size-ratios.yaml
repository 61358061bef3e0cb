# The source's two arrangements, with one mesh up to 128 times as fine as the others. The matrix
# stays positive definite with the same weights: its least eigenvalue stays near that of the square, 2π².
# The errors are those of an independent implementation, since the source prints none.
format: 1
title: Overlapping meshes of very different sizes
source: >-
  A. Johansson, M. G. Larson and A. Logg, Multimesh finite elements with flexible mesh sizes,
  Comput. Methods Appl. Mech. Engrg. 372 (2020) 113420
seconds: 5
case: three-meshes
set: { let.m0: 3, let.m1: 3, measure: {}, eigenvalues: { count: 1 } }
vary:
  meshes:
    turned, 1: { let.m2: 3 }
    turned, 32: { let.m2: 8 }
    nested, 1:
      let.m2: 3
      regions.upper.mesh: &upper { box: [[0.4, 0.6], [0.4, 0.6]], h: 2^-m2 }
      regions.middle.mesh: &middle { box: [[0.2, 0.8], [0.2, 0.8]], h: 2^-m1 }
    nested, 128: { let.m2: 10, regions.upper.mesh: *upper, regions.middle.mesh: *middle }
expect:
  - { metric: eigenvalue.1, kind: property, min: 2*pi^2, max: 1.1*2*pi^2 }
  - { metric: error.u.H1, where: { meshes: "turned, 32" }, kind: exact, value: 0.424, tolerance: 0.02 }
  - { metric: error.u.H1, where: { meshes: "nested, 128" }, kind: exact, value: 0.455, tolerance: 0.02 }
