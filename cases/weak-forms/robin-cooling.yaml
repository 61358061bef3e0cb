# A disc that moves at constant speed, carries its heat along, and loses it through the Robin
# condition ∂u/∂n + alpha u = g on its boundary. The data follow from a chosen solution.
# Try: cutfem converge robin-cooling --in both --levels 3
format: 1
problem: custom
title: A Robin condition on a moving disc, from a weak form in the case
seconds: 2
let:
  alpha: 3
  w: [1, 0]                   # the disc's velocity
  solution: exp(-t)*cos(2*(x - t))*(2 + sin(3*y))
  f: diff(solution, t) + dot(w, grad(solution)) - div(grad(solution))
  g: dn(solution) + alpha*solution
mesh: { box: [[-0.8, 1.4], [-0.8, 0.8]], h: 0.1 }
domain: hypot(x - t, y) - 0.5
element: { order: 2 }
spaces:
  u: { test: v }
terms:
  heat: { integral: "(diff(u, t) + dot(w, grad(u)) - f)*v + dot(grad(u), grad(v))" }
  robin: { integral: (alpha*u - g)*v, over: cut }
stabilization: { ghost: { weight: layers } }
time: { scheme: bdf2, step: 0.05, end: 0.5 }
exact: { u: solution }
measure:
  heatLoss: { integral: alpha*u - g, over: cut }
expect:
  error.u.LinfL2: { kind: regression, max: 1.3e-3 }
