# Nine ellipses turn so that Stokes flow from two inlets to one outlet loses least. Each has a fitted
# band of cells, which turns with it. The sizes and the inflow are those of the authors' scripts.
format: 1
problem: stokes
title: Nine ellipses turn with the flow, each in a band of its own
source: >-
  J. S. Dokken, S. W. Funke, A. Johansson and S. Schmidt, Shape optimization using the finite element
  method on multiple meshes with Nitsche coupling, SIAM J. Sci. Comput. 41 (2019), example 3
seconds: 160
let: { degree: pi/180, a1: 0, a2: 0, a3: 0, a4: 0, a5: 0, a6: 0, a7: 0, a8: 0, a9: 0 }
mesh: { box: [[0, 1], [0, 1]], cells: 30 }
regions:
  e1:
    mesh: &band { around: "hypot(x/0.08, y/0.04) - 1", width: 0.04, cells: [48, 2] }
    translate: [0.25, 0.25]
    rotate: a1
  e2: { mesh: *band, translate: [0.5, 0.25], rotate: a2 }
  e3: { mesh: *band, translate: [0.75, 0.25], rotate: a3 }
  e4: { mesh: *band, translate: [0.25, 0.5], rotate: a4 }
  e5: { mesh: *band, translate: [0.5, 0.5], rotate: a5 }
  e6: { mesh: *band, translate: [0.75, 0.5], rotate: a6 }
  e7: { mesh: *band, translate: [0.25, 0.75], rotate: a7 }
  e8: { mesh: *band, translate: [0.5, 0.75], rotate: a8 }
  e9: { mesh: *band, translate: [0.75, 0.75], rotate: a9 }
parts:
  lower: { of: left, where: abs(y - 0.2) - 0.05 }
  upper: { of: left, where: abs(y - 0.78) - 0.05 }
  outlet: { of: top, where: abs(x - 0.85) - 0.1 }
boundary:
  lower: { dirichlet: [250*(y - 0.15)*(0.25 - y), 0] }
  upper: { dirichlet: [250*(y - 0.73)*(0.83 - y), 0] }
  outlet: outflow
  box: no-slip
measure:
  J: { integral: "inner(grad(u), grad(u))" }
optimize: { cost: J, parameters: [a1, a2, a3, a4, a5, a6, a7, a8, a9], stationarity: 0.03 }
expect: # each angle within 3 degrees
  J: { published: 5.59, tolerance: 0.03/5.59 }
  a1: { published: 16.48*degree, tolerance: 3/16.48 }
  a2: { published: 13.05*degree, tolerance: 3/13.05 }
  a3: { published: 34.13*degree, tolerance: 3/34.13 }
  a4: { published: 12.8*degree, tolerance: 3/12.8 }
  a5: { published: 20.23*degree, tolerance: 3/20.23 }
  a6: { published: 52.72*degree, tolerance: 3/52.72 }
  a7: { published: 13.33*degree, tolerance: 3/13.33 }
  a8: { published: 13.0*degree, tolerance: 3/13.0 }
  a9: { published: 47.02*degree, tolerance: 3/47.02 }
