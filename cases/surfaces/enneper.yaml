# The surface X is a map from a disc of radius R. Each step is one iterate: it makes X harmonic in the metric
# of the last. Above R = 1 Enneper's surface is unstable, and the iterates go to a smaller one on the same wire.
format: 1
problem: custom
title: Enneper's wire, by the frozen-metric iteration
source: "Tråsdahl and Rønquist, High order numerical approximation of minimal surfaces (2011), Example 3"
seconds: 8
let:
  R: 1.2
  least: 13.74106
  wire: [x*(1 - x^2/3 + y^2), y*(1 - y^2/3 + x^2), x^2 - y^2]
  g: transpose(grad(X))*grad(X)
  A: previous((trace(g)*I - g)/sqrt(det(g)))
mesh: { box: [[-1.1*R, 1.1*R], [-1.1*R, 1.1*R]], cells: 20 }
domain: hypot(x, y) - R
spaces: { X: { test: v, components: 3 } }
terms:
  film: { integral: "inner(grad(X)*A, grad(v))" }
  wire:
    over: cut
    integral: dot(40/h*trace(A)*v - grad(v)*A*n, X - wire) - dot(grad(X)*A*n, v)
stabilization: { ghost: { weight: 0.1 } }
initial: { X: "wire + [0, 0, 0.3*(R^2 - x^2 - y^2)]" }
time: { scheme: bdf1, step: 1, end: 60 }
measure:
  area: { integral: sqrt(det(g)) }
  centre: { value: X.z, at: [0, 0] }
expect:
  area: { kind: exact, value: least, tolerance: 0.005/13.741 }
