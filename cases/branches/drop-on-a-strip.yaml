# A liquid ridge is pinned to a strip of half width l, between two walls. As it grows it gathers at one
# wall (Plateau and Rayleigh). u is the distance from the strip's centre line, and x/l the angle about it.
format: 1
problem: custom
title: A ridge of liquid breaks its symmetry
source: "Brubaker, A continuation method for computing constant mean curvature surfaces with boundary, example 2"
seconds: 3
let: { V: 0.11, l: 0.2, S: "sqrt((u/l)^2*(1 + diff(u, y)^2) + diff(u, x)^2)" }
mesh: { box: [[-0.35, 0.35], [-1, 1]], cells: [14, 24] }
domain: abs(x) - pi*l/2
spaces: { u: { test: v }, lambda: { test: mu, on: global } }
terms:
  film: { energy: S + lambda*u^2/(2*l) }
  volume: { energy: -lambda*V, over: global }
  edges: { energy: (20/h*(u - l) - dn(u)/S)*(u - l), over: cut }
stabilization: { ghost: { weight: 0.1 } }
initial: { u: l, lambda: -1/l }
measure: { height: { value: u, at: [0, 1] } }
continuation: { parameter: V, step: 0.02, until: { V: 0.2 }, branches: 1 }
expect:
  bifurcation.1.V: { kind: published, value: 0.140135, tolerance: 1e-4 }
  bifurcation.1.lambda: { kind: exact, value: -4.98219404, tolerance: 1e-4 }
  branch.1.index: { kind: property, min: 1, max: 1 }
  branch.3.index: { kind: property, max: 0 }
