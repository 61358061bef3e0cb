# Nine ellipses turn so that the flow from two inlets to an outlet loses least. The angles are in degrees.
# At the start J is 5.86.
format: 1
problem: stokes
title: Turning nine obstacles
source: "Dokken, Funke, Johansson and Schmidt, SIAM J. Sci. Comput. 41 (2019), section 5.3"
seconds: 40
let:
  { a1: 0, a2: 0, a3: 0, a4: 0, a5: 0, a6: 0, a7: 0, a8: 0, a9: 0, deg: pi/180 }
mesh: { box: [[0, 1], [0, 1]], h: 0.02 }
bodies:
  e1: { shape: &oval "hypot(x/0.08, y/0.04) - 1", position: [0.25, 0.25], angle: a1*deg }
  e2: { shape: *oval, position: [0.5, 0.25], angle: a2*deg }
  e3: { shape: *oval, position: [0.75, 0.25], angle: a3*deg }
  e4: { shape: *oval, position: [0.25, 0.5], angle: a4*deg }
  e5: { shape: *oval, position: [0.5, 0.5], angle: a5*deg }
  e6: { shape: *oval, position: [0.75, 0.5], angle: a6*deg }
  e7: { shape: *oval, position: [0.25, 0.75], angle: a7*deg }
  e8: { shape: *oval, position: [0.5, 0.75], angle: a8*deg }
  e9: { shape: *oval, position: [0.75, 0.75], angle: a9*deg }
parts: { outlet: { of: top, where: abs(x - 0.85) - 0.1 } }
boundary:
  left: { dirichlet: "[250*max(0, (y - 0.15)*(0.25 - y), (y - 0.73)*(0.83 - y)), 0]" }
  outlet: outflow
  box: no-slip
measure: { J: { integral: "inner(grad(u), grad(u))" } }
optimize: { cost: J, parameters: [a1, a2, a3, a4, a5, a6, a7, a8, a9] }
expect:
  J: { kind: published, value: 5.59, tolerance: 0.005 }
  a1: { published: 16.48, min: published - 3, max: published + 3 }
  a2: { published: 13.05, min: published - 3, max: published + 3 }
  a3: { published: 34.13, min: published - 3, max: published + 3 }
  a4: { published: 12.8, min: published - 3, max: published + 3 }
  a5: { published: 20.23, min: published - 3, max: published + 3 }
  a6: { published: 52.72, min: published - 3, max: published + 3 }
  a7: { published: 13.33, min: published - 3, max: published + 3 }
  a8: { published: 13.0, min: published - 3, max: published + 3 }
  a9: { published: 47.02, min: published - 3, max: published + 3 }
