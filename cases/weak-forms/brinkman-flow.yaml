# −viscosity Δu + resistance u + ∇p = f and div u = 0 in a porous disc, on Taylor–Hood elements.
# The velocity is given on the whole boundary, so the pressure is free up to a constant.
# Try: cutfem converge brinkman-flow --vary let.resistance=1,1e4
format: 1
problem: custom
title: Brinkman flow in a disc, from a weak form in the case
seconds: 1
let:
  viscosity: 1
  resistance: 100
  velocity: [sin(pi*x)*cos(pi*y), -cos(pi*x)*sin(pi*y)]
  pressure: x^3 + sin(2*y)
  f: -viscosity*div(grad(velocity)) + resistance*velocity + grad(pressure)
  stiffness: viscosity + resistance*h^2
mesh: { box: [[-1.21, 1.21], [-1.21, 1.21]], cells: [16, 16] }
domain: hypot(x, y) - 1
element: { order: 2 }
spaces:
  u: { test: v, components: dim }
  p: { test: q, order: k - 1, zeroMean: true }
terms:
  momentum:
    integral: viscosity*inner(grad(u), grad(v)) + dot(resistance*u - f, v) - p*div(v)
  mass:
    integral: -q*div(u)
  wall:
    over: cut
    integral: dot(160*stiffness/h*v - viscosity*dn(v) + q*n, u - velocity) - dot(viscosity*dn(u) - p*n, v)
stabilization:
  ghost:
    weight: { u: 0.1*stiffness, p: -0.1*h^2/stiffness }
exact: { u: velocity, p: pressure }
expect:
  error.u.L2: { kind: regression, max: 3e-3 }
  error.p.L2: { kind: regression, max: 0.025 }
