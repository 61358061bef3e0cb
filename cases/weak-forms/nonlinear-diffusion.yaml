# −div((1 + u²) ∇u) = f on an ellipse, with u given on its boundary by Nitsche's method.
# The terms add up to zero, and Newton's Jacobian is derived from them.
# Try: cutfem converge nonlinear-diffusion --set element.order=3
format: 1
problem: custom
title: Nonlinear diffusion, from a weak form in the case
seconds: 1
let:
  solution: sin(pi*x)*cos(pi*y) + x
  f: -div((1 + solution^2)*grad(solution))
  a: 1 + u^2                  # the diffusion coefficient
mesh: { box: [[-1.2, 1.2], [-0.9, 0.9]], cells: [16, 12] }
domain: hypot(x, y/0.7) - 1
element: { order: 2 }
spaces:
  u: { test: v }
terms:
  diffusion: { integral: "a*dot(grad(u), grad(v)) - f*v" }
  dirichlet: { integral: a*((160/h*v - dn(v))*(u - solution) - dn(u)*v), over: cut }
stabilization: { ghost: { weight: 1 } }
exact: { u: solution }
expect:
  error.u.L2: { kind: regression, max: 2e-3 }
  error.u.H1: { kind: regression, max: 0.08 }
