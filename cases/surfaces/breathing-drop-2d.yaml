# Half of a plane drop, on a strip one cell wide. It stays a circular cap, of the contact angle theta.
format: 1
problem: custom
title: A breathing drop in the plane
source: "Gao and Liu, Gradient flow formulation and second order numerical method for motion by mean curvature and contact line dynamics on rough surface (2020), Example 2"
seconds: 6
let:
  width: 0.08
  beta: 0.1
  V: 3.7062984
  theta: 3*pi/16 + 0.2*sin(t)
  R: sqrt(2*V/(2*theta - sin(2*theta)))
  edge: R*sin(theta)
  kappa: -beta*diff(theta, t)*(edge^2*cos(theta)/V + sin(theta))
  sigma: -diff(edge, t) - cos(theta)
  W: sqrt(1 + dot(grad(u), grad(u)))
mesh: { box: [[0, 4], [0, width]], h: width }
domain: x - edge
spaces: { u: { test: v }, lambda: { test: mu, on: global } }
terms:
  bulk: { integral: "(beta*diff(u, t)*v + dot(grad(u), grad(v)))/W + (kappa*u - lambda)*v - u*mu" }
  volume: { integral: V/2*width*mu, over: global }
  line: { integral: 40/h*u*v - (dn(u)*v + dn(v)*u)/W, over: cut }
stabilization: { ghost: { weight: 0.1*layers } }
exact: { u: sqrt(R^2 - x^2) - R*cos(theta) }
motion: { speed: -sigma - 1/W }
time: { step: pi/50, end: 2*pi }
measure:
  b: { integral: 1/width }
  b_error: { value: abs(b - edge) }
expect:
  b_error: { kind: exact, max: 1e-3 }
