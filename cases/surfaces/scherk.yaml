# The graph u of least area over a square, by Newton's method. With "A: previous(metric)" each iterate
# solves the Laplace–Beltrami equation in the metric of the last, which is the paper's vertical rule.
format: 1
problem: custom
title: Scherk's fifth surface
source: "Tråsdahl and Rønquist, High order numerical approximation of minimal surfaces (2011), Example 2"
seconds: 3
let:
  wire: asin(sinh(x)*sinh(y))
  W: sqrt(1 + dot(grad(u), grad(u)))
  metric: W*I - outer(grad(u), grad(u))/W
  A: metric
mesh: { box: [[-0.83, 0.85], [-0.84, 0.84]], cells: 64 }
domain: max(abs(x), abs(y)) - 0.8
spaces: { u: { test: v } }
terms:
  film: { integral: "dot(A*grad(u), grad(v))" }
  wire: { integral: "(40/h*v - dn(v)/W)*(u - wire) - dot(A*grad(u), n)*v", over: cut }
stabilization: { ghost: { weight: 0.1 } }
initial: # a Coons patch on the wire
  u: (y*asin(sinh(x)*sinh(0.8)) + x*asin(sinh(y)*sinh(0.8)) - x*y/0.8*asin(sinh(0.8)^2))/0.8
exact: { u: wire }
measure:
  area: { integral: W }
  height: { value: u, at: [0.4, 0.4] }
expect:
  area: { kind: exact, value: 3.2897611817, tolerance: 5e-6/3.2897611817 }
  height: { kind: exact, value: 0.1695283439, tolerance: 5e-6/0.1695283439 }
