# A light layer rises through a heavy one of the same viscosity, without inertia or tension. The root mean
# square speed of three of the paper's four codes peaks at 3.09e-3, between t = 207 and 209. The other two
# values are those of an independent, converged computation.
format: 1
problem: two-phase-stokes
title: A Rayleigh–Taylor instability in creeping flow
source: van Keken et al., "A comparison of methods for the modeling of thermochemical convection" (1997)
seconds: 6
let: { L: 0.9142 }
mesh: { box: [[0, L], [0, 1]], cells: [16, 18] }
interface: y - 0.2 - 0.02*cos(pi*x/L)
physics:
  inside: { density: 1000, viscosity: 100 }
  outside: { density: 1010, viscosity: 100 }
  gravity: [0, -10]
boundary: { left: slip, right: slip, box: no-slip }
time: { step: 4, end: 220 }
measure:
  squared: { integral: "dot(u, u)/L" }
  speed: { value: sqrt(squared) }
  at100: { value: speed*(abs(t - 100) < 1e-6) }
peaks: [speed, at100]
expect:
  peak.at100: { kind: published, value: 6.38941e-4, tolerance: 0.01 }
  peak.speed: { published: 3.09e-3, tolerance: 0.01 }
  peak.speed.t: { kind: published, value: 208.39, tolerance: 0.01 }
