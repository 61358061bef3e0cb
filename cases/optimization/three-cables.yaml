# Three cables in a pipe run coolest as far out as they may go, at the corners of an equilateral triangle.
# The optimiser splits max and min into smooth constraints.
format: 1
problem: custom
title: Placing three cables
source: "Dokken, Funke, Johansson and Schmidt, SIAM J. Sci. Comput. 41 (2019), section 5.1"
seconds: 15
let:
  y1: 0.45
  b: [-0.4, -0.15]
  c: [0.2, -0.4]
  d: min(hypot(x, y - y1), norm([x, y] - b), norm([x, y] - c))
mesh: { box: [[-1.3, 1.3], [-1.3, 1.3]], h: 0.05 }
domain: hypot(x, y) - 1.2
regions:
  metal: { where: d - 0.2, let: { kappa: 205, f: 10 } }
  sheath: { where: d - 0.255, let: { kappa: 0.03, f: 0 } }
  fill: { let: { kappa: 0.33, f: 0 } }
spaces: { u: { test: v } }
terms: { bulk: { integral: "kappa*dot(grad(u), grad(v)) - (0.01*u + f)*v" } }
flux: { of: u, text: kappa*dn(u), coefficient: kappa }
boundary: { cut: { robin: { coefficient: 1, value: 3.2 } } }
stabilization: { ghost: { weight: kappa } }
measure:
  J: { integral: abs(u)^3/3 }
  reach: { value: "max(abs(y1), norm(b), norm(c))" }
  gap: { value: "min(norm(b - c), norm(b - [0, y1]), norm(c - [0, y1]))" }
optimize: { cost: J, parameters: [y1, b, c], constraints: { reach: { max: 0.85 }, gap: { min: 0.625 } } }
expect:
  J: { kind: published, value: 135.35, tolerance: 1e-3 }
  reach: { kind: exact, value: 0.85, tolerance: 1e-5 }
  gap: { kind: exact, value: 0.85*sqrt(3), tolerance: 5e-3 }
