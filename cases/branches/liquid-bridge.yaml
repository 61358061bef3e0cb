# Liquid between two unit rings a distance 1 apart. As it swells it can bulge to one side, and later to
# two; each mode is double. u is the distance from the circle midway between the rings, x the angle round
# the axis, and 2y the angle round that circle. The film may so overhang the rings.
format: 1
problem: custom
title: The bifurcations of a liquid bridge
source: "Brubaker, A continuation method for computing constant mean curvature surfaces with boundary, example 3; the values are recomputed from the profile's equation"
seconds: 3
let:
  V: 5
  r: 1 + u*cos(2*y)
  S: sqrt(r^2*(4*u^2 + diff(u, y)^2) + 4*u^2*diff(u, x)^2)
mesh: { box: [[-pi, pi], [-0.83, 0.83]], cells: [40, 24], periodic: [x] }
domain: abs(y) - pi/4
spaces: { u: { test: v }, lambda: { test: mu, on: global } }
terms:
  film: { energy: S + lambda*(u^2 + 2*u^3*cos(2*y)/3) }
  volume: { energy: -lambda*(V - pi), over: global }
  rings: { energy: (40/h*(u - 0.5) - r^2*dn(u)/S)*(u - 0.5), over: cut }
stabilization: { ghost: { weight: 0.1 } }
initial: { u: 0.5 - 0.15*cos(2*y), lambda: -2.5 }
measure: { equator: { value: r, at: [0, 0] } }
continuation: { parameter: V, step: 0.5, until: { V: 8.5 } }
expect:
  bifurcation.1.V: { kind: exact, value: 5.844208, tolerance: 1e-4 }
  bifurcation.1.equator: { kind: exact, value: 1.460521, tolerance: 1e-4 }
  bifurcation.2.V: { kind: exact, value: 7.876256, tolerance: 1e-4 }
  bifurcation.2.index: { kind: property, min: 2, max: 2 }
  index: { kind: property, min: 4, max: 4 }
