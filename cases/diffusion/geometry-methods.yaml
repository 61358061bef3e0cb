# Cubic elements on a shape with four lobes, with each way of following its boundary. The data are given on the
# true boundary alone: they are zero there, and say nothing of the solution beside it. So an error in
# the geometry shows as an error in the solution, and straight cuts hold the order at 2.
format: 1
title: Curved quadrature, straight cuts and an isoparametric map compared
source: >-
  The isoparametric map is from C. Lehrenfeld, High order unfitted finite element methods on level
  set domains using isoparametric mappings
seconds: 10
case:
  problem: poisson
  let: { phi: x^2 + y^2 - 0.5 + 0.5*(x^4 - 6*x^2*y^2 + y^4)*exp(-2*(x^2 + y^2)) }
  mesh: { box: [[-1, 1], [-1, 1]], cells: 16 }
  domain: phi
  element: { order: 3 }
  exact: { u: sin(3*phi) }
  boundary: { cut: { dirichlet: 0 } }
vary:
  method:
    curved: { geometry.method: curved }
    isoparametric: { geometry.method: isoparametric }
    linear: { geometry.method: linear }
    subdivided: { geometry.method: linear, geometry.subdivisions: 3 }
converge: { levels: 4 }
plots:
  - name: error-h
    kind: metrics
    title: Error against cell size
    x: h
    y: error.u.L2
    along: level
    log: xy
    slopes: [2, 4]
  - name: error-seconds
    kind: metrics
    title: Error against time
    x: seconds
    y: error.u.L2
    along: level
    log: xy
expect:
  - { rate: error.u.L2, where: { method: [curved, isoparametric] }, min: 3.85 }
  - { rate: error.u.L2, where: { method: [linear, subdivided] }, value: 2, tolerance: 0.1 }
