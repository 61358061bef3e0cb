# A drop of height u over its wet region, whose contact line moves by the difference of two cosines.
# Gravity and the Young angle vary in time so that it stays a spherical cap, of the contact angle theta.
format: 1
problem: custom
title: A breathing drop with a moving contact line
source: "Gao and Liu, Gradient flow formulation and second order numerical method for motion by mean curvature and contact line dynamics on rough surface (2020), Example 2, carried over to 3D"
seconds: 4
let:
  size: 0.15
  beta: 0.1
  V: 0.5
  theta: 3*pi/16 + 0.2*sin(t)
  R: (3*V/(pi*(2 - 3*cos(theta) + cos(theta)^3)))^(1/3)
  kappa: beta*diff(R*cos(theta), t)/R
  sigma: -diff(R*sin(theta), t) - cos(theta)
  W: sqrt(1 + dot(grad(u), grad(u)))
mesh: { box: [[-1.5, 1.5], [-1.5, 1.5]], h: size }
domain: hypot(x, y) - R*sin(theta)
spaces: { u: { test: v }, lambda: { test: mu, on: global } }
terms:
  bulk: { integral: "(beta*diff(u, t)*v + dot(grad(u), grad(v)))/W + (kappa*u - lambda)*v - u*mu" }
  volume: { integral: V*mu, over: global }
  line: { integral: 40/h*u*v - (dn(u)*v + dn(v)*u)/W, over: cut }
stabilization: { ghost: { weight: { u: layers } } }
exact: { u: sqrt(R^2 - x^2 - y^2) - R*cos(theta) }
motion: { speed: -sigma - 1/W }
time: { step: size/1.5, end: 2 }
measure:
  volume: { integral: u }
  length: { integral: 1, over: cut }
  squares: { integral: "(hypot(x, y) - R*sin(theta))^2", over: cut }
  line_error: { value: sqrt(squares/length) }
expect:
  volume: { kind: property, value: V, tolerance: 1e-10 }
  line_error: { kind: exact, max: 5e-3 }
