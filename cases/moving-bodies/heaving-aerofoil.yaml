# A NACA 0012 in a steady stream at Reynolds number 1000 rises by one chord. Chord, speed and density
# are 1. The impulse is the integral of the lift, and the work is that which the fluid does.
# The published values are Berkeley's at Mach 0.01; those at Mach 0.2 are 4 % larger.
format: 1
problem: navier-stokes
title: Heaving NACA 0012, read from a file
source: >-
  P.-O. Persson and K. Fidkowski, the heaving aerofoil of the High-Fidelity CFD Verification
  Workshop's mesh motion suite (2024)
seconds: 200
let: { height: t^3*(8 - 3*t)/16 }
mesh:
  box: [[-40, 41], [-40, 41]]
  h: 5.0625
  grade:
    - { h: 0.02, width: 0.02 }
    - { h: 0.04, where: "max(abs(x - 0.9) - 1.1, abs(y - 0.5) - 0.7)" }
    - { h: 0.16, where: "max(abs(x - 2) - 3, abs(y - 0.5) - 1.3)" }
    - { h: 0.7, where: "max(abs(x - 5) - 9, abs(y - 0.5) - 4)" }
bodies:
  wing: { shape: { file: naca0012.dat }, position: [0, height] }
physics: { viscosity: 0.001 }
boundary:
  right: outflow
  box: { dirichlet: [1, 0] }
initial: steady
time: { step: 0.008, end: 2 }
measure: # times the run's length, so that their means are their integrals
  impulse: { integral: -2*flux.y, over: wing }
  work: { value: "impulse*diff(height, t)" }
statistics: { of: [impulse, work] }
expect:
  mean.impulse: { published: -2.2676, tolerance: 0.02 }
  mean.work: { published: -1.5899, tolerance: 0.02 }
