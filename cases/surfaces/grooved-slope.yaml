# A plane drop of height u slides down a rough slope w, until both contact lines are pinned. The mesh is a strip one cell wide.
# The run warns once, when a line slips over a ridge faster than the step resolves. That does not move where it ends.
format: 1
problem: custom
title: A drop on a grooved slope
source: "Gao and Liu, Gradient flow formulation and second order numerical method for motion by mean curvature and contact line dynamics on rough surface (2020), Example 4"
seconds: 60
let:
  width: 0.08
  tilt: 0.3
  kappa: 0.3
  beta: 0.3
  sigma: -0.95
  V: 8.17628
  w: 0.1*(sin(5*x) + sin(2.5*x) + cos(10*x))
  chord: 0.1*(cos(30) + x/3*(sin(15) + sin(7.5)))
  W: sqrt(1 + dot(grad(u), grad(u)))
  frozen: previous(W) # as in the paper's first-order scheme: Newton's method fails on the steep start
mesh: { box: [[-8.4, 4], [0, width]], h: width }
domain: x^2 - 9
spaces: { u: { test: v }, lambda: { test: mu, on: global } }
terms:
  film: { integral: "(beta*diff(u, t)*v + dot(grad(u), grad(v)))/frozen" }
  weight: { integral: (kappa*(u*cos(tilt) + x*sin(tilt)) - lambda)*v - (u - w)*mu }
  volume: { integral: V*width*mu, over: global }
  lines: { integral: 40/h*(u - w)*v - (dn(u)*v + dn(v)*(u - w))/frozen, over: cut }
stabilization: { ghost: { weight: 0.1*layers } }
initial: { u: 0.08*(9 - x^2)*(x^2 + 1.5*x + 1) + chord }
motion: { speed: "-sigma*hypot(1, diff(w, x)) - (1 + dot(grad(u), grad(w)))/W" }
time: { step: 0.04, end: 96 }
measure:
  a: { integral: x*(n.x < 0)/width, over: cut }
  b: { integral: x*(n.x > 0)/width, over: cut }
expect: # the paper has a picture; these are from its own scheme, run anew
  a: { kind: property, value: -7.60238, tolerance: 0.02/7.60238 }
  b: { kind: property, value: 3.03941, tolerance: 0.02/3.03941 }
