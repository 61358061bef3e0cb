# Half of a plane drop of height u, on a strip one cell wide. It keeps its equilibrium shape while its contact line recedes.
format: 1
problem: custom
title: A quasi-static drop in the plane
source: "Gao and Liu, Gradient flow formulation and second order numerical method for motion by mean curvature and contact line dynamics on rough surface (2020), Example 1"
seconds: 3
let:
  width: 0.08
  kappa: 0.1
  V: 6.3170405032
  sigma: -cos(3.9*pi/8)
  W: sqrt(1 + dot(grad(u), grad(u)))
mesh: { box: [[0, 4.8], [0, width]], h: width }
domain: x - 4.532141803665366
spaces: { u: { test: v }, lambda: { test: mu, on: global } }
terms:
  bulk: { integral: "dot(grad(u), grad(v))/W + (kappa*u - lambda)*v - u*mu" }
  volume: { integral: V/2*width*mu, over: global }
  line: { integral: 40/h*u*v - (dn(u)*v + dn(v)*u)/W, over: cut }
stabilization: { ghost: { weight: 0.1 } }
motion: { speed: -sigma - 1/W }
time: { step: 1/40, end: 1 }
measure:
  b: { integral: 1/width }
expect:
  b: { kind: published, published: 3.747880231652922, tolerance: 1e-4/3.75 }
