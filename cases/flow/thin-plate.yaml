# A curved plate closes a channel between two pressures. On its left a sliding lid stirs the fluid. On its
# right the fluid must stay at rest, at its own pressure, however thin the plate is.
format: 1
problem: stokes
title: A thin plate holds a pressure difference
seconds: 1
let:
  thickness: 0
  f: x - 1.01 - 0.15*sin(5*y)
mesh: { box: [[0, 2], [0, 1]], h: 0.0625 }
domain: thickness/2 - abs(f)
boundary:
  left: { pressure: 500 }
  right: { pressure: 200 }
  top: { dirichlet: ["max(0, x*(0.8 - x))/0.16", 0] }
  bottom: no-slip
  cut: no-slip
measure:
  leak: { integral: "abs(u.x)", over: right }
  stirring: { value: norm(u), at: [0.4, 0.9] }
  behind: { value: p, at: [1.105, 0.5] }
expect:
  leak: { kind: exact, max: 1e-11 }
  behind: { kind: exact, value: 200, tolerance: 1e-11 }
  stirring: { kind: property, min: 0.1 }
