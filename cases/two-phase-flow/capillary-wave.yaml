# Half a wavelength of a ripple between two equal fluids, released from rest. `exact` is Prosperetti's
# solution for small amplitudes at omega*t = phase, over the starting amplitude.
format: 1
problem: two-phase-navier-stokes
title: A capillary wave
source: Prosperetti, "Motion of two superposed viscous fluids" (1981)
seconds: 3
let: { a: 0.01, k: 2*pi, omega: sqrt(k^3/2), nu: 0.0182571749, phase: 3, exact: -0.680950 }
mesh: { box: [[0, 0.5], [-1, 1]], cells: [8, 31] }
interface: y - a*cos(k*x)
physics:
  inside: { density: 1, viscosity: nu }
  outside: { density: 1, viscosity: nu }
  surfaceTension: 1
boundary: { box: slip }
time: { step: 0.05/omega, end: phase/omega }
measure:
  amplitude: { integral: 4*cos(k*x)/a, over: inside }
expect:
  amplitude: { kind: exact, value: exact, tolerance: 0.01 }
