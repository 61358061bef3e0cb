# The flow of oscillating-cylinder on a coarse mesh and for a shorter time, with default settings.
format: 1
problem: navier-stokes
title: Cylinder oscillating across a stream, with default settings
seconds: 6
let:
  f0: 0.2237 # frequency
  yc: 0.5*cos(2*pi*f0*t) # height of the centre
  nu: 0.01
mesh:
  box: [[-10, 10], [-5, 5]]
  h: 1.6
  grade: { h: 0.2, width: 0.5 }
domain: 1 - hypot(x + 5, y - yc)
physics: { viscosity: nu }
boundary:
  cut: { dirichlet: [0, "diff(yc, t)"] }
  left: { dirichlet: [1, 0] }
  top: slip
  bottom: slip
  right: outflow
initial: stokes
time: { step: 0.014, end: 2.8 }
measure:
  pressureDrag: { integral: 2/(2^3*f0^2)*p*n.y, over: cut }
oscillation: { of: force.y, cutoff: 2, window: [0.1, 2.8] }
expect:
  # Cubic elements on cells of half the size give -4.072.
  force.y: { kind: regression, value: -4.072, tolerance: 0.01 }
