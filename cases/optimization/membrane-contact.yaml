# A loaded membrane under a flat ceiling. The edge of contact makes J least, and there the slopes meet.
# It is the circle of radius 1/e. `rms` is the root mean square of the distance from that.
format: 1
problem: custom
title: The edge of contact of a membrane
source: "Sharma and Rangarajan, Int. J. Numer. Methods Eng. 117 (2019), example 1"
seconds: 3
let: { psi: (1 - 3/exp(2))/4, f: 1, rim: 0, tau: 10, R: exp(-1), g: 40/h*v - dn(v) }
mesh: { box: [[-1.1, 1.1], [-1.1, 1.1]], h: 5/64 }
domain: hypot(x, y) - 1
regions: { contact: { where: "hypot(x - 0.05, y) - 0.5" }, free: {} }
spaces: { u: { test: v, on: free } }
terms:
  bulk: { integral: "dot(grad(u), grad(v)) - f*v", over: free }
  outer: { integral: g*(u - rim) - dn(u)*v, over: cut }
  edge: { integral: g*(u - psi) - dn(u)*v, over: [free, contact] }
stabilization: { ghost: { weight: 1 } }
measure:
  loose: { integral: "dot(grad(u), grad(u))/2 + (tau - 1)*f*u", over: free }
  held: { integral: "dot(grad(psi), grad(psi))/2 + (tau - 1)*f*psi", over: contact }
  J: { value: loose + held }
  length: { integral: 1, over: interface }
  squares: { integral: "(hypot(x, y) - R)^2", over: interface }
  rms: { value: sqrt(squares/length) }
optimize: { cost: J, shape: contact }
expect:
  J: { kind: exact, value: 2.7576271, tolerance: 1e-4 }
  rms: { published: 4.69e-4, max: published }
