# The start of cylinder-in-a-stream, with short steps. With ghost facets on a band, the drag spikes
# whenever a facet joins or leaves it. Try: --set stabilization.ghost.facets=band
format: 1
problem: navier-stokes
title: "An oscillating cylinder: compare band facets for spikes in the drag"
seconds: 6
let:
  radius: 1
  f0: 0.2237 # frequency
  yc: 0.5*cos(2*pi*f0*t) # height of the centre
  nu: 0.01
mesh:
  box: [[-10, 10], [-5, 5]]
  h: 1.6
  grade: { h: 0.2, width: 0.5 }
domain: radius - hypot(x + 5, y - yc)
physics: { viscosity: nu }
boundary:
  cut: { dirichlet: [0, "diff(yc, t)"] }
  left: { dirichlet: [1, 0] }
  top: slip
  bottom: slip
  right: outflow
initial: stokes
time: { step: 0.0035, end: 0.7 }
measure:
  pressureDrag: { integral: p*n.y/(4*f0^2), over: cut }
oscillation: { of: pressureDrag, cutoff: 20, window: [0.1, 0.7] }
expect:
  # A band gives 0.021.
  oscillation.secondDifference: { kind: regression, max: 0.004 }
