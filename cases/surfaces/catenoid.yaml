# The film between two rings of radius R. Its distance from the axis is u, over the angle x and the height y.
# Below R = 1.50888 there is none, and the run says so: try --set let.R=1.5
format: 1
problem: custom
title: The catenoid
source: "Tråsdahl and Rønquist, High order numerical approximation of minimal surfaces (2011), Example 1"
seconds: 1
let:
  R: 1.6
  dA: sqrt(u^2*(1 + diff(u, y)^2) + diff(u, x)^2)
mesh: { box: [[0, 2*pi], [-1.1, 1.1]], cells: [6, 24], periodic: [x] }
element: { order: 3 }
domain: abs(y) - 1
spaces: { u: { test: v } }
terms:
  film: { energy: dA }
  rings: { energy: (200/h*(u - R) - u^2*dn(u)/dA)*(u - R), over: cut }
stabilization: { ghost: { weight: 0.1 } }
initial: { u: R }
measure:
  area: { integral: dA }
  waist: { value: u, at: [1, 0] }
expect:
  area: { kind: exact, value: 18.5024828629, tolerance: 1e-6/18.5 }
  waist: { kind: exact, value: 1.1259735166, tolerance: 1e-6/1.13 }
