# Soap films on the unit circle that enclose the volume V: spherical caps, all stable. u is the distance
# from the origin, over the stereographic disc, and the multiplier lambda is twice the mean curvature.
# With the apex at z, V = πz(3 + z²)/6 and lambda = −4z/(1 + z²).
format: 1
problem: custom
title: Spherical caps of growing volume
source: "Brubaker, A continuation method for computing constant mean curvature surfaces with boundary, example 1"
seconds: 4
let: { V: 2, c: 2/(1 + x^2 + y^2), S: "sqrt(u^2 + dot(grad(u), grad(u))/c^2)" }
mesh: { box: [[-1.1, 1.1], [-1.1, 1.1]], cells: 32 }
element: { order: 3 }
domain: hypot(x, y) - 1
spaces: { u: { test: v }, lambda: { test: mu, on: global } }
terms:
  film: { energy: c^2*(u*S + lambda*u^3/3) }
  volume: { energy: -lambda*V, over: global }
  wire: { energy: (45/h*(u - 1) - u*dn(u)/S)*(u - 1), over: cut }
stabilization: { ghost: { weight: 1 } }
initial: { u: 1, lambda: -2 }
continuation: { parameter: V, step: 0.5, until: { V: 6 } }
eigenvalues: { count: 3, mass: c^2*u*v } # the paper's signs; its values have another weight
expect:
  lambda: { kind: exact, value: -1.6892870804, tolerance: 1e-7 }
  index: { kind: property, max: 0 }
